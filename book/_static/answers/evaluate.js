// The value of a formula that mathjs has parsed. We walk the tree ourselves, and mathjs never
// evaluates it, so that only the arithmetic listed here can run, and none of it for long.
"use strict";

const Evaluate = (() => {
  /** What was typed cannot be judged at all. The message is for the reader. */
  class Unreadable extends Error {}

  const LARGEST_MATRIX = 12;
  const HIGHEST_POWER = 20;
  const CONSTANTS = new Map([["pi", Math.PI], ["e", Math.E]]);
  const isMatrix = Array.isArray;
  const refuse = (message) => {
    throw new Unreadable(message);
  };

  /** A 1 × 1 product is a number, and a list is a column. */
  const settled = (x) => (isMatrix(x) && x.flat().length === 1 ? x.flat()[0] : x);
  const column = (x) => (isMatrix(x) && !isMatrix(x[0]) ? x.map((entry) => [entry]) : x);
  const number = (x) => (isMatrix(x) ? refuse("A matrix stands where a number is needed.") : x);
  const square = (x) =>
    x.length === x[0].length && x.length <= LARGEST_MATRIX ? x : refuse("That needs a small square matrix.");

  function sum(x, y) {
    if (String(math.size(x)) !== String(math.size(y)) && x !== 0 && y !== 0) {
      refuse("It adds things of different sizes.");
    }
    return math.add(x, y);
  }

  function product(x, y) {
    if (isMatrix(x) && isMatrix(y)) {
      if (x[0].length !== y.length) refuse("The sizes in a product do not fit.");
      if (x.length * y[0].length > LARGEST_MATRIX ** 2) refuse("A product is too large.");
    }
    return math.multiply(x, y);
  }

  function power(x, exponent) {
    if (!isMatrix(x)) return x ** number(exponent);
    if (!Number.isInteger(2 * number(exponent)) || Math.abs(exponent) > HIGHEST_POWER) {
      refuse(`The power of a matrix must be whole or a half, and at most ${HIGHEST_POWER}.`);
    }
    if (!Number.isInteger(exponent)) return power(math.sqrtm(square(x)), 2 * exponent);
    return math.pow(exponent < 0 ? math.inv(square(x)) : square(x), Math.abs(exponent));
  }

  function identity(size) {
    if (!(Number.isInteger(size) && size > 0 && size <= LARGEST_MATRIX)) {
      refuse(`The size of an identity matrix must be from 1 to ${LARGEST_MATRIX}.`);
    }
    return math.identity(size, size).valueOf();
  }

  const diagonal = (entries) => identity(entries.length).map((row, i) => row.map((one) => one * entries[i]));
  const transpose = (x) => (isMatrix(x) ? math.transpose(x) : x);
  const ofSquare = (operation) => (x) => (isMatrix(x) ? operation(square(x)) : x);
  const ofNumber = (operation) => (x) => operation(number(x));
  const OPERATORS = new Map(Object.entries({
    add: sum,
    subtract: (x, y) => sum(x, product(-1, y)),
    multiply: product,
    divide: (x, y) => (isMatrix(x) ? product(x, 1 / number(y)) : x / number(y)),
    pow: power,
    unaryMinus: (x) => product(-1, x),
    unaryPlus: (x) => x,
    ctranspose: transpose,
  }));
  // Each takes one argument. SymPy's names are here too, in lower case.
  const FUNCTIONS = new Map(Object.entries({
    sqrt: (x) => power(x, 0.5),
    exp: ofNumber(Math.exp),
    log: ofNumber(Math.log),
    ln: ofNumber(Math.log),
    abs: ofNumber(Math.abs),
    sin: ofNumber(Math.sin),
    cos: ofNumber(Math.cos),
    tan: ofNumber(Math.tan),
    inv: (x) => power(x, -1),
    transpose,
    det: ofSquare(math.det),
    determinant: ofSquare(math.det),
    tr: ofSquare(math.trace),
    trace: ofSquare(math.trace),
    eye: identity,
    identity,
    matrix: (x) => x,
    array: (x) => x,
  }));

  function table(node, scope) {
    const rows = node.items.map((item) => value(item, scope));
    if (rows.length === 0) refuse("The brackets are empty.");
    if (!rows.some(isMatrix)) return column(rows);
    if (rows.length === 1) return rows[0];
    const isRow = (row) => isMatrix(row) && row[0].length === 1 && row.length === rows[0].length;
    return rows.every(isRow) ? rows.map((row) => row.flat()) : refuse("Its rows differ in length.");
  }

  function call({ fn, args }, scope) {
    if (!fn.isSymbolNode) refuse("It holds something that is not arithmetic.");
    if (fn.name === "diag") return diagonal(args.flatMap((argument) => [value(argument, scope)].flat(2)));
    // r(1 + w) is a product.
    const known = scope.has(fn.name) ? (x) => product(value(fn, scope), x) : FUNCTIONS.get(fn.name.toLowerCase());
    if (!known) refuse(`There is no function ${fn.name}. Try sqrt, exp, log, abs, inv, det, tr, diag or eye.`);
    return args.length === 1 ? known(value(args[0], scope)) : refuse(`${fn.name} takes one argument.`);
  }

  /** `scope` maps names to numbers and matrices. */
  function value(node, scope) {
    if (node.isConstantNode && typeof node.value === "number") return node.value;
    if (node.isSymbolNode) return settled(column(scope.get(node.name) ?? CONSTANTS.get(node.name)));
    if (node.isParenthesisNode) return value(node.content, scope);
    if (node.isArrayNode) return settled(table(node, scope));
    if (node.isFunctionNode) return settled(call(node, scope));
    if (node.isOperatorNode && OPERATORS.has(node.fn)) {
      return settled(OPERATORS.get(node.fn)(...node.args.map((argument) => value(argument, scope))));
    }
    return refuse("It holds something that is not arithmetic.");
  }

  const ARITHMETIC = /^(Constant|Symbol|Parenthesis|Array|Function|Operator)Node$/;

  function at(tree, scope) {
    if (tree.filter((node) => !ARITHMETIC.test(node.type)).length) {
      refuse("It holds something that is not arithmetic.");
    }
    const names = tree.filter((node, path) => node.isSymbolNode && path !== "fn").map(({ name }) => name);
    const unknown = [...new Set(names)].filter((name) => !scope.has(name) && !CONSTANTS.has(name));
    if (unknown.length && !scope.size) refuse(`Give only numbers, without ${unknown.join(" or ")}.`);
    if (unknown.length) throw new Compare.Unfit(`It should not depend on ${unknown.sort().join(", ")}.`);
    try {
      return value(tree, scope);
    } catch (error) {
      throw error instanceof Unreadable ? error : new Unreadable("It has no value: a matrix may have no inverse or root.");
    }
  }

  return { Unreadable, at };
})();

// From what a reader typed to a verdict.
"use strict";

const Checker = (() => {
  const { Unreadable } = Evaluate;
  const LONGEST = 2000;
  const DEEPEST = 20;
  const GREEK = {
    α: "alpha", β: "beta", γ: "gamma", δ: "delta", θ: "theta", κ: "kappa", λ: "lambda", μ: "mu",
    ν: "nu", π: "pi", ρ: "rho", σ: "sigma", τ: "tau", φ: "phi", Σ: "Sigma", Φ: "Phi", Λ: "Lambda",
  };
  // What keyboards, phones and Python offer, in the words of mathjs.
  const SPELLINGS = [
    [/[−–]/g, "-"],
    [/[×·⋅@]/g, "*"],
    [/÷/g, "/"],
    [/\*\*/g, "^"],
    [/²/g, "^2"],
    [/³/g, "^3"],
    [/°/g, ""],
    [/(^|[=,;[({]\s*)±\s*((?:\d,\d|\([^()]*\)|[^,;\s()[\]{}])+)/g, "$1$2, -$2"],
    [/(?<=[A-Za-zΑ-ω])(?=[Α-ω])|(?<=[Α-ω])(?=[A-Z])/g, " "], // ΦΦ' is a product
    [/[₀-₉ₐ-ₜᵢᵣⱼ]/g, (subscript) => subscript.normalize("NFKC")],
    [/[Α-ω]/g, (letter) => GREEK[letter] ?? letter],
    [/√\s*([\w.]+)/g, "sqrt($1)"],
    [/√/g, "sqrt"],
    [/\b(np|sp|math)\./g, ""],
    [/[′’]|\.T\b|\^T\b/g, "'"],
    [/\.I\b|\.inv\(\)/g, "^(-1)"],
    [/\bRational\(([^(),]*),([^(),]*)\)/g, "(($1)/($2))"],
    [/(\d)\.(?![\d\w])/g, "$1"],
    [/\s+/g, " "],
  ];

  async function decode(key) {
    const bytes = Uint8Array.from(atob(key), (character) => character.charCodeAt(0));
    const stream = new Blob([bytes]).stream().pipeThrough(new DecompressionStream("deflate"));
    return new Response(stream).json();
  }

  function refuseHuge(text) {
    if (text.length > LONGEST) throw new Unreadable(`It is longer than ${LONGEST} characters.`);
    let depth = 0;
    for (const character of text) {
      depth += "([{".includes(character) - ")]}".includes(character);
      if (depth > DEEPEST) throw new Unreadable("It has too many brackets inside each other.");
    }
  }

  /** "rho = 0.6" gives 0.6, and an equation between formulas gives their difference. */
  function withoutEquals(text, scope) {
    const [left, right, ...more] = text.split("=").map((side) => side.trim());
    if (!left || !right || more.length) return text;
    return /^[A-Za-z]\w*$/.test(left) && !scope.has(left) ? right : `(${left}) - (${right})`;
  }

  /** A printed Series has its labels among its numbers, in any order. */
  function byLabels(text, [labels, ...otherAxes]) {
    if (!labels || otherAxes.length || labels.every((label) => /^\d+$/.test(label))) return text;
    const found = labels.map((label) => {
      const literal = label.replace(/\W/g, "\\$&");
      return text.match(new RegExp(`(?:^|[\\s,;{'"])${literal}['":= ]+(-?[\\d.]+(?:e[-+]?\\d+)?)`))?.[1];
    });
    return found.every(Boolean) ? found.join(", ") : text;
  }

  /** A comma may separate or mark decimals, and a space may separate or mean nothing. */
  function readings(text) {
    const spaced = (t) => t.replace(/([\w)\]']) (?=[\w([.]|[-+][^ ])/g, "$1, ");
    const marks = text.includes(".") ? [text] : [text, text.replace(/(\d),(?=\d)/g, "$1.")];
    const bare = marks.flatMap((t) => [t, t.replace(/^\((.*,.*)\)'$/, "$1"), t.replace(/^[({](.*)[)}]$/, "$1")]);
    return [...new Set([...bare, ...bare.map(spaced)])].map((t) => `[${t.replace(/[,;] ?$/, "")}]`);
  }

  /** The reading that has the form that is wanted, or else the plainest. */
  function understand(typed, part, scopes) {
    refuseHuge(typed);
    if (typeof [part.values].flat(Infinity)[0] === "string") {
      const words = typed.toLowerCase().split(/[,;]/).map((word) => word.replace(/^[\s"'[]+|[\s"'\]]+$/g, ""));
      return { values: scopes.map(() => words) };
    }
    const spelt = SPELLINGS.reduce((text, [from, to]) => text.replace(from, to), byLabels(typed.replace(/−/g, "-"), part.labels));
    const [understood, errors] = [[], []];
    for (const reading of readings(withoutEquals(spelt.trim(), scopes[0]))) {
      try {
        const tree = math.parse(reading);
        const values = scopes.map((scope) => Evaluate.at(tree, scope));
        const isConstant = !tree.filter((node, path) => node.isSymbolNode && path !== "fn").length;
        understood.push({ values, shown: shown(tree, values[0], isConstant), isConstant });
        if (Compare.fits(values[0], part)) return understood.at(-1);
      } catch (error) {
        errors.push(error);
      }
    }
    if (understood.length) return understood[0];
    const explained = errors.find((error) => error instanceof Unreadable || error instanceof Compare.Unfit);
    throw explained ?? new Unreadable("Look for a missing bracket, number or sign.");
  }

  function shown(tree, value, isConstant) {
    if (!isConstant) return tree.toString({ implicit: "show", parenthesis: "auto" }).slice(1, -1);
    const rows = Array.isArray(value) ? value : [[value]];
    const short = (x) => Number(x.toPrecision(6));
    return rows.map((row) => row.map(short).join(", ")).join(rows[0].length > 1 ? "; " : ", ");
  }

  /** `typed` has a text for each part. `symbols` maps the reader's names to the key's. */
  function judge(question, typed, symbols) {
    if (typed.some((text) => !text.trim())) return { verdict: "not attempted" };
    const scopes = (question.points ?? [{}]).map((point) => {
      const aliases = Object.entries(symbols).map(([name, symbol]) => [name, point[symbol]]);
      const named = [...Object.entries(point), ...aliases];
      // A subscript may be typed without its underscore.
      return new Map([...named.map(([name, value]) => [name.replaceAll("_", ""), value]), ...named]);
    });
    try {
      const parts = typed.map((text, i) => understand(text, question.right[0][i], scopes));
      const outcomes = scopes.map((_, point) => parts.map((part) => part.values[point]));
      const isDecimal = parts.length === 1 && /^\s*-?\d*[.,]\d+\s*$/.test(typed[0]);
      const read = parts.map((part) => part.shown).filter(Boolean).join(" and ");
      return { verdict: Compare.verdict(outcomes, question, isDecimal), read };
    } catch (error) {
      if (error instanceof Compare.Unfit) return { verdict: `wrong. ${error.message}` };
      if (error instanceof Unreadable) return { verdict: `unreadable. ${error.message}` };
      throw error;
    }
  }

  return { decode, judge };
})();

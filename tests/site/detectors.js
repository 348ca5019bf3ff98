// The faults that can be read off a loaded page, each as [kind, detail].
() => {
  const faults = [];
  const report = (kind, detail) => faults.push([kind, detail.trim().slice(0, 160)]);
  const each = (selector) => [...document.querySelectorAll(selector)];

  for (const formula of each("article .math")) {
    if (!formula.querySelector("mjx-container")) report("maths", formula.textContent);
  }
  for (const error of each("mjx-merror")) report("maths", error.dataset.mjxError ?? error.textContent);
  // With MathJax's default settings, an unknown macro is merely drawn in red.
  for (const macro of each('mjx-assistive-mml mtext[mathcolor="red"]')) report("maths", macro.textContent);

  const markup = /\$|\\[a-zA-Z([]|\{[a-z][\w:-]*\}|:::|`|\*\*\w|:[a-z]+:\S|np\.(float|int)\d/;
  const verbatim = "pre, code, script, style, mjx-container, .math, .sig";
  for (const article of each("article")) {
    const texts = document.createTreeWalker(article, NodeFilter.SHOW_TEXT);
    while (texts.nextNode()) {
      const { data, parentElement } = texts.currentNode;
      const at = data.search(markup);
      if (at >= 0 && !parentElement.closest(verbatim)) report("raw markup", data.slice(Math.max(at - 40, 0)));
    }
  }

  for (const image of each("img")) {
    // Where a figure has no alt text, Sphinx puts the name of its file.
    const described = image.alt.trim() && !/\.(png|svg|jpe?g|gif)$/.test(image.alt);
    if (!described) report("alt text", image.src);
  }

  const root = document.documentElement;
  if (root.scrollWidth > root.clientWidth) report("overflow", `the page is ${root.scrollWidth}px wide`);
  // A phone must scroll a long formula, but a desktop should show all that an author wrote.
  for (const formula of root.clientWidth > 1300 ? each("article div.math mjx-container") : []) {
    if (formula.scrollWidth > formula.clientWidth + 3 && !formula.closest(".cell_output")) {
      report("overflow", `formula: ${formula.textContent}`);
    }
  }
  // The theme clips what sticks out of the article, which hides it instead of scrolling the page.
  for (const article of each("article")) {
    const edge = Math.min(article.getBoundingClientRect().right, root.clientWidth) + 1;
    const scrolls = (box) =>
      box !== article && (/auto|scroll/.test(getComputedStyle(box).overflowX) || scrolls(box.parentElement));
    for (const box of article.querySelectorAll("p, pre, table, img, svg, code, mjx-math")) {
      if (box.getBoundingClientRect().right > edge && !scrolls(box.parentElement)) {
        report("overflow", `${box.localName}: ${box.parentElement.textContent}`);
      }
    }
  }
  return faults;
}

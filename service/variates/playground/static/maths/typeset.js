// Formulas on the page. KaTeX builds nodes, and is trusted with no command that could load or link anything.

import { element, fill } from "../dom.js";
import { runsOf, typedTex } from "./tex.js";

const LONGEST = 1500;

// KaTeX gives a tall bracket a style attribute, which the page's policy refuses. Its parent has the same width.
function unstyled(tree) {
  delete tree.attributes?.style;
  tree.children?.forEach(unstyled);
  return tree;
}

// `plain` stands in for what cannot be typeset.
function maths(tex, plain) {
  try {
    return element("span", {}, unstyled(katex.__renderToDomTree(`\\displaystyle ${tex}`, { strict: "ignore", trust: false })).toNode());
  } catch {
    return element("code", { className: "untypeset" }, plain);
  }
}

function show(node, source, make) {
  if (node.dataset.source === source) return;
  Object.assign(node, { tabIndex: 0, role: "group", ariaLabel: "Formula" }).dataset.source = source;
  fill(node, !source ? [] : source.length > LONGEST ? element("code", {}, source) : make());
  node.style.fontSize = "";
  // What cannot break shrinks a little before it scrolls.
  if (node.scrollWidth > node.clientWidth) node.style.fontSize = `${Math.max((0.93 * node.clientWidth) / node.scrollWidth, 0.7)}em`;
}

export function showLawFormula(node, { formula, parameters }) {
  const isSymbol = (word) => parameters.some(({ name }) => name === word);
  show(node, formula, () => {
    if (!/[=∝~]|^\S*\(|^\S+ \+/.test(formula)) return formula; // it is a sentence
    const clauses = [[]];
    for (const { tex, text } of runsOf(formula, isSymbol)) {
      clauses.at(-1).push(text ?? maths(tex, formula));
      if (/[,;]$/.test(text ?? tex)) clauses.push([]);
    }
    const typeset = clauses.flatMap((parts) => [element("span", { className: "clause" }, parts), " "]);
    return clauses.flat().find((part) => part.className === "untypeset") ?? typeset;
  });
}

// `around` puts the formula's TeX in its setting, such as an integral.
export function showAsRead(node, readAs = "", around = (tex) => tex) {
  const tex = readAs && readAs.length <= LONGEST ? around(typedTex(readAs)) : readAs;
  show(node, tex, () => [element("span", { className: "hint" }, "Read as "), maths(tex, readAs)]);
}

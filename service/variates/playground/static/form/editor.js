// The recipe's editor: a text area with numbered lines, of which one may be marked.

import { button, byId, element, fill } from "../dom.js";

const [code, gutter] = [byId("code"), byId("gutter")];
let marked = 0;

export function numberLines() {
  const count = code.value.split("\n").length;
  code.rows = Math.min(Math.max(count + 1, 8), 26);
  fill(gutter, Array.from({ length: count }, (_, i) => element("div", { className: i + 1 === marked ? "marked" : "" }, String(i + 1))));
  gutter.scrollTop = code.scrollTop;
}

function select(line) {
  const lines = code.value.split("\n");
  const start = lines.slice(0, line - 1).reduce((sum, text) => sum + text.length + 1, 0);
  code.focus();
  code.setSelectionRange(start, start + (lines[line - 1]?.length ?? 0));
}

// Gives a button that goes to the line. With no line, it clears the mark.
export function markLine(line = 0) {
  marked = line;
  numberLines();
  const mark = gutter.querySelector(".marked");
  if (!mark) return null;
  code.scrollTop = mark.offsetTop - code.clientHeight / 2;
  return button(`Go to line ${line}`, () => select(line), { className: "link" });
}

code.addEventListener("input", () => markLine());
code.addEventListener("scroll", () => (gutter.scrollTop = code.scrollTop));
code.addEventListener("keydown", (event) => {
  if (event.key === "Enter" && (event.ctrlKey || event.metaKey)) code.form.requestSubmit();
});

// Building the page. Text always goes in as text, never as HTML.

/** @returns {any} an element of index.html, of whatever kind */
export const byId = (id) => document.getElementById(id);
/** @returns {NodeListOf<HTMLElement>} */
export const everyOf = (selector) => document.querySelectorAll(selector);
export const present = (children) => children.flat().filter((child) => child || child === 0);

export function element(tag, properties = {}, ...children) {
  const node = Object.assign(document.createElement(tag), properties);
  node.append(...present(children));
  return node;
}

export const button = (label, onclick, properties = {}) => element("button", { type: "button", onclick, ...properties }, label);
export const line = (text, className = "") => element("p", { className }, text);
export const card = (title, ...children) => element("div", { className: "card" }, element("h2", {}, title), ...children);

export function wideCard(title, ...children) {
  const node = card(title, ...children);
  node.classList.add("full");
  return node;
}

// The first cell heads its row.
export function row(all) {
  const [first, ...cells] = all;
  return element("tr", {}, element("th", { scope: "row" }, first), ...cells.map((cell) => (cell?.tagName === "TD" ? cell : element("td", {}, cell))));
}

export function table(headings, rows, className = "numbers") {
  const head = headings.length > 0 && element("thead", {}, element("tr", {}, ...headings.map((text) => element("th", { scope: "col" }, text))));
  const body = element("tbody", {}, ...rows.map((cells) => (Array.isArray(cells) ? row(cells) : cells)));
  return element("div", { className: "scroll", tabIndex: 0 }, element("table", { className }, head, body));
}

// Keeps the focus on the control with the same `data-key`, so that a keyboard does not lose its place.
export function fill(node, ...children) {
  const key = node.contains(document.activeElement) && document.activeElement.getAttribute("data-key");
  node.replaceChildren(...present(children));
  if (key) node.querySelector(`[data-key="${CSS.escape(key)}"]`)?.focus({ preventScroll: true });
}

export const words = (name) => name.replaceAll("_", " ");
export const counted = (count, noun) => `${count.toLocaleString("en")} ${noun}${count === 1 ? "" : "s"}`;

export function shown(value, digits = 6) {
  if (value === null || value === undefined) return "–";
  if (Array.isArray(value)) {
    const items = value.slice(0, 12).map((item) => shown(item, digits));
    return items.join(Array.isArray(value[0]) ? "; " : ", ") + (value.length > 12 ? ", …" : "");
  }
  if (typeof value !== "number" || Number.isSafeInteger(value)) return String(value);
  return String(Number(value.toPrecision(digits)));
}

export function save(blob, filename) {
  const href = URL.createObjectURL(blob);
  element("a", { href, download: filename }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}

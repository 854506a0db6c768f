// Building the page. Text always goes in as text, never as HTML.

export const byId = (id) => document.getElementById(id);

export function element(tag, properties = {}, ...children) {
  const node = Object.assign(document.createElement(tag), properties);
  node.append(...children.filter((child) => child !== null && child !== undefined && child !== false));
  return node;
}

export const card = (title, ...children) => element("div", { className: "card" }, element("h2", {}, title), ...children);

export function wideCard(title, ...children) {
  const node = card(title, ...children);
  node.classList.add("full");
  return node;
}

export function table(headings, rows, className = "numbers") {
  const head = element("tr", {}, ...headings.map((text) => element("th", { scope: "col" }, text)));
  const body = rows.map((cells) => element("tr", {}, ...cells.map((cell) => element("td", {}, cell))));
  const node = element("table", { className }, element("thead", {}, head), element("tbody", {}, ...body));
  return element("div", { className: "scroll", tabIndex: 0 }, node);
}

export function shown(value, digits = 6) {
  if (value === null || value === undefined) return "–";
  if (Array.isArray(value)) {
    return value.slice(0, 12).map((item) => shown(item, digits)).join(", ") + (value.length > 12 ? ", …" : "");
  }
  if (typeof value !== "number" || Number.isSafeInteger(value)) return String(value);
  return String(Number(value.toPrecision(digits)));
}

export function save(blob, filename) {
  const href = URL.createObjectURL(blob);
  element("a", { href, download: filename }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}

// A parameter's value from its field's text, and back.

import { components, componentsText } from "./components.js";
import { count, items, json, named, number, numbers, plainNumber, split } from "./values.js";

// As in 1, 0.5; 0.5, 1 or as R or numpy writes it. Each is symmetric, so rows and columns need no telling apart.
function matrix(text) {
  const [, maker, inner] = text.match(/^(?:np\.|numpy\.)?(matrix|array|[rc]bind|diag|eye)\((.*)\)$/s) ?? [];
  if (!maker) return (/^\[\s*\[/.test(text) ? items(text) : split(text, ";")).map(numbers);
  if (maker.endsWith("bind")) return split(inner).map(numbers);
  if (/^\[\s*\[/.test(inner)) return matrix(inner);
  const cells = numbers(split(inner)[0]);
  const side = maker === "matrix" ? Math.sqrt(cells.length) : cells.length > 1 ? cells.length : cells[0];
  if (maker === "array" || !Number.isInteger(side) || side < 1 || side > 500) return text;
  const cell = (i, j) => (maker === "matrix" ? cells[i * side + j] : i !== j ? 0 : cells.length > 1 ? cells[i] : 1);
  return Array.from({ length: side }, (_, i) => Array.from({ length: side }, (__, j) => cell(i, j)));
}

// Bare ones may be labels, such as 1-2. In c(…) or […], a label has its quotes.
function values(text) {
  const inner = text.match(/^c\((.*)\)$|^\[(.*)\]$/s)?.slice(1).join("");
  if (inner === undefined) {
    const labels = text.split(text.includes(",") ? "," : /\s+(?=[\d\s.-]+$)/).map((label) => label.trim());
    return labels.map(plainNumber).every(Number.isFinite) ? labels.map(Number) : text.split(",").map((label) => label.trim());
  }
  if (Array.isArray(json(`[${inner}]`))) return json(`[${inner}]`);
  return /["']/.test(inner) ? split(inner).map((label) => label.replace(/^(["'])(.*)\1$/, "$2")) : numbers(inner);
}

const READERS = { number, integer: count, bound: plainNumber, choice: String, formula: String, numbers, matrix, constants: named, values, components };

export const isLong = (type) => type === "components" || !(type in READERS);
// A correlation may be one number for every pair.
export const takesOneNumber = ({ type, domain }) => type === "matrix" && domain.startsWith("a number");

export function parameterValue(parameter, text) {
  return takesOneNumber(parameter) && typeof number(text) === "number" ? number(text) : (READERS[parameter.type] ?? json)(text);
}

export function parameterText(type, value) {
  if (value === undefined || value === null) return "";
  if (isLong(type)) return componentsText(value);
  if (type === "constants") return Object.entries(value).map(([name, given]) => `${name} = ${given}`).join(", ");
  if (!Array.isArray(value)) return String(value);
  return Array.isArray(value[0]) ? value.map((cells) => cells.join(", ")).join("; ") : value.join(", ");
}

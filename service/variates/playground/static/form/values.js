// From a field's text to a value, and back. What cannot be read is sent as typed, and the server explains it.

import { listedLaw } from "../catalogue.js";
import { evaluate } from "../maths/arithmetic.js";

const PLAIN = /^[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?$/i;

export const number = (text) => (text === undefined ? undefined : (evaluate(text) ?? text.trim()));
export const plainNumber = (text) => (PLAIN.test(text.trim()) && Number.isFinite(Number(text)) ? Number(text) : text.trim());
export const count = (text) => number(text?.replace(/(?<=\d)[, _](?=\d{3}\b)/g, ""));
export const isInfinite = (text) => /^[+−-]?(inf(inity)?|∞)$/i.test(text ?? "");

// A separator inside brackets belongs to a formula, as in min(1, 2).
export function split(text, separator = ",") {
  const parts = [""];
  let depth = 0;
  for (const char of text) {
    depth += Number("([{".includes(char)) - Number(")]}".includes(char));
    if (char === separator && depth === 0) parts.push("");
    else parts[parts.length - 1] += char;
  }
  return parts.map((part) => part.trim());
}

// As in 1, 2 or c(1, 2) or [1, 2] or 1 2.
export function items(text) {
  const inner = text.trim().replace(/^c\((.*)\)$|^\[(.*)\]$/s, "$1$2").trim();
  const spaced = inner.split(/\s+/);
  return spaced.every((item) => !item.includes(",") && evaluate(item) !== undefined) ? spaced : split(inner);
}

export const numbers = (text) => (text === undefined ? undefined : items(text).map(number));

// As in a = 2, d = c(1, 5) or a=2 b=3.
export function assignments(text) {
  const [head, ...rest] = text.split(/[\s,;]*([A-Za-z][\w.]*)\s*(?:=|<-)\s*/);
  const pairs = rest.flatMap((name, i) => (i % 2 ? [] : [[name, rest[i + 1].trim()]]));
  return [head.trim(), pairs];
}

export function named(text) {
  const [head, pairs] = assignments(text);
  const value = (given) => (/^(c\(|\[)|,/.test(given) ? numbers(given) : number(given));
  return head ? json(text) : Object.fromEntries(pairs.map(([name, given]) => [name, value(given)]));
}

// As in cauchy scale=2 or cauchy(scale = 2) or cauchy(0, 2). Unnamed values go in the order of the law's fields.
export function namedLaw(text) {
  if (!text) return undefined;
  const [, distribution, rest] = text.match(/^([^\s(,]*)[\s,]*(.*)$/s);
  const inner = rest.replace(/^\((.*)\)$/s, "$1");
  const [head] = assignments(inner);
  const [given, known] = [split(head), listedLaw(distribution)?.parameters.filter(({ alternative_to: of }) => !of)];
  if (!head || head.startsWith("{") || given.length > known?.length) return { distribution, params: named(inner) };
  // An unknown law is sent bare, for the server to name the nearest.
  const byPlace = known ? given.map((each, i) => `${known[i].name} = ${each}`).join(", ") : "";
  return { distribution, params: named(byPlace + inner.trim().slice(head.length)) };
}

export const lawText = ({ distribution, params = {} }, written = String) =>
  `${distribution}(${Object.entries(params).map(([name, value]) => `${name} = ${written(value)}`).join(", ")})`;

export function json(text) {
  try {
    return JSON.parse(text);
  } catch {
    return text;
  }
}

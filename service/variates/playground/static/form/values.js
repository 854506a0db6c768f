// What a field's text means. The server reads it. Until it has, or if it cannot, the text is sent as typed.

import { sendForJson } from "../api.js";

const PLAIN = /^[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?$/i;
const MOST_KEPT = 2000;
const AS_TYPED = { numbers: (text) => [text], values: () => [], ranges: () => [[]], law: (text) => ({ distribution: text }) };
const readings = new Map();
const unread = new Map();
const keyOf = (type, text) => `${type} ${text.trim()}`;

export const plainNumber = (text) => (PLAIN.test(text.trim()) && Number.isFinite(Number(text)) ? Number(text) : text.trim());
export const isInfinite = (text) => /^[+−-]?(inf(inity)?|∞)$/i.test(text ?? "");
export const readingOf = (type, text) => readings.get(keyOf(type, text));

export function read(type, text) {
  if (text === undefined) return undefined;
  if (["choice", "formula"].includes(type)) return text;
  const isOne = ["number", "integer"].includes(type) && typeof plainNumber(text) === "number";
  if (isOne || type === "bound") return plainNumber(text);
  if (!readingOf(type, text)) unread.set(keyOf(type, text), { type, text: text.trim() });
  return structuredClone(readingOf(type, text)?.value) ?? AS_TYPED[type]?.(text.trim()) ?? text.trim();
}

export const number = (text) => read("number", text);
export const count = (text) => read("integer", text);
export const numbers = (text) => read("numbers", text);

// Runs `work`, and if that met a text that has not been read, has it read and runs it again.
export async function withReadings(work, signal) {
  if (readings.size > MOST_KEPT) readings.clear();
  for (;;) {
    unread.clear();
    const result = work();
    if (unread.size === 0) return result;
    const fields = [...unread.values()];
    const answer = await sendForJson({ path: "v1/playground/readings", body: { fields } }, signal);
    fields.forEach(({ type, text }, i) => readings.set(keyOf(type, text), answer.readings[i]));
    for (const field of document.querySelectorAll("input, textarea")) field.dispatchEvent(new Event("read"));
  }
}

export const lawText = ({ distribution, params = {} }, shown = (value) => `${value}`) =>
  `${distribution}(${Object.entries(params).map(([name, value]) => `${name} = ${shown(value)}`).join(", ")})`;

// Whether a line can say all that there is in each.
export function areSimple(list) {
  const isSimple = ({ weight = 1, distribution, params = {}, ...rest }) =>
    typeof distribution === "string" && Object.keys(rest).length === 0 && params instanceof Object && [weight, ...Object.values(params)].every(Number.isFinite);
  return Array.isArray(list) && list.every((each) => each && isSimple(each));
}

function textOf(type, value) {
  if (type === "components") {
    return areSimple(value) ? value.map((law) => `${law.weight ?? ""} ${lawText(law)}`.trim()).join("\n") : JSON.stringify(value, null, 1);
  }
  if (type === "constants") return Object.entries(value).map(([name, given]) => `${name} = ${given}`).join(", ");
  if (!Array.isArray(value)) return String(value);
  if (value.some((item) => typeof item === "string" && (item.includes(",") || plainNumber(item) !== item))) return JSON.stringify(value);
  return Array.isArray(value[0]) ? value.map((cells) => cells.join(", ")).join("; ") : value.join(", ");
}

// A text of our own making needs no reading, so a slider never waits for one.
export function written(type, value) {
  if (value === undefined || value === null) return "";
  const text = textOf(type, value);
  if (!readingOf(type, text)) readings.set(keyOf(type, text), { value });
  return text;
}

// The laws inside a mixture or a copula, one to a line, as in 0.3 normal(mean = -2, sd = 0.5).

import { json, lawText, namedLaw, number, split } from "./values.js";

function component(line) {
  const [, weight, law] = line.match(/^([\d.][^\sA-Za-z*×]*(?:e-?\d+)?)?[\s*×]*(.*)$/);
  return { weight: number(weight), ...namedLaw(law) };
}

// JSON can say more, such as a component's truncation.
export function components(text) {
  if (/^\s*[[{]/.test(text)) return json(text);
  const lines = text.split("\n").map((line) => line.trim().replace(/^\+\s*|\s*[+,]$/g, ""));
  // A line may be a sum of laws in brackets.
  const terms = (line) => (split(line, "+").every((term) => term.endsWith(")")) ? split(line, "+") : [line]);
  return lines.filter(Boolean).flatMap(terms).map(component);
}

// Whether a line can say all that there is in each.
export function areSimple(list) {
  const isSimple = ({ weight = 1, distribution, params = {}, ...rest }) =>
    typeof distribution === "string" && Object.keys(rest).length === 0 && params instanceof Object && [weight, ...Object.values(params)].every(Number.isFinite);
  return Array.isArray(list) && list.every((each) => each && isSimple(each));
}

export const componentsText = (list) =>
  areSimple(list) ? list.map(({ weight, ...law }) => `${weight ?? ""} ${lawText(law)}`.trim()).join("\n") : JSON.stringify(list, null, 1);

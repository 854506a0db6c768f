// The state in the URL: each settled state is an entry in the history, and a link says what it could not use.

import { refusal } from "./api.js";
import { findLaw, isCalled, listedLaw } from "./catalogue.js";
import { parameterTexts } from "./form/parameters.js";
import { read, readingOf, withReadings } from "./form/values.js";

export const FIRST_LAW = "gamma";
let lastCause = null;

export const stateInUrl = () => Object.fromEntries(new URLSearchParams(location.hash.slice(1) || location.search));

// Changes that have one `cause`, such as nudges of one slider, share an entry.
export function remember(state, { cause = null, replace = false } = {}) {
  const hash = `#${new URLSearchParams(state)}`;
  if (hash !== location.hash) history[replace || (cause && cause === lastCause) ? "replaceState" : "pushState"](null, "", location.pathname + hash);
  lastCause = cause;
}

export const hasEntry = (cause) => cause === lastCause;

// Case counts only where it tells two parameters apart, as scipy's n and N.
const parameterCalled = ({ parameters }, name) => parameters.find((each) => each.name === name) ?? parameters.find(isCalled(name));

// A name, or a law with its values, as in gamma(mean = 10, sd = 2).
export async function lawFromText(text, field) {
  if (listedLaw(text) || /^scipy\.\w+$/.test(text)) return { law: await findLaw(text, field), window: {} };
  const { distribution, params, truncate = {} } = await withReadings(() => read("law", text));
  const { problem } = readingOf("law", text);
  if (problem) throw refusal(field, problem.replace(/ GET .*/, ""));
  const law = await findLaw(distribution, field);
  const texts = Object.entries(parameterTexts(law, params)).filter(([, given]) => given);
  const window = Object.fromEntries(Object.entries(truncate).map(([side, end]) => [`truncate.${side}`, String(end)]));
  return { law, texts: texts.length > 0 ? Object.fromEntries(texts) : undefined, window };
}

// Parts a link into its law, the texts of the law's parameters, and the rest. As in a query, `params.` may be left off.
export async function readLink(state, isField) {
  const { law, texts = {}, window: rest } = await lawFromText(state.distribution || FIRST_LAW, "distribution");
  // Where a link spells `params.` out, as our own do, a bare name that could be either is the form's field.
  const hasPrefixes = Object.keys(state).some((key) => key.startsWith("params."));
  const hasFormula = () => law.parameters.some(({ name, type }) => type === "formula" && name in texts);
  for (const [key, text] of Object.entries(state)) {
    const isOwn = key !== "n" && !(hasPrefixes && isField(key));
    const parameter = (key.startsWith("params.") || isOwn) && parameterCalled(law, key.replace(/^params\./, ""));
    if (parameter && !(parameter.name in texts) && !(parameter.type === "formula" && hasFormula())) texts[parameter.name] = text;
    else rest[key] = text;
  }
  const hasDefaults = law.parameters.every(({ name, default: usual }) => usual !== null || !(name in law.example));
  const needsExample = Object.keys(texts).length === 0 && (!hasDefaults || !state.distribution);
  // Which figures the form offers depends on these.
  await withReadings(() => law.parameters.map(({ name, type }) => read(type, texts[name] || undefined)));
  return { law, texts: needsExample ? parameterTexts(law) : texts, rest };
}

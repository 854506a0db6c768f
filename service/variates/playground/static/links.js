// The state in the URL: each settled state is an entry in the history, and a link says what it could not use.

import { findLaw, isCalled } from "./catalogue.js";
import { exampleTexts } from "./form/parameters.js";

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

// Parts a link into its law, the texts of the law's parameters, and the rest. As in a query, `params.` may be left off.
export async function readLink(state, isField) {
  const law = await findLaw(state.distribution || FIRST_LAW, "distribution");
  const [texts, rest] = [{}, {}];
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
  return { law, texts: needsExample ? exampleTexts(law) : texts, rest };
}

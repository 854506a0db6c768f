// The parts of a request that the views share.

import { MECHANISMS } from "./form/arrange.js";
import { count, isInfinite, number, numbers, read } from "./form/values.js";

// JSON.stringify leaves out undefined, so an empty field is simply not sent.
const unlessEmpty = (object) => (Object.values(object).some((value) => value !== undefined) ? object : undefined);
const unlessUsual = (value, usual) => (value === usual ? undefined : value);
const end = (text) => (isInfinite(text) ? undefined : number(text));
export const seed = (text) => (Number.isSafeInteger(Number(text)) && /^-?\d+$/.test(text) ? Number(text) : text);

export function lawFields(state, law) {
  const given = law.parameters.filter(({ name }) => state[`params.${name}`]);
  return {
    distribution: law.name,
    params: Object.fromEntries(given.map((each) => [each.name, read(each.type, state[`params.${each.name}`])])),
    truncate: unlessEmpty({ lower: end(state["truncate.lower"]), upper: end(state["truncate.upper"]) }),
  };
}

export const randomness = (state) => ({ n: count(state.n), seed: seed(state.seed), generator: unlessUsual(state.generator, "pcg64") });

// Under a figure of a method at work, `auto` means that method, so that the tables are of the same draws.
export const chosenMethod = ({ method = "auto", kind }) => (method === "auto" && MECHANISMS[kind]?.[0]) || method;

export function methodFields(state, method = chosenMethod(state)) {
  const envelope = method === "accept_reject" && { proposal: read("law", state.proposal), constant: number(state.constant) };
  return { method: unlessUsual(method, "auto"), ...envelope };
}

export const drawFields = (state, law, method) => ({ ...lawFields(state, law), ...randomness(state), ...methodFields(state, method) });

// Its seed differs, since a comparison takes the two samples to be independent.
export const secondSample = (state, law, method) => ({ ...drawFields(state, law, method), seed: `${state.seed}/second` });

export const figureFields = (state) => ({ kind: state.kind, axis: state.axis, coordinates: numbers(state.coordinates) });

// A field for each parameter of a law, with sliders for the numbers in it.

import { isCalled, listedLaw } from "../catalogue.js";
import { byId, element, fill } from "../dom.js";
import { around, even } from "./scales.js";
import { slider } from "./sliders.js";
import { areSimple, numbers, read, readingOf, written } from "./values.js";

const MOST_SLIDERS = 9;
const HINTS = { constants: "a = 2, b = 3", matrix: "1, 0.5; 0.5, 1", values: "numbers or labels", bound: "none" };
const UNPLACED = { location: 0, scale: 1, lower: 0, upper: 1 };
const isLong = (type) => type === "components";
const fieldName = (name) => `params.${name}`;
const labelFor = (input, text) => element("label", { htmlFor: input.id }, text);
const sliderRow = (label, binding) => element("div", { className: "row part" }, element("span", {}, label), slider(label, binding));

function inputFor({ name, type, description, domain, choices, default: usual }, text) {
  const properties = { name: fieldName(name), id: `parameter-${name}`, title: `${description} It must be ${domain}.` };
  if (choices) {
    const options = [...new Set([...choices, text || choices[0]])].map((choice) => element("option", {}, choice));
    return Object.assign(element("select", properties, ...options), { value: text || (usual ?? choices[0]) });
  }
  const more = isLong(type) ? { rows: text.startsWith("[") ? 7 : 3, className: "code", placeholder: "a law on each line" } : { placeholder: usual ?? HINTS[type] ?? "" };
  return element(isLong(type) ? "textarea" : "input", { ...properties, ...more, value: text, spellcheck: false, autocapitalize: "off" });
}

// Two parameters may set the same thing, as a rate and a scale do. Giving one clears the other.
function rivalOf(parameter, input, law) {
  const rival = law.parameters.find(({ name, alternative_to: of }) => name === parameter.alternative_to || of === parameter.name);
  const field = () => input.form.elements[fieldName(rival.name)];
  const clear = () => {
    if (!rival || !input.value || !field().value) return;
    field().value = "";
    field().dispatchEvent(new Event("input"));
  };
  if (rival && parameter.default === null) input.placeholder = `or ${rival.name}`;
  input.addEventListener("input", clear);
  return { clear, isGiven: () => Boolean(rival && field().value) };
}

// scipy does not say which shapes it allows, so its example is the guide.
function rangeOf(parameter, law) {
  const example = law.example[parameter.name];
  if (!law.name.startsWith("scipy.") || !(example > 0)) return parameter;
  if (law.kind === "discrete") return Number.isInteger(example) ? { minimum: 1, type: "integer" } : example < 1 ? { minimum: 0.01, maximum: 0.99 } : { minimum: 0.01 };
  return { minimum: 0.01 };
}

function numberRow(parameter, input, rival, range) {
  const usual = parameter.default ?? UNPLACED[parameter.role];
  input.placeholder ||= usual ?? "";
  const binding = {
    field: input,
    read: () => (input.value.trim() ? read(parameter.type, input.value) : rival.isGiven() ? null : usual),
    write: (value) => ((input.value = value), rival.clear()),
    scaleFor: (value, whole) => around(value, value < range.minimum ? parameter : range, whole || range.type === "integer"),
  };
  return element("div", { className: "field row" }, labelFor(input, parameter.name), input, slider(parameter.name, binding));
}

// Probabilities keep their sum of 1: the others make room in proportion.
function withShare(shares, moved, value) {
  const rest = shares.reduce((sum, share, i) => sum + (i === moved ? 0 : share), 0);
  const scaled = shares.map((share) => (1 - value) * (rest ? share / rest : 1 / (shares.length - 1)));
  const thousandths = scaled.map((share, i) => Math.round(1000 * (i === moved ? value : share)));
  const others = thousandths.with(moved, -1);
  const largest = others.indexOf(Math.max(...others));
  thousandths[largest] += 1000 - thousandths.reduce((sum, each) => sum + each);
  return thousandths.map((each) => each / 1000);
}

function listSliders(parameter, input) {
  const given = input.value.trim() ? numbers(input.value) : [];
  const isShares = parameter.maximum === 1 && given.length > 1 && Math.abs(given.reduce((sum, each) => sum + each, -1)) < 1e-6;
  const isCounts = parameter.minimum === 0 && given.every(Number.isInteger) && !isShares;
  const bindingAt = (i) => ({
    field: input,
    read: () => numbers(input.value)[i],
    write(value) {
      input.value = written("numbers", isShares ? withShare(numbers(input.value), i, value) : numbers(input.value).with(i, value));
    },
    scaleFor: (value) => around(value, parameter, isCounts),
  });
  return given.every(Number.isFinite) ? given.map((_, i) => sliderRow(`${parameter.name} ${i + 1}`, bindingAt(i))) : [];
}

function constantSliders(_, input) {
  const given = () => readingOf("constants", input.value)?.value ?? {};
  const bindingAt = (name) => ({
    field: input,
    read: () => given()[name],
    write: (value) => (input.value = written("constants", { ...given(), [name]: value })),
    scaleFor: (value) => around(value, value > 0 ? { minimum: 1e-6 } : {}),
  });
  return Object.keys(given()).map((name) => sliderRow(name, bindingAt(name)));
}

function componentSliders(_, input) {
  const list = read("components", input.value);
  const rowFor = (i, name, holder, range) =>
    sliderRow(`${name} ${i + 1}`, {
      field: input,
      read: () => holder(read("components", input.value)[i] ?? {})?.[name],
      write(value) {
        const moved = read("components", input.value);
        holder(moved[i])[name] = value;
        input.value = written("components", moved);
      },
      scaleFor: (value, whole) => around(value, range ?? {}, whole || range?.type === "integer"),
    });
  const rowsFor = ({ weight, distribution, params = {} }, i) => [
    ...(weight === undefined ? [] : [rowFor(i, "weight", (each) => each, { minimum: 1e-6 })]),
    ...Object.keys(params).map((name) => rowFor(i, name, (each) => each.params, listedLaw(distribution)?.parameters.find(isCalled(name)))),
  ];
  return areSimple(list) ? list.flatMap(rowsFor) : [];
}

function correlationSliders(parameter, input) {
  const binding = { field: input, read: () => read("matrix", input.value), write: (value) => (input.value = written("matrix", value)), scaleFor: () => even(-0.99, 0.99, 0.01) };
  // A correlation may be one number for every pair.
  return parameter.domain.startsWith("a number") && typeof binding.read() === "number" ? [sliderRow(parameter.name, binding)] : [];
}

function wideField(parameter, input) {
  const sliders = element("div", { className: "parts" });
  const slidersFor = { numbers: listSliders, constants: constantSliders, components: componentSliders, matrix: correlationSliders }[parameter.type];
  const refresh = () => {
    // They stay in their place until the new text has been read.
    sliders.inert = Boolean(input.value.trim()) && !readingOf(parameter.type, input.value);
    if (sliders.inert) return;
    const rows = slidersFor?.(parameter, input) ?? [];
    fill(sliders, rows.length <= MOST_SLIDERS && rows);
  };
  input.addEventListener("input", refresh);
  input.addEventListener("read", () => sliders.inert && refresh());
  refresh();
  return element("div", { className: "field" }, labelFor(input, parameter.name), input, sliders);
}

// A typed law takes one of several formulas, so they share a field.
function formulaField(formulas, texts) {
  const chosen = formulas.find(({ name }) => texts[name]) ?? formulas[0];
  const input = Object.assign(inputFor(chosen, texts[chosen.name] ?? ""), { className: "code", ariaLabel: "Formula" });
  const choice = element("select", { ariaLabel: "What the formula gives" }, ...formulas.map(({ name }) => element("option", {}, name)));
  const follow = () => {
    const { name, description, domain } = formulas[choice.selectedIndex];
    Object.assign(input, { name: fieldName(name), title: description, placeholder: domain });
  };
  Object.assign(choice, { id: "formula-kind", value: chosen.name }).addEventListener("change", follow);
  follow();
  return element("div", { className: "field typed" }, choice, input);
}

export const parameterTexts = (law, params = law.example) =>
  Object.fromEntries(law.parameters.map(({ name, type }) => [name, written(type, params[name])]));

export function showParameters(law, texts) {
  const formulas = law.parameters.filter(({ type }) => type === "formula");
  const fieldFor = (parameter) => {
    const input = inputFor(parameter, texts[parameter.name] ?? "");
    const rival = rivalOf(parameter, input, law);
    if (["number", "integer"].includes(parameter.type)) return numberRow(parameter, input, rival, rangeOf(parameter, law));
    if (["bound", "choice"].includes(parameter.type)) return element("div", { className: "field row" }, labelFor(input, parameter.name), input);
    return wideField(parameter, input);
  };
  // The law's formula does not name these, so they are folded away.
  const added = law.parameters.filter(({ role, default: usual }) => role && usual === null);
  const own = law.parameters.filter((parameter) => !formulas.includes(parameter) && !added.includes(parameter));
  const folded = element("details", { open: added.some(({ name }) => texts[name]) }, element("summary", {}, "Shift or stretch"), added.map(fieldFor));
  fill(byId("parameters"), formulas.length > 0 && formulaField(formulas, texts), own.map(fieldFor), added.length > 0 && folded);
}

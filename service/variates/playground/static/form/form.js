// The form and its state: the text of each field that is on show, by name.

import { laws } from "../catalogue.js";
import { byId, element, fill, words } from "../dom.js";
import { showLawFormula } from "../maths/typeset.js";
import { parameterTexts, showParameters } from "./parameters.js";
import { readingOf } from "./values.js";

export const form = byId("form");
export const fields = form.elements;
const GROUPS = { continuous: "Continuous", discrete: "Discrete", mixed: "Mixed", vector: "Vectors and matrices" };
const option = (value, text = value) => element("option", { value }, text);

export const currentLaw = () => laws.get(fields.distribution.value);

function listLaws() {
  const named = [...laws.values()].filter(({ name }) => name !== "custom");
  const groupOf = ({ name, kind }) => (name.includes(".") ? name.split(".")[0] : (GROUPS[kind] ?? kind));
  const groups = [...new Set([...Object.values(GROUPS), ...named.map(groupOf)])].map((label) =>
    element("optgroup", { label }, named.filter((law) => groupOf(law) === label).map(({ name }) => option(name, words(name)))),
  );
  fill(fields.distribution, option("custom", "your own formula"), groups.filter((group) => group.children.length > 0));
}

export function offerNames(more) {
  const listed = [...laws.values()].map(({ name, aliases }) => option(name, aliases.join(", ")));
  fill(byId("law-names"), listed, more.map((name) => option(name, "")));
}

export function showLaw(law, texts = parameterTexts(law)) {
  if (![...fields.distribution.options].some(({ value }) => value === law.name)) listLaws();
  fields.distribution.value = law.name;
  byId("about").textContent = law.description;
  showLawFormula(byId("formula"), law.name === "custom" ? { formula: "" } : law);
  showParameters(law, texts);
  const methods = () => [
    ...law.methods.map(({ name, family, exact }) => option(name, `${name} (${family}${exact ? "" : ", approximate"})`)),
    law.native.length > 0 && option("native", "native (the generator's own library)"),
  ];
  fill(fields.method, option("auto", "auto (the law's default)"), methods());
  fill(fields["against.method"], option("", "the same method"), methods());
}

export const shownFields = () => [...fields].filter((field) => field.matches("input, select, textarea") && !field.closest("[hidden]"));

// Under each field that holds laws.
export function showReadings() {
  for (const node of document.querySelectorAll(".reading")) node.remove();
  for (const field of shownFields().filter(({ name }) => /^(params\.|proposal|importance)/.test(name))) {
    const { shown } = readingOf(field.name.startsWith("params.") ? "components" : "law", field.value) ?? {};
    if (shown) field.after(element("span", { className: "hint reading" }, `Read as ${shown}`));
  }
}

export function readState() {
  const given = shownFields().filter((field) => field.name && (field.checked || !["radio", "checkbox"].includes(field.type)));
  // The lines of code keep their numbers.
  const text = ({ name, value }) => (name === "code" ? value.trimEnd() : value.trim());
  return Object.fromEntries(given.map((field) => [field.name, text(field)]).filter(([, value]) => value));
}

function reset(field) {
  if (["radio", "checkbox"].includes(field.type)) field.checked = field.defaultChecked;
  else if (field.matches("select")) field.selectedIndex = 0;
  else field.value = field.defaultValue;
}

// Says whether the field could take the text. A list takes anything, and the server judges it.
function write(field, text) {
  if (field.type === "checkbox") return (field.checked = true);
  if (field.matches?.("select") && ![...field.options].some(({ value }) => value === text)) field.append(option(text));
  if (field instanceof RadioNodeList && ![...field].some(({ value }) => value === text)) return false;
  field.value = text;
  return true;
}

// Fields of other views keep what was typed in them. Gives the names that no field took.
export function writeState({ view = "sample", distribution: _ = "", ...state }, law, texts) {
  const refused = write(fields.view, view) ? [] : [((fields.view.value = "sample"), "view")];
  const isElsewhere = (field) => field.closest(`[data-views]:not([data-views~="${fields.view.value}"])`);
  for (const field of fields) if (field.name && field.name !== "view" && !isElsewhere(field)) reset(field);
  showLaw(law, texts);
  for (const [name, text] of Object.entries(state)) {
    const field = [...fields].some((each) => each.name === name) && fields.namedItem(name);
    if (!field || !write(field, text)) refused.push(name);
  }
  byId("more").open ||= [...byId("more").querySelectorAll("input")].some((field) => field.value);
  return refused;
}

// A choice that calls for other parameters brings an example of them, so that it gives a figure and not an error.

const COPULAS = { gaussian: { correlation: "0.7" }, t: { correlation: "0.7", df: "4" } };
// The formula, and its lower and upper bounds.
const FORMULAS = {
  pdf: ["6x(1-x)", "0", "1"],
  cdf: ["1 - exp(-2x)", "0", ""],
  pmf: ["k^2", "1", "6"],
  quantile: ["-log(1 - u)/2", "", ""],
  logpdf: ["2x^2 - x^4", "", ""],
  logpmf: ["-k/3", "0", ""],
};

function chooseCopula(family, field) {
  const needed = COPULAS[family] ?? { theta: "2" };
  for (const name of ["correlation", "df", "theta"]) {
    field(name).value = name in needed ? field(name).value || needed[name] : "";
    field(name).dispatchEvent(new Event("input"));
  }
}

// What the user typed is never replaced.
function chooseFormula(kind, field) {
  const inputs = [kind, "lower", "upper"].map(field);
  const isUntouched = Object.values(FORMULAS).some((texts) => texts.every((text, i) => text === inputs[i].value));
  if (isUntouched) FORMULAS[kind]?.forEach((text, i) => (inputs[i].value = text));
}

export function followChoice(choice, law) {
  const field = (name) => choice.form.elements[`params.${name}`];
  if (choice.id === "formula-kind") chooseFormula(choice.value, field);
  if (law.name === "copula" && choice.name === "params.family") chooseCopula(choice.value, field);
}

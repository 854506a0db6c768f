// The course exercises, each as a state of the form.

import { button, byId, element } from "./dom.js";

const law = (distribution, params, rest) => ({
  distribution,
  ...Object.fromEntries(Object.entries(params).map(([name, value]) => [`params.${name}`, value])),
  ...rest,
});
const typed = (params, rest) => law("custom", params, { n: 10000, ...rest });
const rejection = { method: "accept_reject", kind: "rejection" };
const inversion = { method: "inverse_cdf" };
const at = "0, 1, 2, 3";
const stepping = (method) => ({ view: "steps", method });

const EXERCISES = {
  "Watch a method": {
    "Inversion, step by step": law("exponential", { rate: 2 }, stepping("inverse_cdf")),
    "Inversion of a Poisson, step by step": law("poisson", { mean: 4 }, stepping("inverse_cdf")),
    "Rejection, step by step": law("beta", { a: 3, b: 9 }, stepping("accept_reject")),
    "A normal from a Cauchy, step by step": law("normal", {}, stepping("accept_reject")),
    "Many ways to make a normal": law("normal", {}, { view: "methods" }),
  },
  "Named laws": {
    "Gamma as a sum of exponentials": law("gamma", { shape: 10, rate: 4 }, { method: "sum_of_exponentials" }),
    "Cauchy by inversion": law("cauchy", {}, inversion),
    "Normal by rejection from a Cauchy": law("normal", {}, rejection),
    "Geometric by Bernoulli trials": law("geometric", { p: 0.83 }, { method: "bernoulli_trials", at }),
    "Binomial as a sum of Bernoullis": law("binomial", { trials: 200, p: 0.11 }, { method: "sum_of_bernoullis", at }),
    "Poisson by exponential arrivals": law("poisson", { mean: 2.1 }, { method: "exponential_arrivals", at }),
    "Beta(3, 9) by rejection": law("beta", { a: 3, b: 9 }, rejection),
    "Beta(2, 2) with a constant of 6": law("beta", { a: 2, b: 2 }, { ...rejection, constant: 6, n: 10000 }),
    "Beta(2, 2) as a ratio of gammas": law("beta", { a: 2, b: 2 }, { method: "gamma_ratio", n: 10000 }),
    "Exponential by inversion": law("exponential", { rate: 2 }, { ...inversion, kind: "inversion", n: 10000 }),
    "Normal by Box–Muller": law("normal", {}, { method: "box_muller", n: 10000 }),
    "Normal by Hastings' formula": law("normal", {}, { method: "hastings", n: 10000 }),
    "Normal as a sum of twelve": law("normal", {}, { method: "sum_of_twelve", kind: "qq", n: 10000 }),
    "Laplace, with a Q-Q plot": law("laplace", {}, { method: "signed_exponential", kind: "qq", n: 1000 }),
  },
  "Your own formula": {
    "6x(1 − x) by rejection": typed({ pdf: "6x(1-x)", lower: 0, upper: 1 }, rejection),
    "2x by rejection": typed({ pdf: "2x", lower: 0, upper: 1 }, rejection),
    "x on (0, c): find c": typed({ pdf: "x", lower: 0, upper: "solve" }, inversion),
    "exp(−x²/2) from a Cauchy": typed({ pdf: "exp(-x^2/2)" }, { ...rejection, proposal: "cauchy" }),
    "From a quantile function": typed({ quantile: "-log(1-u)/2" }, inversion),
    "From a CDF": typed({ cdf: "1-exp(-2x)", lower: 0 }, inversion),
  },
  "Samples and probabilities": {
    "Means of 30 exponentials": law("exponential", { rate: 1 }, { sample_size: 30 }),
    "Q-Q plot of two samples": law("exponential", { rate: 2 }, { kind: "qq", against: "sample" }),
    "Box–Muller against the ziggurat": law("normal", {}, { method: "box_muller", kind: "qq", against: "sample", "against.method": "ziggurat" }),
    "A Dirichlet on its triangle": law("dirichlet", { alpha: "2, 3, 5" }),
    "Within 1.96 of a normal's mean": law("normal", {}, { view: "probabilities", from: -1.96, to: 1.96, p: 0.975 }),
  },
  "Monte Carlo": {
    "∫ exp(exp(x))": { view: "integrate", integrand: "exp(exp(x))", bounds: "0, 1", n: 10000 },
    "∫∫ exp((x1 + x2)²)": { view: "integrate", integrand: "exp((x1+x2)^2)", bounds: "0, 1; 0, 1", n: 10000 },
    "P(X > 2) for a normal": law("normal", {}, { view: "estimate", function: "x > 2", n: 100000 }),
    "∫ exp(x), with x as a control": { view: "integrate", integrand: "exp(x)", technique: "control_variate", control: "x", n: 10000 },
    "P(X > 4) by importance sampling": law("normal", {}, { view: "estimate", function: "x > 4", technique: "importance", importance: "normal mean=4", n: 10000 }),
  },
};

export function listExercises(load) {
  const menu = byId("exercises");
  const close = () => {
    menu.open = false;
    menu.firstElementChild.focus();
  };
  const item = ([title, state]) => {
    const texts = Object.fromEntries(Object.entries(state).map(([name, value]) => [name, String(value)]));
    return element("li", {}, button(title, () => (close(), load(texts)), { className: "link" }));
  };
  const group = ([title, exercises]) => element("div", {}, element("h2", {}, title), element("ul", {}, Object.entries(exercises).map(item)));
  byId("exercise-list").append(...Object.entries(EXERCISES).map(group));
  menu.addEventListener("keydown", ({ key }) => key === "Escape" && close());
  document.addEventListener("click", ({ target }) => menu.contains(target) || (menu.open = false));
}

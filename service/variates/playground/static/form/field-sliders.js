// The sliders of the fields that are no parameter of a law.

import { fields } from "./form.js";
import { among, even } from "./scales.js";
import { slider } from "./sliders.js";
import { count, number } from "./values.js";

const SIZES = [10, 100, 1000, 10_000].flatMap((unit) => [1, 1.5, 2, 3, 5, 7.5].map((factor) => unit * factor)).concat(100_000);
let lawValues = [];

// The ends of an interval slide over the values that the figure shows.
export const setLawValues = (values) => (lawValues = values);

const BINDINGS = {
  n: { read: (text) => count(text || "100"), scaleFor: () => among(SIZES) },
  sample_size: { read: (text) => count(text || "1"), scaleFor: () => even(1, 100, 1) },
  p: { read: (text) => number(text || "0.5"), scaleFor: () => even(0.005, 0.995, 0.005) },
  from: { read: (text) => (text ? number(text) : lawValues[0]), scaleFor: () => among(lawValues) },
  to: { read: (text) => (text ? number(text) : lawValues.at(-1)), scaleFor: () => among(lawValues) },
};

export function addFieldSliders() {
  for (const [name, { read, scaleFor }] of Object.entries(BINDINGS)) {
    const field = fields[name];
    const write = (value) => (field.value = value);
    field.after(slider(field.labels[0].textContent, { field, read: () => read(field.value.trim()), write, scaleFor }));
  }
}

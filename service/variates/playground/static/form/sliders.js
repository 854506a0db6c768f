// A slider moves a number in a text field. The field stays the one source of the state.

import { element } from "../dom.js";

const bindings = new WeakMap();

export const isSlider = (node) => bindings.has(node);
export const fieldOf = (slider) => bindings.get(slider).field;

// `read` gives the field's number, `write` puts one there, and `scaleFor(value, whole)` gives a scale around it.
export function slider(label, binding) {
  const node = element("input", { type: "range", ariaLabel: `${label} slider` });
  bindings.set(node, binding);
  node.addEventListener("input", () => move(node));
  // At either end it spreads out afresh, so that every value can be reached.
  node.addEventListener("change", () => [node.min, node.max].map(Number).includes(node.valueAsNumber) && align(node));
  return node;
}

function move(node) {
  const { scale, write } = bindings.get(node);
  const value = scale.value(node.valueAsNumber);
  node.ariaValueText = String(value);
  write(value);
}

function align(node) {
  const binding = bindings.get(node);
  const value = binding.read();
  const scale = typeof value === "number" && binding.scaleFor(value, binding.whole);
  node.disabled = !(scale?.min < scale?.max);
  if (node.disabled) return;
  binding.scale = scale;
  Object.assign(node, { min: scale.min, max: scale.max, step: scale.step, ariaValueText: String(value) });
  node.value = scale.position(value);
}

// Brings every slider to its field, but for the one in the hand.
export function alignSliders(held) {
  for (const node of document.querySelectorAll("input[type=range]")) if (isSlider(node) && node !== held) align(node);
}

// For a method that takes whole numbers alone. Says whether that changed anything.
export function keepToWholeNumbers(node) {
  const binding = bindings.get(node);
  if (binding.whole || Number.isInteger(binding.read())) return false;
  const { scale } = binding;
  binding.whole = true;
  binding.write(Math.max(Math.round(binding.read()), 1));
  // The scale stays, or the thumb would jump from under the pointer.
  binding.scale = { ...scale, value: (position) => Math.max(Math.round(scale.value(position)), 1) };
  node.addEventListener("keydown", () => binding.whole && align(node), { once: true });
  return true;
}

export function freeSliders() {
  for (const node of document.querySelectorAll("input[type=range]")) if (isSlider(node)) bindings.get(node).whole = false;
}

// A slider's scale: the positions from `min` to `max` by `step`, and the value that each stands for.

const rounded = (value, digits) => Number(value.toPrecision(digits));

export function even(low, high, step) {
  const [min, max] = [Math.ceil(low / step - (low === 0 ? 1e-9 : 0)), Math.floor(high / step)].map((steps) => rounded(steps * step, 12));
  return { min, max, step, value: (position) => rounded(position, 12), position: (value) => value };
}

export function logarithmic(low, high, digits = 3) {
  const value = (position) => Math.min(Math.max(rounded(10 ** position, digits), low), high);
  const [min, max] = [Math.ceil(50 * Math.log10(low) - 1e-9) / 50, Math.floor(50 * Math.log10(high) + 1e-9) / 50];
  return { min, max, step: 0.02, value, position: Math.log10 };
}

export function among(values) {
  const position = (value) => Math.max(values.findLastIndex((each) => each <= value), 0);
  return { min: 0, max: values.length - 1, step: 1, value: (at) => values[at], position };
}

// Around a parameter's present value, and within its range.
export function around(value, { minimum = -Infinity, maximum = Infinity }, whole) {
  if (minimum >= 0 && maximum <= 1) return even(minimum, maximum, value < 0.01 && value > 0 ? 0.001 : 0.01);
  if (minimum > 0 && !whole) return logarithmic(Math.max(value / 30, minimum), Math.min(value * 30, maximum));
  const reach = Math.max(2 * Math.abs(value), whole ? 20 : maximum - minimum < 20 ? 1 : 5);
  const step = Math.max(10 ** Math.floor(Math.log10(reach / 20)), whole ? 1 : 0);
  return even(Math.max(value - reach, minimum), Math.min(value + reach, maximum), step);
}

// Values as each language writes them. JSON's escapes mean the same in Python and R; a shell needs its own.

export const text = JSON.stringify;
export const forShell = (value) => `'${value.replaceAll("'", "'\\''")}'`;
export const given = (object) => Object.entries(object).filter(([, value]) => value !== undefined);

export function inPython(value) {
  if (Array.isArray(value)) return `[${value.map(inPython).join(", ")}]`;
  if (typeof value !== "object" || value === null) return { true: "True", false: "False", null: "None" }[text(value)] ?? text(value);
  return `{${given(value).map(([key, member]) => `${text(key)}: ${inPython(member)}`).join(", ")}}`;
}

export function inR(value) {
  if (Array.isArray(value)) return `list(${value.map(inR).join(", ")})`;
  if (typeof value !== "object" || value === null) return { true: "TRUE", false: "FALSE", null: "NA" }[text(value)] ?? text(value);
  const name = (key) => (/^[a-z][a-z0-9_]*$/.test(key) && !["function", "if", "in", "for", "else", "next"].includes(key) ? key : text(key));
  return `list(${given(value).map(([key, member]) => `${name(key)} = ${inR(member)}`).join(", ")})`;
}

// The laws, as the server lists them.

import { refusal, sendForJson } from "./api.js";

export const laws = new Map();
export const normalised = (name) => name.trim().toLowerCase().replace(/[\s-]+/g, "_");
export const isCalled = (name) => (entry) => [entry.name, ...entry.aliases].some((own) => normalised(own) === normalised(name));
export const listedLaw = (name) => [...laws.values()].find(isCalled(name));

// Gives the names of the laws that are described only on request.
export async function loadCatalogue() {
  const { distributions, scipy = [] } = await sendForJson({ path: "v1/distributions" });
  for (const law of distributions) laws.set(law.name, law);
  return scipy;
}

// The server knows more spellings and more laws than it lists, and suggests the nearest name to a wrong one.
export async function findLaw(name, field) {
  const path = `v1/distributions/${encodeURIComponent(name.trim().replace(/^\.*$|\//g, "_"))}`;
  const unknown = (error) => {
    const message = error.message.replace(/ GET .*/, "");
    throw error.status === 404 ? refusal(field, message) : error;
  };
  const law = listedLaw(name) ?? (await sendForJson({ path }).catch(unknown));
  laws.set(law.name, law);
  return law;
}

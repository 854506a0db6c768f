// The figure, and the buttons that save it and the draws.

import { Problem, send, sendForJson } from "./api.js";
import { byId, element, save } from "./dom.js";

export const darkMode = matchMedia("(prefers-color-scheme: dark)");
const PIXELS_PER_INCH = 105;

export async function showFigure(body, signal) {
  const frame = byId("figure");
  const width = Math.min(Math.max(frame.clientWidth / PIXELS_PER_INCH, 4), 9);
  try {
    const response = await send({ path: "v1/plot", body: { ...body, width, theme: darkMode.matches ? "dark" : "light" } }, signal);
    const blob = await response.blob();
    signal.throwIfAborted();
    URL.revokeObjectURL(frame.querySelector("img")?.src);
    frame.replaceChildren(element("img", { src: URL.createObjectURL(blob), alt: `A ${body.kind} plot; its numbers are in the tables below.` }));
  } catch (error) {
    signal.throwIfAborted();
    if (!(error instanceof Problem)) throw error;
    frame.replaceChildren(element("p", { className: "hint" }, `There is no figure. ${error.message}`));
  }
}

async function drawsAsCsv({ path, body }) {
  if (!body.sample_size) return (await send({ path, body: { ...body, format: "csv" } })).blob();
  const { draws } = await sendForJson({ path, body: { ...body, include: ["draws"] } });
  return new Blob([`mean\n${draws.join("\n")}\n`], { type: "text/csv" });
}

export function showDownloads({ figure, shared }, onError) {
  const button = (label, filename, fetchBlob) =>
    element("button", { type: "button", onclick: () => fetchBlob().then((blob) => save(blob, filename), onError) }, label);
  const figures = ["svg", "png", "pdf"].map((format) =>
    button(format.toUpperCase(), `${figure.kind}.${format}`, async () => (await send({ path: "v1/plot", body: { ...figure, format } })).blob()),
  );
  const draws = shared ? [button("Draws as CSV", "draws.csv", () => drawsAsCsv(shared))] : [];
  byId("downloads").replaceChildren(element("span", { className: "hint" }, "Download"), ...figures, ...draws);
}

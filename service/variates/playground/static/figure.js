// The server's figure, and the files that can be saved. A figure is a call, as api.js has them.

import { Problem, send, sendForJson } from "./api.js";
import { byId, element, fill, line, save } from "./dom.js";

export const darkMode = matchMedia("(prefers-color-scheme: dark)");
const PIXELS_PER_INCH = 105;
const frame = byId("figure");
let onShow = null;

// A file's options go in the query, since the file is the body.
export const withOptions = (call, options) =>
  call.file ? { ...call, query: { ...call.query, ...options } } : { ...call, body: { ...call.body, ...options } };

export function clearFigure(problem) {
  URL.revokeObjectURL(frame.querySelector("img")?.src);
  fill(frame, problem && line(`There is no figure. ${problem.message}`, "hint"));
  onShow = null;
}

// Gives the problem, if there was one. It is the caller's to show, as the report may fail for the same reason.
export async function showFigure(figure, description, signal) {
  const width = Math.min(Math.max(Math.round((10 * byId("stage").clientWidth) / PIXELS_PER_INCH) / 10, 4.2), 9);
  const call = withOptions(figure, { width, theme: darkMode.matches ? "dark" : "light" });
  const identity = call.file ? call : JSON.stringify(call);
  if (identity === onShow) return null;
  try {
    const image = element("img", { src: URL.createObjectURL(await (await send(call, signal)).blob()), alt: description });
    await image.decode();
    if (signal.aborted) return URL.revokeObjectURL(image.src);
    clearFigure();
    fill(frame, image);
    onShow = identity;
  } catch (error) {
    if (error instanceof Problem) return error;
    if (!signal.aborted) throw error;
  }
  return null;
}

async function drawsAsCsv({ path, body }) {
  if (!body.sample_size) return (await send({ path, body: { ...body, at: undefined, format: "csv" } })).blob();
  const { draws } = await sendForJson({ path, body: { ...body, include: ["draws"] } });
  return new Blob([`mean\n${draws.join("\n")}\n`], { type: "text/csv" });
}

export async function download(format, { figure, shared }) {
  if (format === "csv") return save(await drawsAsCsv(shared), "draws.csv");
  return save(await (await send(withOptions(figure, { format }))).blob(), `${figure.body?.kind ?? "histogram"}.${format}`);
}

// A view's calls as a script that prints the answer and saves the figure. A key is read from the environment.

import { address } from "../api.js";
import { withOptions } from "../figure.js";
import { forShell, given, inPython, inR, text } from "./literals.js";

// The package's function for each path, and the fields that it takes by position.
const LAW = ["distribution", "params"];
const FUNCTIONS = {
  "v1/sample": ["sample", LAW],
  "v1/sample-means": ["sample_means", LAW],
  "v1/simulate": ["simulate", ["code"]],
  "v1/evaluate": ["evaluate", LAW],
  "v1/estimate": ["estimate", LAW],
  "v1/integrate": ["integrate", ["function", "bounds"]],
  "v1/compare": ["compare", ["a", "b"]],
};
const SAMPLES = ["v1/sample", "v1/sample-means", "v1/simulate"];
const LONGEST_LINE = 88;

const urlOf = (call) => new URL(address(call), document.baseURI).href;
const fileOf = (figure) => `${figure.body?.kind ?? "histogram"}.png`;
const lines = (...parts) => parts.flat().filter((part) => typeof part === "string").join("\n");
const keywords = (fields) => given(fields).map(([name, value]) => `${name}=${inPython(value)}`);

function pythonCall(head, parts) {
  const short = `${head}(${parts.join(", ")})`;
  return short.length <= LONGEST_LINE ? short : `${head}(\n${parts.map((part) => `    ${part},\n`).join("")})`;
}

function fileArguments({ path, query: { params, ...fields }, file }) {
  return [text(file.name), text(path.split("/").at(-1)), inPython(params), ...keywords(fields)];
}

function pythonResult({ path, body, query, file }) {
  if (file) return [pythonCall("result = variates.grade_file", fileArguments({ path, query, file }))];
  const [name, positional] = FUNCTIONS[path];
  const fields = Object.fromEntries(given(body).filter(([key]) => !positional.includes(key)));
  const code = body.code !== undefined && `code = ${/"""|\\|"$|\r/.test(body.code) ? text(body.code) : `"""${body.code}"""`}`;
  const parts = code ? ["code"] : positional.map((key) => inPython(body[key]));
  return [code, pythonCall(`result = variates.${name}`, [...parts, ...keywords(fields)])];
}

function pythonFigure(figure, shared) {
  const name = text(fileOf(figure));
  const saved = (call) => [call, `with open(${name}, "wb") as file:`, "    file.write(figure)"];
  if (figure.file) return saved(pythonCall("figure = variates.plot_file", [...fileArguments(figure), 'format="png"']));
  if (shared.path === "v1/compare") return saved(pythonCall("figure = variates.plot_request", [inPython({ ...figure.body, format: "png" })]));
  const own = Object.fromEntries(given(figure.body).filter(([key]) => !(key in shared.body)));
  return [pythonCall("figure = result.plot", keywords(own)), `figure.savefig(${name})`];
}

function python({ shared, printed, figure }) {
  const printing = printed.map((name) => `print(${text(`${name}:`)}, result.${name})`);
  return lines("import variates", "", pythonResult(shared), printing, figure ? ["", ...pythonFigure(figure, shared)] : []);
}

function r({ shared, printed, figure }, keyed) {
  const key = keyed ? ', httr::add_headers(Authorization = paste("Bearer", Sys.getenv("VARIATES_API_KEY")))' : "";
  const body = (call) => (call.file ? `httr::upload_file(${text(call.file.name)})` : `json(${inR(call.body)})`);
  const post = (call) => `post(${text(urlOf(call))},\n  ${body(call)})`;
  return lines(
    !shared.file && 'json <- function(x) jsonlite::toJSON(x, auto_unbox = TRUE, digits = I(17), na = "null")',
    "post <- function(url, body) {",
    `  response <- httr::POST(url, body = body${shared.file ? "" : ", httr::content_type_json()"}${key})`,
    '  if (httr::http_error(response)) stop(httr::content(response, "text", encoding = "UTF-8"))',
    '  httr::content(response, "raw")',
    "}",
    "",
    `answer <- ${post(shared)}`,
    'result <- jsonlite::fromJSON(iconv(rawToChar(answer), "UTF-8", "UTF-8"))',
    `str(result[c(${printed.map((name) => text(name)).join(", ")})])`,
    figure ? ["", `figure <- ${post(withOptions(figure, { format: "png" }))}`, `writeBin(figure, ${text(fileOf(figure))})`] : [],
  );
}

function curl({ shared, printed, figure }, keyed) {
  const command = (call, output = "") =>
    [
      `curl --fail-with-body -sS ${forShell(urlOf(call))}${output}`,
      keyed && '-H "Authorization: Bearer $VARIATES_API_KEY"',
      call.body && "-H 'Content-Type: application/json'",
      `--data-binary ${forShell(call.body ? text(call.body) : `@${call.file.name}`)}`,
    ].filter(Boolean).join(" \\\n  ");
  // Thousands of draws would scroll the report out of sight.
  const isLong = SAMPLES.includes(shared.path) && shared.body.n > 100;
  const report = isLong ? withOptions(shared, { include: printed.filter((name) => name !== "method") }) : shared;
  return lines(command(report), figure ? ["", command(withOptions(figure, { format: "png" }), ` -o ${fileOf(figure)}`)] : []);
}

export const SNIPPETS = { python, r, curl };

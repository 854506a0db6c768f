// A call as code to paste elsewhere. The key is read from the environment, so it is never copied.

// JSON's escapes mean the same in Python and R; a shell needs its own.
const literal = JSON.stringify;
const forShell = (text) => `'${text.replaceAll("'", "'\\''")}'`;

function python(value) {
  if (Array.isArray(value)) return `[${value.map(python).join(", ")}]`;
  if (typeof value !== "object" || value === null) return { true: "True", false: "False", null: "None" }[literal(value)] ?? literal(value);
  return `{${Object.entries(value).map(([key, member]) => `${literal(key)}: ${python(member)}`).join(", ")}}`;
}

function r(value) {
  if (Array.isArray(value)) return `list(${value.map(r).join(", ")})`;
  if (typeof value !== "object" || value === null) return { true: "TRUE", false: "FALSE", null: "NULL" }[literal(value)] ?? literal(value);
  const name = (key) => (/^[a-z][a-z0-9_]*$/.test(key) && key !== "function" ? key : literal(key));
  return `list(${Object.entries(value).map(([key, member]) => `${name(key)} = ${r(member)}`).join(", ")})`;
}

const WRITERS = {
  curl: (url, body, filename, keyed) =>
    [
      `curl --fail-with-body -sS ${forShell(url)}`,
      keyed && '-H "Authorization: Bearer $VARIATES_API_KEY"',
      body && "-H 'Content-Type: application/json'",
      `--data-binary ${forShell(body ? literal(body) : `@${filename}`)}`,
    ].filter(Boolean).join(" \\\n  "),
  python: (url, body, filename, keyed) =>
    [
      `import json${keyed ? ", os" : ""}, urllib.request\n`,
      body ? `body = json.dumps(${python(body)}).encode()` : `body = open(${literal(filename)}, "rb").read()`,
      `request = urllib.request.Request(${literal(url)}, body${body ? ', {"Content-Type": "application/json"}' : ""})`,
      keyed && 'request.add_header("Authorization", "Bearer " + os.environ["VARIATES_API_KEY"])',
      "result = json.load(urllib.request.urlopen(request))",
    ].filter(Boolean).join("\n"),
  r: (url, body, filename, keyed) =>
    [
      body
        ? `body <- jsonlite::toJSON(${r(body)},\n  auto_unbox = TRUE, digits = I(17))`
        : `body <- httr::upload_file(${literal(filename)})`,
      `response <- httr::POST(${literal(url)}, body = body${body ? ", httr::content_type_json()" : ""}${
        keyed ? ',\n  httr::add_headers(Authorization = paste("Bearer", Sys.getenv("VARIATES_API_KEY")))' : ""
      })`,
      'result <- jsonlite::fromJSON(httr::content(response, "text", encoding = "UTF-8"))',
    ].join("\n"),
};

export function snippet(language, { path, body, file }, keyed) {
  return WRITERS[language](new URL(path, document.baseURI).href, body && JSON.parse(literal(body)), file?.name, keyed);
}

// Calls to the service. A call is {path, body} for JSON, {path, query, file} for an upload, or {path} alone.

const KEY = "variates-api-key";

export const apiKey = () => sessionStorage.getItem(KEY) ?? "";
export const setApiKey = (key) => sessionStorage.setItem(KEY, key.trim());

export class Problem extends Error {
  constructor({ detail, status = 0, code = "", errors = [] }) {
    super(detail);
    this.status = status;
    this.code = code;
    this.errors = errors;
  }
}

export const refusal = (field, message) => new Problem({ detail: message, errors: [{ field, message }] });

export function address({ path, query = {} }) {
  const given = Object.entries(query).filter(([, value]) => value !== undefined);
  const pairs = given.map(([key, value]) => [key, typeof value === "object" ? JSON.stringify(value) : value]);
  return pairs.length ? `${path}?${new URLSearchParams(pairs)}` : path;
}

export async function send(call, signal) {
  const { body, file } = call;
  const headers = apiKey() ? { authorization: `Bearer ${apiKey()}` } : {};
  if (body) headers["content-type"] = "application/json";
  let response;
  try {
    response = await fetch(address(call), { method: body || file ? "POST" : "GET", headers, body: file ?? JSON.stringify(body), signal });
  } catch (error) {
    if (signal?.aborted) throw error;
    const cure = file ? "If the file has changed, choose it again." : "Check that it is running, and run again.";
    throw new Problem({ detail: `The server did not answer. ${cure}` });
  }
  if (response.ok) return response;
  const fallback = { status: response.status, detail: `The server answered ${response.status}. Run again shortly.` };
  throw new Problem(await response.json().catch(() => fallback));
}

export async function sendForJson(call, signal) {
  const answer = await (await send(call, signal)).json();
  signal?.throwIfAborted();
  return answer;
}

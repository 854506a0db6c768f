// Calls to the service. A call is {path, body} for JSON, {path, file} for an upload, or {path} alone.

const KEY = "variates-api-key";

export const apiKey = () => sessionStorage.getItem(KEY) ?? "";
export const setApiKey = (key) => sessionStorage.setItem(KEY, key.trim());

export class Problem extends Error {
  constructor({ detail, status, errors }) {
    super(detail);
    this.status = status;
    this.errors = errors ?? [];
  }
}

export async function send({ path, body, file }, signal) {
  const headers = apiKey() ? { authorization: `Bearer ${apiKey()}` } : {};
  if (body) headers["content-type"] = "application/json";
  let response;
  try {
    response = await fetch(path, { method: body || file ? "POST" : "GET", headers, body: file ?? JSON.stringify(body), signal });
  } catch (error) {
    if (signal?.aborted) throw error;
    const cure = file ? "If the file has changed, choose it again." : "Check that it is running, and run again.";
    throw new Problem({ detail: `The server did not answer. ${cure}` });
  }
  if (response.ok) return response;
  const fallback = { status: response.status, detail: `The server answered ${response.status}. Run again shortly.` };
  throw new Problem(await response.json().catch(() => fallback));
}

export const sendForJson = async (call, signal) => (await send(call, signal)).json();

// The card that shows the present request as code.

import { apiKey, sendForJson } from "../api.js";
import { byId } from "../dom.js";
import { SNIPPETS } from "./snippets.js";

const card = byId("snippet-card");
const OWN = { r: "R", numpy: "numpy", scipy: "scipy" };
const chosen = () => card.querySelector(":checked");
let calls = null;

async function ownCall(library) {
  if (calls.law.truncate) return "# These libraries have no call for a truncated law.";
  try {
    const scripts = await sendForJson({ path: "v1/playground/own-calls", body: { ...calls.law, sample_size: undefined } });
    return scripts[library] ?? `# ${OWN[library]} has no call for this law.`;
  } catch {
    return "# The form has an error. Mend it first.";
  }
}

async function render() {
  const [asked, language] = [calls, chosen().value];
  const code = language in SNIPPETS ? SNIPPETS[language](calls, Boolean(apiKey())) : await ownCall(language.replace("own-", ""));
  if (asked !== calls || language !== chosen().value) return;
  byId("snippet").textContent = code;
  byId("copy").textContent = "Copy";
}

export function showCode(next) {
  calls = next;
  card.hidden = !calls?.shared;
  if (card.hidden) return;
  byId("own-calls").hidden = !calls.law;
  for (const radio of card.querySelectorAll("[value^=own-]")) radio.disabled = !calls.law;
  if (chosen().disabled) card.querySelector("[value=python]").checked = true;
  render();
}

async function copy() {
  try {
    await navigator.clipboard.writeText(byId("snippet").textContent);
    byId("copy").textContent = "Copied";
  } catch {
    // Without HTTPS there is no clipboard to write to.
    getSelection().selectAllChildren(byId("snippet"));
    byId("copy").textContent = "Selected: press Ctrl+C";
  }
}

card.addEventListener("change", render);
byId("copy").addEventListener("click", () => setTimeout(copy)); // after a change that waited for this click

// TeX from a plain formula: a law's `formula`, which may hold words, or the `read_as` of a typed one.
// Only the tables here and checked tokens reach the TeX, so a formula cannot bring commands of its own.

const SUBSCRIPTS = ["₀₁₂₃₄₅₆₇₈₉ᵢⱼₖₘₙₚ₊₋", "0123456789ijkmnp+-"];
const SUPERSCRIPTS = ["⁰¹²³⁴⁵⁶⁷⁸⁹⁻ᵀᵈⁿᵏ", "0123456789-Tdnk"];
const TOKEN = new RegExp(
  `(\\s*)(\\d+(?:\\.\\d+)?(?:e[+-]?\\d+)?|[A-Za-z]\\w*(?:['’]s\\b)?|[${SUBSCRIPTS[0]}]+|[${SUPERSCRIPTS[0]}]+|[<>=!]=|\\S)`,
  "gu",
);
const table = (entries) => new Map(Object.entries(entries));
const SIGNS = table({
  "+": "+", "-": "-", "−": "-", "±": "\\pm", "=": "=", "==": "=", "<": "<", ">": ">", "<=": "\\le", "≤": "\\le",
  ">=": "\\ge", "≥": "\\ge", "!=": "\\ne", "≠": "\\ne", "∝": "\\propto", "~": "\\sim", "∈": "\\in", ",": ",", ";": ";",
  "%": "\\bmod", "%%": "\\bmod", Σ: "\\sum", "∑": "\\sum", Π: "\\prod", "∏": "\\prod", "∫": "\\int", "×": "\\times",
});
const ATOMS = table({ "½": "\\tfrac12", "…": "\\dots", "∞": "\\infty", inf: "\\infty", pi: "\\pi" });
const OPERATORS = new Set(["exp", "log", "sin", "cos", "tan", "tr", "det"]);
const CLOSERS = table({ "(": ")", "[": "]", "|": "|", "‖": "‖" });
const fenced = (open, tex, close) => `\\left${open} ${tex}\\right${close} `.replaceAll("‖", "\\|");
const tokensOf = (text) => [...text.replaceAll("`", "").matchAll(TOKEN)].map(([, space, token]) => ({ token, spaced: space !== "" }));
const translated = (text, table) => [...text].map((char) => table[1][table[0].indexOf(char)]).join("");

// Functions that have a notation of their own, by name and number of arguments.
const NOTATIONS = table({
  "C/2": ([n, k]) => `\\binom{${n}}{${k}}`,
  "choose/2": ([n, k]) => `\\binom{${n}}{${k}}`,
  "sqrt/1": ([x]) => `\\sqrt{${x}}`,
  "cbrt/1": ([x]) => `\\sqrt[3]{${x}}`,
  "abs/1": ([x]) => fenced("|", x, "|"),
  "floor/1": ([x]) => fenced("\\lfloor", x, "\\rfloor"),
  "ceiling/1": ([x]) => fenced("\\lceil", x, "\\rceil"),
  "factorial/1": ([x]) => `${/^\w+$/.test(x.trim()) ? x : fenced("(", x, ")")}!`,
  "gamma/1": ([x]) => `\\Gamma${fenced("(", x, ")")}`,
  "ifelse/3": ([test, yes, no]) => `\\begin{dcases}${yes}&\\text{if }${test}\\\\${no}&\\text{otherwise}\\end{dcases}`,
});

function numberTex(text) {
  const [digits, exponent] = text.split("e");
  if (exponent === undefined) return digits;
  return digits === "1" ? `{10^{${Number(exponent)}}}` : `{${digits}\\times10^{${Number(exponent)}}}`;
}

function nameTex(name) {
  const [, stem, index] = name.match(/^(.+?)(\d*)$/);
  const letters = stem.length > 1 ? `\\mathit{${stem.replaceAll("_", "\\_")}}` : stem;
  return index ? `{${letters}_{${index}}}` : letters;
}

// An item is a `factor`, a `sign`, a `slash`, `times`, or `prose`. `bare` is a factor without its brackets.
class Reader {
  constructor(tokens, isSymbol) {
    this.tokens = [...tokens];
    this.all = tokens;
    this.isSymbol = isSymbol;
  }

  // The next token, if no space comes before it.
  get touching() {
    return this.tokens[0]?.spaced === false ? this.tokens[0].token : "";
  }

  isProse(token = "", next = this.tokens[0]) {
    const isAttached = next?.spaced === false && `(^${SUBSCRIPTS[0]}${SUPERSCRIPTS[0]}`.includes(next.token[0]);
    if (!/^[A-Za-z]/.test(token) || OPERATORS.has(token) || ATOMS.has(token) || isAttached) return false;
    if (token === "a") return Boolean(next) && this.isProse(next.token, this.tokens[1]) && !["and", "or"].includes(next.token);
    return !/^[A-Za-z]\d*$/.test(token) && !this.isSymbol(token);
  }

  items(closer, inline) {
    const items = [];
    while (this.tokens.length > 0 && (this.tokens[0].token !== closer || (closer === "|" && items.length === 0))) {
      const start = this.all.length - this.tokens.length;
      const first = this.primary(inline);
      const item = first.kind === "factor" ? this.withSuffixes(first, inline) : first;
      items.push({ ...item, source: this.all.slice(start, this.all.length - this.tokens.length) });
    }
    this.tokens.shift();
    return inline ? items : this.withFractions(items);
  }

  // A slash puts the whole product before it over the one factor after it.
  withFractions(items) {
    const done = [];
    for (const item of items) {
      const start = done.findLastIndex(({ kind }, i) => i < done.length - 1 && kind !== "factor" && kind !== "times") + 1;
      if (item.kind !== "factor" || done.at(-1)?.kind !== "slash" || start === done.length - 1) {
        done.push(item);
        continue;
      }
      const parts = [...done.splice(start), item];
      const tex = `\\frac{${this.inline(parts.slice(0, -2))}}{${this.inline([item])}}`;
      done.push({ kind: "factor", tex, spaced: parts[0].spaced, isFraction: true, source: parts.flatMap(({ source }) => source) });
    }
    return done;
  }

  // Within a fraction, as in an exponent, a slash stays a slash: stacked again it would be too small to read.
  inline(items) {
    const again = new Reader(items.flatMap(({ source }) => source), this.isSymbol).items(undefined, true);
    return again.length === 1 ? bare(again[0]) : joined(again);
  }

  primary(inline) {
    const before = this.all[this.all.length - this.tokens.length - 1];
    const { token, spaced } = this.tokens.shift() ?? { token: "" };
    const item = (kind, tex, more) => ({ kind, tex, spaced, text: token, ...more });
    if (token === "|" && spaced && this.tokens[0]?.spaced) return item("sign", "\\mid");
    if (CLOSERS.has(token)) {
      const inner = this.items(CLOSERS.get(token), inline);
      const [tex, round] = [joined(inner), token === "("];
      // Once typeset, a fraction, a power and a sum's first term need no brackets to show their extent.
      const isLeading = (!before || before.token === "(") && inner.length === 2 && inner[0].tex === "-" && /^[+−-]$/.test(this.tokens[0]?.token);
      const alone = round && (isLeading || (inner.length === 1 && (inner[0].isFraction || inner[0].isPower)));
      return item("factor", fenced(token, tex, CLOSERS.get(token)), { bare: round ? tex : undefined, alone });
    }
    if (token === "√") return item("factor", `\\sqrt{${bare(this.withSuffixes(this.primary(inline), inline, "^"))}}`);
    if (token === "/") return item("slash", "/");
    if (token === "*" || token === "·") return item(spaced ? "sign" : "times", "\\cdot");
    if (SIGNS.has(token)) return item("sign", SIGNS.get(token));
    if (ATOMS.has(token)) return item("factor", ATOMS.get(token));
    if (/^\d/.test(token)) return item("factor", numberTex(token));
    if (/^[α-ωΓΔΘΛΦΨΩ]$/.test(token)) return item("factor", token);
    if (!/^[A-Za-z]/.test(token) || this.isProse(token)) return item("prose", `\\text{${token.replace(/[^\p{L}\d.:'’]/gu, " ")}}`);
    const operator = `\\operatorname{${token.replaceAll("_", "\\_")}}`;
    if (this.touching !== "(") return item("factor", OPERATORS.has(token) ? operator : nameTex(token));
    this.tokens.shift();
    const inner = this.items(")", inline);
    const parts = joined(inner.map((part) => (part.text === "," ? { tex: "\0" } : part))).split("\0");
    const notation = NOTATIONS.get(`${token}/${parts.length}`);
    const head = token.length > 1 ? operator : nameTex(token);
    return item("factor", notation ? notation(parts) : `${head}\\mathopen{}${fenced("(", joined(inner), ")")}`);
  }

  // `until` is a suffix that belongs to something larger.
  withSuffixes(item, inline, until = "") {
    for (let token; (token = this.touching) && !until.includes(token); ) {
      const suffix = token === "(" ? /^\p{L}/u.test(item.text) && `\\mathopen{}${this.primary(inline).tex}` : this.suffix(token);
      if (!suffix) break;
      item = { kind: "factor", spaced: item.spaced, text: item.text, tex: item.tex + suffix, isPower: token === "^" };
    }
    return item;
  }

  suffix(token) {
    const script = [SUBSCRIPTS, SUPERSCRIPTS].find(([letters]) => letters.includes(token[0]));
    if (!script && token !== "^" && token !== "!") return "";
    this.tokens.shift();
    if (script) return `${script === SUBSCRIPTS ? "_" : "^"}{${translated(token, script)}}`;
    return token === "!" ? "!" : `^{${bare(this.withSuffixes(this.primary(true), true, "!"))}}`;
  }
}

const bare = (item) => item.bare ?? item.tex;

function joined(items) {
  const gap = (item, before) => {
    if (!item.spaced || !before) return " ";
    return [item.kind, before.kind].includes("prose") ? "\\ " : item.kind === "factor" && before.kind === "factor" ? "\\," : " ";
  };
  return items.map((item, i) => gap(item, items[i - 1]) + (item.alone ? item.bare : item.tex)).join("");
}

// Runs of {tex} and {text}. A word is a symbol if it is a single letter, or if `isSymbol` says so.
export function runsOf(text, isSymbol) {
  const items = new Reader(tokensOf(text), isSymbol).items();
  const runs = [];
  for (const item of items) {
    if (item.kind === "prose") runs.push({ text: (item.spaced ? " " : "") + item.text });
    else if (runs.at(-1)?.items) runs.at(-1).items.push(item);
    else if (item.text === ",") runs.push({ text: "," });
    else runs.push({ text: item.spaced ? " " : "" }, { items: [item] });
  }
  return runs.map((run) => (run.items ? { tex: joined(run.items) } : { text: run.text }));
}

export const typedTex = (readAs) => joined(new Reader(tokensOf(readAs), (word) => !["and", "or", "not"].includes(word)).items());

// A number as people type one: 1/4, 2^10, sqrt(2), 2pi/3, 5%.

const TOKEN = /(?:\d+\.?\d*|\.\d+)(?:e[+-]?\d+)?|[a-z]+\d*|\*\*|\S/g;
const SPELLINGS = new Map(Object.entries({ "−": "-", "×": "*", "·": "*", "÷": "/", "**": "^", π: "pi", "√": "sqrt", ln: "log" }));
const CONSTANTS = new Map([["pi", Math.PI], ["e", Math.E], ["½", 1 / 2], ["⅓", 1 / 3], ["¼", 1 / 4], ["¾", 3 / 4]]);
const FUNCTIONS = new Map(["sqrt", "exp", "log", "log2", "log10", "sin", "cos", "tan"].map((name) => [name, Math[name]]));

// Gives undefined for anything else.
export function evaluate(text) {
  const tokens = (text.toLowerCase().match(TOKEN) ?? []).map((token) => SPELLINGS.get(token) ?? token);
  if (tokens.length > 200) return undefined;
  const take = (...wanted) => wanted.includes(tokens[0]) && tokens.shift();

  function atom() {
    const token = tokens.shift();
    if (FUNCTIONS.has(token)) return FUNCTIONS.get(token)(atom());
    if (token !== "(") return CONSTANTS.get(token) ?? Number(token);
    const inner = sum();
    return take(")") ? inner : NaN;
  }
  function factor() {
    const sign = take("-", "+");
    if (sign) return sign === "-" ? -factor() : factor();
    const base = atom() / (take("%") ? 100 : 1);
    return take("^") ? base ** factor() : base;
  }
  function product() {
    let [value, divided] = [factor(), false];
    for (;;) {
      const operator = take("*", "/");
      // 1/2pi can be read in two ways, so it is not read at all.
      if (!operator && (divided || !/^[a-z(]/.test(tokens[0] ?? ""))) return value;
      divided = operator === "/";
      value = divided ? value / factor() : value * factor();
    }
  }
  function sum() {
    let value = product();
    for (let sign; (sign = take("+", "-")); ) value += sign === "+" ? product() : -product();
    return value;
  }

  const value = sum();
  return tokens.length === 0 && Number.isFinite(value) ? value : undefined;
}

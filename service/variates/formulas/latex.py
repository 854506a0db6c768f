"""LaTeX, as the plain formula that it shows. A position moves by a few characters at most."""

import re

from variates.formulas.errors import FormulaError

_SILENT = re.compile(
    r"\$|\\[()\[\],;:! ]"
    r"|\\(?:left|right|[bB]igg?[lr]?|q?quad|displaystyle|mathrm|operatorname|text(?:rm)?)(?![A-Za-z])"
    r"(?:\{([A-Za-z ]*)\})?"
)
_INDICATOR = r"(?:\\(?:mathbb|mathbf|mathds|boldsymbol)\s*\{?[1I]\}?|(?<![\w.])[1I](?=_[{(\[]))"
_ON_INTERVAL = re.compile(_INDICATOR + r"_\{\s*([\[(])([^,{}]+),([^,{}]+)([\])])\s*\}\s*\(\s*(\w)\s*\)")
_GROUPS = r"(?:[^{}]|\{[^{}]*\})*"
_CASES = re.compile(r"\\begin\{d?cases\}(.*?)\\end\{d?cases\}", re.DOTALL)
_OF_TWO = re.compile(r"\\(?:[dtc]?frac|[dt]?binom)|\\sqrt\s*\[(\w+)\]|\\log_")
_LETTER = r"(?:\\(?:theta|alpha|beta|lambda|phi|omega|mu|sigma|tau|pi)|[a-zA-Z])"
_BARE_FUNCTIONS = r"\\(?:ln|log|exp|(?:arc)?(?:sin|cos|tan)h?|sec|csc|cot)(?![a-z])"
# \ln x, where nothing that follows could belong to the argument.
_BARE_ARGUMENT = re.compile(
    rf"({_BARE_FUNCTIONS}(?:\^\{{?\d\}}?)?)\s*([0-9.]*\s*(?:\\pi\s*|\\sqrt\s*)?{_LETTER}|[0-9.]+)"
    rf"(?=\s*(?:$|[-+)\]}},<>&|]|\\cdot|\\times|{_BARE_FUNCTIONS}))"
)
_COMMANDS = {
    "cdot": "*", "times": "*", "div": "/", "le": "<=", "leq": "<=", "leqslant": "<=", "ge": ">=", "geq": ">=",
    "geqslant": ">=", "lt": "<", "gt": ">", "ne": "!=", "neq": "!=", "infty": "∞", "Gamma": "Γ", "Phi": "Φ",
    "phi": "φ", "varphi": "φ", "lfloor": "floor(", "rfloor": ")", "lceil": "ceil(", "rceil": ")", "vert": "|",
    "lvert": "|", "rvert": "|", "mid": "|", "land": "&", "wedge": "&", "lor": "or", "vee": "or", "sqrt": "√",
    "bmod": "%", "gamma": "γ", "beta": "β", "{": "{", "}": "}",
}  # fmt: skip


def plain_text(text: str) -> str:
    text = _CASES.sub(_choices, text)
    text = re.sub(
        r"_(?:\\(?:mathrm|text)\{(\w+)\}|\{(?:\\(?:mathrm|text)\{(\w+)\}|\\?(\w+))\})", _subscript, text
    )
    text = _SILENT.sub(lambda found: (found[1] or "").center(len(found[0])), text)
    text = _ON_INTERVAL.sub(_interval, text)
    text = re.sub(_INDICATOR + "_?", lambda found: " " * len(found[0]), text)
    text = re.sub(rf"\{{({_GROUPS})\\choose({_GROUPS})\}}", r" choose(\1,\2)", text)
    text = re.sub(rf"\{{({_GROUPS})\\over(?![a-z])({_GROUPS})\}}", r"((\1)/(\2))", text)
    text = _BARE_ARGUMENT.sub(r"\1(\2)", text)
    for command in reversed(list(_OF_TWO.finditer(text))):  # the innermost first
        text = _with_arguments(text, command)
    return re.sub(r"\\([A-Za-z]+|[{}])", _command, text)


def _subscript(found: re.Match[str]) -> str:
    """It is part of a name, but for a logarithm's base."""
    is_base = found.string.endswith("log", 0, found.start())
    return found[0] if is_base else f"_{found[1] or found[2] or found[3]}".ljust(len(found[0]))


def _command(found: re.Match[str]) -> str:
    return (" " + _COMMANDS.get(found[1], found[1])).rjust(len(found[0]))


def _interval(found: re.Match[str]) -> str:
    opening, lower, upper, closing, name = found.groups()
    return f" ({lower} <{'=' * (opening == '[')} {name} <{'=' * (closing == ']')} {upper})"


def _choices(found: re.Match[str]) -> str:
    """Where no case applies, the value is 0."""
    result = "0"
    for row in reversed([row for row in found[1].split("\\\\") if row.strip()]):
        value, _, test = row.partition("&")
        test = re.sub(r"\\(?:text|mbox|mathrm)\{\s*(?:if|for|when)?\s*\}", " ", test).strip(" \n,.;")
        value = value.strip(" \n,;")
        is_last = re.search("otherwise|else", test, re.IGNORECASE)
        result = (
            value if is_last else f"ifelse({re.sub(r'(?<![<>=!])=(?!=)', '==', test)}, {value}, {result})"
        )
    return f" ({result})"


def _with_arguments(text: str, command: re.Match[str]) -> str:
    first, end = _argument(text, command.end(), command)
    if command[1]:
        written = f"({first}^(1/{command[1]}))"
    else:
        second, end = _argument(text, end, command)
        forms = {"frac": "({}/{})", "inom": "choose({},{})", "log_": "log({1},{0})"}
        written = forms[command[0][-4:]].format(first, second)
    return text[: command.start()] + (" " + written).rjust(end - command.start()) + text[end:]


def _argument(text: str, start: int, command: re.Match[str]) -> tuple[str, int]:
    """A group, a command or one character, and where it ends."""
    if single := re.compile(r"\s*(\\[A-Za-z]+|\w)").match(text, start):
        return f"({single[1]})", single.end()
    depth = 0
    for end in range(start, len(text)):
        depth += (text[end] in "{(") - (text[end] in "})")
        if depth <= 0 and not text[end].isspace():
            if depth == 0 and text[end] in "})":
                return text[start : end + 1], end + 1
            break
    raise FormulaError(f"'{command[0]}' lacks an argument", command.start(), "Put each one in braces.")

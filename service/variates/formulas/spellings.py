"""What other languages write for the same formula. The text keeps its length, so that positions stay true."""

import re
from collections.abc import Mapping
from typing import Literal, NamedTuple

from variates.formulas import latex
from variates.formulas.brackets import bracketed, split
from variates.formulas.names import is_function
from variates.formulas.statements import one_expression, within_limit

LOOK_ALIKES = str.maketrans("−–—×·⋅∙∗÷", "---*****/")
_FRACTIONS = {"½": "1/2", "⅓": "1/3", "⅔": "2/3", "¼": "1/4", "¾": "3/4", "⅛": "1/8"}
_FUNCTION_HEADING = re.compile(
    r"\s*(?:[\w.]+\s*(?:<-|=)\s*)?"
    r"(?:(?:function|@|\\|def \w+)\s*\(([\w\s,=.-]*)\)(?:\s*:)?|lambda ([\w\s,=.-]*):)"  # R, MATLAB, Python
)
_REMARKS = re.compile(  # comments, docstrings and type hints
    r"#.*|(?s:(\"{3}|'{3}).*?\1)|(?:(?<=\w):|(?<=\)) *->) *(?:float|int|np\.ndarray)(?=\s*[,)=:])"
)
_EQUATION_HEADING = re.compile(  # f_X(x) =, P(X = k) =, F^{-1}(u) =, y =
    r"\s*([^\W\d_]\w*)(?:\{\w+\})?(?:\^[({]?-1[)}]?|⁻¹)?\s*(?:[(\[{]([^()\[\]{}]*)[)\]}])?\s*(?::?=(?!=)|∝|propto)"
)
_DEFAULT = re.compile(r"(\w+)\s*=\s*(-?(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:e-?[0-9]{1,2})?)\s*(?=,|$)")
_BLANKED = re.compile(
    r"(?<![\w.])(?:I|as\.numeric|as\.integer(?=\([^()]*[<>=])|float)(?=\()"  # an indicator is its test
    r"|(?<![\w.])return(?!\w)|(?<=[A-Za-z)\s])\.(?=[*/^])"  # MATLAB's .* and .^
    r"|(?<=(?i:pi))\(\)|;\s*$"
)
# sin x and cos²2x, where nothing that follows could belong to the argument.
_BARE_FUNCTIONS = r"(?<![\w.\\])(?:ln|log|exp|(?:arc)?(?:sin|cos|tan)h?)"
_BARE_ARGUMENT = re.compile(
    rf"({_BARE_FUNCTIONS}(?:[²³] *|(?:\^[0-9])? +))([0-9.]*π?[a-zθ])(?=\s*(?:$|[-+)\],<>]|{_BARE_FUNCTIONS}))"
)
_FROZEN = re.compile(r"\(((?:[^()]|\([^()]*\))*)\)(\.[a-z]+)\(((?:[^()]|\([^()]*\))*)\)")  # norm(2, 3).pdf(x)
_JOINED = {
    "sum": ("(", ")+(", ")"), "prod": ("(", ")*(", ")"), "mean": ("((", ")+(", ")/{})"),
    "min": ("min", ",", ""), "max": ("max", ",", ""),
}  # fmt: skip
_OVER_COORDINATES = re.compile(rf"(?<![\w.])(?:np\.|numpy\.)?({'|'.join(_JOINED)})(?=\()")
_WHOLE_POINT = re.compile(r"(?<![A-Za-z_.])x(?![\w\[])")
_INDEXED = re.compile(r"(?<![A-Za-z_])x(?:\[(?:\s*:?\s*,)?\s*([0-9]{1,4})\s*\]|_([0-9]{1,4})(?![\w.]))")


class Tidied(NamedTuple):
    text: str
    declared: tuple[str, ...] = ()  # the arguments that a heading names
    defaults: tuple[tuple[str, float], ...] = ()  # the values that it gives to others
    dialect: Literal["", "excel", "matlab"] = ""  # where the heading shows one with rules of its own
    is_rewritten: bool = False  # from several statements, so that positions are the new text's


def tidy(text: str, variables: Mapping[str, int]) -> Tidied:
    text = _REMARKS.sub(lambda found: " " * len(found[0]), text.translate(LOOK_ALIKES))
    listed, from_matlab, rewritten = "", False, None
    if (heading := _FUNCTION_HEADING.match(text)) and not ("$" in text or "\\)" in text):
        listed, from_matlab = heading[1] or heading[2] or "", "@" in heading[0]
        body = text[heading.end() :]
        rewritten = one_expression(body, is_python="def " in heading[0])
        text = rewritten or " " * heading.end() + body
    declared, defaults = (
        _arguments(listed),
        tuple((name, float(value)) for name, value in _DEFAULT.findall(listed)),
    )
    text = latex.plain_text(text) if re.search(r"[\\$]|_\{", text) else text
    if (heading := _EQUATION_HEADING.match(text)) and _is_heading(heading, variables):
        text = " " * heading.end() + text[heading.end() :]
        declared = _arguments(re.split(r"[;|]", heading[2] or "")[0].rpartition("=")[2])
    if from_excel := re.match(r"\s*=(?!=)", text) is not None:
        text = text.replace("=", " ", 1)
        text = text if "," in text else text.replace(";", ",")  # a comma beside ; would be a decimal one
    text = re.sub("(?<![0-9])[½⅓⅔¼¾⅛]", lambda found: f"({_FRACTIONS[found[0]]})", text)
    text = _BLANKED.sub(lambda found: " " * len(found[0]), text)
    text = _BARE_ARGUMENT.sub(lambda found: f"{found[1].rstrip()}({found[2]})", text)
    text = _FROZEN.sub(lambda found: f"{found[2]}({found[3]}{', ' * bool(found[1])}{found[1]})", text)
    return Tidied(
        _with_indices_named(_with_coordinates_listed(text, variables), variables),
        declared,
        defaults,
        "excel" if from_excel else "matlab" if from_matlab else "",
        rewritten is not None,
    )


def _arguments(listed: str) -> tuple[str, ...]:
    return tuple(name.strip() for name in listed.split(",") if name.strip().isidentifier())


def _is_heading(heading: re.Match[str], variables: Mapping[str, int]) -> bool:
    """x = 2 and abs(x) = 2 are comparisons that lack a sign."""
    name = heading[1].lower()
    if heading[2] is None:
        return name not in variables and any(map(str.isalpha, heading.string[heading.end() :]))
    return not is_function(name)


def _with_coordinates_listed(text: str, variables: Mapping[str, int]) -> str:
    """sum(x^2) and prod(x), where x is the whole point."""
    if "x2" not in variables or re.search(r"(?<![\w.])[yz]\b", text):
        return text
    dimension, first = len(set(variables.values())), 0 if re.search(r"x\[\s*0|x_0", text) else 1
    for call in reversed(list(_OVER_COORDINATES.finditer(text))):  # the innermost first
        inner, rest = bracketed(text[call.end() :])
        if len(split(inner, ",")) == 1 and _WHOLE_POINT.search(inner):
            opening, joint, closing = _JOINED[call[1]]
            each = (_WHOLE_POINT.sub(f"x_{first + i}", inner) for i in range(dimension))
            listed = f"{opening}({joint.join(each)}){closing.format(dimension)}"
            text = within_limit(text[: call.start()] + listed + rest)
    return re.sub(r"\b(?:length|len)\(x\)", f"({dimension})", text)


def _with_indices_named(text: str, variables: Mapping[str, int]) -> str:
    if "x" not in variables and "x1" not in variables:
        return text
    if re.search(r"x_[0-9]", text) and re.search(r"(?<![A-Za-z_])x(?![\w\[])", text):
        return text  # beside x itself, x_0 is a constant
    from_zero = any(int(index[1] or index[2]) == 0 for index in _INDEXED.finditer(text))

    def named(index: re.Match[str]) -> str:
        name = f"x{int(index[1] or index[2]) + from_zero}"
        name = "x" if name == "x1" and name not in variables else name
        return (f"({name})" if len(name) + 2 <= len(index[0]) else name).ljust(len(index[0]))

    return _INDEXED.sub(named, text)

"""Reading one figure, and perhaps its standard error or interval, from what a program printed or saved."""

import math
import re
from contextlib import suppress
from decimal import Decimal
from typing import NamedTuple

from variates.contract.requests import GradeFileRequest
from variates.contract.written import Written
from variates.distributions import catalogue
from variates.errors import InvalidRequest, Unreadable
from variates.formulas.parser import constant
from variates.grading.files.cells import stands_for_missing
from variates.grading.files.reading import is_binary, read_file
from variates.grading.files.text import decode

_LONGEST = 20_000
_NUMBER = re.compile(r"(?<![\w.])[-+]?(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?%?(?![\w.]*\w)")
# Prompts, R's indices, a function's arguments as in P(X > 2), a level of confidence, and row numbers.
_NOISE = re.compile(
    r"^\s*(?:>|#(?!#)).*|^[#> ]*\[\d+,?\]|\[,\d+\]|\b[PE]r?[(\[][^)\]\n]*[)\]]|\b9\d ?%(?= *(?:c|interval))"
    r"|^\"\d+\"(?=[,; ])|np\.float\d+",
    re.MULTILINE | re.IGNORECASE,
)
_ERROR = re.compile(r"(?<![a-z])(?:s\.?e\.?m?|std\.?[ _]?err(?:or)?|error)(?![a-z])|±|\+/?-", re.IGNORECASE)
_ASIDE = re.compile(
    r"(?<![a-z])(?:n|nsim|seed|true|exact|theor\w*|actual|ci|interval|lower|upper|var|variance|sd)(?![a-z])",
    re.IGNORECASE,
)
_END = re.compile(r"(?<![a-z])(?:ci|interval|lower|upper)(?![a-z])", re.IGNORECASE)
_BARE_PAIR = re.compile(r"(?<=\d)[ ,;]+(?=[(\[] *-?[\d.]+ *[,;] *-?[\d.]+ *[)\]])")
_LEVEL = re.compile(r"\b(9\d) ?%")
_LAST_SIDE = re.compile(r"(?:[^\d\n]{0,60}(?:[=:]|<-))?\s*(?:\[1\])?\s*\"?([^=:\n\"]{1,200}?)\"?\.?")
_IS_WORKED = re.compile(r"[/*^(√]|(?<![a-z\d])(?:pi|π|e)(?![a-z])")
_IS_PART = re.compile(r"\d\s*[/*^]|(?<!\+)[/^√]\s*\d|(?:sqrt|log|exp)[({]\s*\d[^=:]*$")
_DIGITS = r"\d*\.?\d+"
# People's notations, each rewritten as a program would print it.
_PLAINLY = [
    (re.compile(pattern, re.IGNORECASE), plain)
    for pattern, plain in (
        (r"(?<![\w*])(\*\*|`|\$)(.+?)\1(?![\w*])", r"\2"),
        (r"\(?(?:to )?\d ?(?:s\.?f|d\.?p|sig\w*\.? ?fig\w*|decimal places)\b\.?\)?", ""),
        (r"\s*per ?cent\b|(?<=\d) %", "%"),
        (r"(?<=\d) ?[x×·*] ?10 ?\^ ?[({]?([-+]?\d+)[)}]?", r"e\1"),
        (r"(?<![\d%])(?:–|minus +|negative +|(?<=[=:] )- +)(?=[\d.])", "-"),
        (rf"([(\[]|CI:? )({_DIGITS}%?) ?[-–] ?({_DIGITS}%?)(?=[)\]]|\s*$)", r"\1\2, \3"),
        (r",? ?margin(?: of error)?[ :=]*", " ± "),
        (rf"(?<![\d.])({_DIGITS})( ?± ?{_DIGITS}%)", r"\1%\2"),
        (rf"((?:[(\[]|CI:? ){_DIGITS})(, ?{_DIGITS}%)", r"\1%\2"),
        (r"\((9\d%)\)", r"\1 interval"),
        (r"\A([^=\n]*)=[\d\s.+*/^()-]+=([^=\n]*)\s*\Z", r"\1=\2"),
    )
]
_CONCISE = re.compile(r"(\d*\.(\d{2,}))\((\d\d?)\)")  # 0.0231(15), with the error in its last places
# A comma for thousands, a dash that may be a bullet, an interval alone, or a word that scales.
_TWO_READINGS = re.compile(
    r"(?<![\d.,])[1-9]\d{0,2},\d{3}(?!\d)|^\s*- +[\d.]|\A\s*[(\[][^)\]]*,[^)\]]*[)\]]\s*\Z"
    r"|\d ?(?:k|‰|thousand|million)\b",
    re.MULTILINE,
)


class Figures(NamedTuple):
    value: float
    error: float | None = None
    interval: tuple[float, float] | None = None
    level: float | None = None  # of the interval, where it is stated
    is_formula: bool = False
    is_certain: bool = True  # or else the student may have meant something else


class Unclear(Unreadable):
    """There may be a right answer in the file, but only a person can tell which it is."""


def _value(text: str) -> float:
    if len(text) > 100 or abs(math.log10(abs(float(text.rstrip("%"))) or 1.0)) > 300:
        return float(text.rstrip("%"))
    return Written(Decimal(text.rstrip("%")).scaleb(-2 if text.endswith("%") else 0))


def _size(error: float) -> float:
    return error if error >= 0 else -error


def _labelled(text: str) -> list[tuple[str, float]]:
    """Each number with the words before it, or with the heading above it."""
    lines = [line.strip() for line in text.split("\n") if line.strip()]
    if len(lines) == 2 and not _NUMBER.search(re.sub(r"^,?0$", "", lines[0])):
        names = re.split(r"[,;\t]" if re.search(r"[,;\t]", lines[0]) else r"\s+", lines[0])
        names, numbers = [name for name in names if name.strip('" ')], _NUMBER.findall(lines[1])
        if names and len(numbers) - len(names) in (0, 1):  # the one more is a row's number
            return list(zip(names, map(_value, numbers[-len(names) :]), strict=True))
    found: list[tuple[str, float]] = []
    start = 0
    for number in _NUMBER.finditer(text):
        label = text[start : number.start()]
        # The second end of an interval goes with the first.
        follows = found and _ASIDE.search(found[-1][0]) and not re.search(r"[\n:=]|[^\W\d]{3}", label)
        found.append((found[-1][0] if follows else label, _value(number[0])))
        start = number.end()
    return found


def _as_text(content: bytes) -> str:
    """A number that numpy, R or a spreadsheet saved is written out as a program would print it."""
    if is_binary(content):
        anything = catalogue.build("cauchy", {})
        values = read_file(content, anything, GradeFileRequest(distribution="cauchy"))[0]
        return " ".join(f"{x:.15g}" for x in values.ravel()[:100].tolist())
    if len(content) > _LONGEST:
        raise Unclear("The file is too long to be one figure. Save the number alone.")
    return decode(content).replace("−", "-")


def _plainly(text: str) -> str:
    has_decimal_comma = "." not in text and re.search(r"(?<![\d,])-?\d+,\d+(?![\d,])", text)
    text = re.sub(r"(?<=\d),(?=\d)", ".", text) if has_decimal_comma else text
    for pattern, plain in _PLAINLY:
        text = pattern.sub(plain, text)
    return _CONCISE.sub(lambda m: f"{m[1]} se {m[3]}e-{len(m[2])}", text)


def _worked_out(text: str) -> float | None:
    """The value of a file that holds one formula, such as 4/e or M = sqrt(2 pi/e)."""
    if (side := _LAST_SIDE.fullmatch(text.strip())) and _IS_WORKED.search(side[1]):
        with suppress(InvalidRequest):
            if not re.search(r"\d +\(? *-?[\d.]|\+/-", side[1]) and math.isfinite(value := constant(side[1])):
                return value
    return None


def read_figures(content: bytes, claim: str) -> Figures:
    text = _as_text(content)
    figures = _read(_plainly(text), claim)
    is_rough = isinstance(figures.error, Written) and len(figures.error.digits.as_tuple().digits) == 1
    return figures._replace(is_certain=not (is_rough or _TWO_READINGS.search(text)))


def _read(text: str, claim: str) -> Figures:
    if (worked := _worked_out(text)) is not None:
        return Figures(worked, is_formula=True)
    labelled = _labelled(_NOISE.sub(" ", _BARE_PAIR.sub(" interval ", text)))
    found = [pair for pair in labelled if math.isfinite(pair[1])]
    errors = [value for label, value in found if _ERROR.search(label)]
    values = [value for label, value in found if not _ERROR.search(label) and not _ASIDE.search(label)]
    if claim == "standard_error":
        values, errors = errors or (values[-1:] if len(values) <= 2 else []), []
    elif claim == "estimate" and len(values) == 2 and not errors and not re.search(r"[^\W\deE]|/", text):
        values, errors = values[:1], values[1:]
    if not values and len(found) == 1:
        values = [found[0][1]]
    cure = f"Save the {claim.replace('_', ' ')} alone, as one number."
    if not found and stands_for_missing(text.strip().removeprefix("[1]")):
        raise Unreadable(f"The file holds no number. {cure}")
    if len(values) != 1 or len(errors) > 1:
        raise Unclear(f"The file holds {len(found) or 'no'} numbers. {cure}")
    if len(found) == 1 and _IS_PART.search(text):
        raise Unclear(f"The file holds a formula that could not be worked out. {cure}")
    if claim != "estimate":
        return Figures(values[0])
    ends, level = [value for label, value in found if _END.search(label)], _LEVEL.search(text)
    return Figures(
        values[0],
        # What follows ± may be a margin of error as well as a standard error, so it is not judged.
        _size(errors[0]) if errors and not re.search(r"±|\+/-|\+-", text) else None,
        (min(ends), max(ends)) if len(ends) == 2 else None,
        int(level[1]) / 100 if level else None,
    )

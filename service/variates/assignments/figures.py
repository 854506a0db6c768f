"""Reading one figure, and perhaps its standard error, from what a program printed or saved."""

import math
import re

from variates.errors import Unreadable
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


def _value(text: str) -> float:
    return float(text.rstrip("%")) / (100 if text.endswith("%") else 1)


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


def read_figures(content: bytes, claim: str) -> tuple[float, float | None]:
    if len(content) > _LONGEST:
        raise Unreadable("The file is too long to be one figure. Save the number alone.")
    text = decode(content).replace("−", "-")
    if "." not in text and re.search(r"(?<![\d,])-?\d+,\d+(?![\d,])", text):  # a decimal comma
        text = re.sub(r"(?<=\d),(?=\d)", ".", text)
    found = [pair for pair in _labelled(_NOISE.sub(" ", text)) if math.isfinite(pair[1])]
    errors = [value for label, value in found if _ERROR.search(label)]
    values = [value for label, value in found if not _ERROR.search(label) and not _ASIDE.search(label)]
    if claim == "standard_error":
        values, errors = errors or values[-1:] * (len(values) <= 2), []
    elif claim == "estimate" and len(values) == 2 and not errors and not re.search(r"[^\W\deE]", text):
        values, errors = values[:1], values[1:]
    values = values or [value for _, value in found] * (len(found) == 1)
    if len(values) != 1 or len(errors) > 1:
        held = f"{len(found)} numbers" if found else "no number"
        raise Unreadable(f"The file holds {held}. Save the {claim.replace('_', ' ')} alone, as one number.")
    # What follows ± may be a margin of error as well as a standard error, so it is not judged.
    judged = errors and claim == "estimate" and not re.search(r"±|\+/?-", text)
    return values[0], abs(errors[0]) if judged else None

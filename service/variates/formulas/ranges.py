"""A range that follows its formula, as books write it: `2x, 0 < x < 1`."""

import re
from typing import Any

from variates.formulas.brackets import split
from variates.formulas.functions import FunctionText

_LESS = r"\s*(<=?|≤)\s*"
_END = r"([^<>≤≥=,;]{1,100}?)"
_BETWEEN = re.compile(rf"(?:{_END}{_LESS})?([A-Za-z]){_LESS}{_END}")
_ABOVE = re.compile(rf"([A-Za-z])\s*(>=?|≥)\s*{_END}")
_LEAD = re.compile(r"^\s*(?:(?:for|if|where|when)\s+)?")


def with_range_apart(text: Any, *, is_discrete: bool) -> tuple[Any, dict[str, str]]:
    """The formula, and its `lower` and `upper`. Anything else is left whole, for the parser to judge."""
    if isinstance(text, FunctionText) or "," not in text or len(parts := split(text, ",")) != 2:
        return text, {}
    condition = _LEAD.sub("", parts[1]).strip()
    if found := _BETWEEN.fullmatch(condition):
        variable, ends = found[3], {"lower": (found[1], found[2]), "upper": (found[5], found[4])}
    elif found := _ABOVE.fullmatch(condition):
        variable, ends = found[1], {"lower": (found[3], found[2])}
    else:
        return text, {}
    # A condition on another letter, such as a > 0, is about a constant.
    if variable not in ("xkn" if is_discrete else "xty") or re.search(r"[<>≤≥\n]", parts[0]):
        return text, {}
    past = {"lower": "floor({}) + 1", "upper": "ceil({}) - 1"}
    return parts[0], {
        side: past[side].format(end) if is_discrete and sign in ("<", ">") else end
        for side, (end, sign) in ends.items()
        if end
    }

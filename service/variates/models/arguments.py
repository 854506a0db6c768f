"""A law's text in a model, whose values may be formulas of other columns."""

import math
import re
from collections.abc import Callable, Iterator, Sequence
from functools import partial
from typing import Any, NamedTuple

from variates.arrays import Json
from variates.distributions.base.law import Distribution
from variates.distributions.naming import Named, named
from variates.distributions.parameters.scalars import BadValue
from variates.distributions.solving.figures import is_figure
from variates.distributions.texts import calls, values
from variates.errors import quoted
from variates.formulas.operations import CONSTANTS
from variates.models.expressions import Expression, Scope, numeric
from variates.models.families import SOLVED
from variates.models.lines import filled, mentions

_OPEN_ENDS = {"lower": -math.inf, "upper": math.inf}


class Varying(NamedTuple):
    """A value that is made from some formulas, row by row."""

    expressions: list[Expression]
    made_of: Callable[[Sequence[float]], Any]
    shape: str  # "number", "list" or "text"


def _plain(number: float) -> float | int:
    return int(number) if number.is_integer() and abs(number) < 2**53 else number


def _refuse_stray_words(words: list[str], text: str) -> None:
    """One bare word makes every value a label."""
    if "NA" in words:
        raise BadValue("A law's values cannot be NA. Make it in a column of its own: ifelse(x == 0, NA, x).")
    if words and len(words) < len(values.items(text)):
        raise BadValue(f"Unknown name {quoted(words[0])} among the values. A label needs quotes.")


def _read(scope: Scope, reader: Callable[[str], Any], text: str) -> Any:
    names = mentions(text)
    ours = [name for name in names if name in scope]
    if reader is values.window:
        ends = zip(_OPEN_ENDS, values.window_ends(text), strict=True)
        read = {side: _read(scope, values.number, end) for side, end in ends if end not in values.NO_BOUND}
        return {
            side: end
            for side, end in read.items()
            if isinstance(end, Varying) or float(end) != _OPEN_ENDS[side]
        }
    if reader is values.numbers_or_labels and text.endswith(("]", ")")):
        _refuse_stray_words(
            [name for name in names if name not in ours and name.lower() not in CONSTANTS], text
        )
    is_number = reader in (values.number, values.count)
    is_plain = not ours and all(name.lower().removeprefix("np.") in (*CONSTANTS, "l") for name in names)
    if is_plain if is_number else not ours or (reader is values.unquoted):
        return reader(text)
    if is_number:
        found = Varying([numeric(text, scope)], lambda numbers: _plain(numbers[0]), "number")
    elif reader is values.numbers:
        found = Varying([numeric(item, scope) for item in values.items(text)], list, "list")
    else:
        expressions = [numeric(name, scope) for name in ours]
        found = Varying(
            expressions, lambda numbers: reader(filled(text, dict(zip(ours, numbers, strict=True)))), "text"
        )
    if any(each.parents for each in found.expressions):
        return found
    return found.made_of([float(each({})[0]) for each in found.expressions])


class Arguments(NamedTuple):
    family: type[Distribution]
    given: Json
    window: Json

    @property
    def expressions(self) -> Iterator[Expression]:
        for value in (*self.given.values(), *self.window.values()):
            yield from value.expressions if isinstance(value, Varying) else ()

    def at(self, numbers: Sequence[float]) -> Named:
        """The law of one row, at which the expressions give these numbers."""
        left = iter(numbers)

        def settled(part: Json) -> Json:
            return {
                name: value.made_of([next(left) for _ in value.expressions])
                if isinstance(value, Varying)
                else value
                for name, value in part.items()
            }

        given, window = settled(self.given), settled(self.window)
        spreads = given.keys() & {"sd", "variance", "cv"}
        if (
            len(given) == 2
            and "mean" in given
            and [given[name] for name in spreads] == [0]
            and not window
            and self.family.name not in SOLVED
        ):
            return named("categorical", {"values": [given["mean"]], "probs": [1]}, {})
        return named(
            self.family.name,
            given,
            {side: float(end) for side, end in window.items() if float(end) != _OPEN_ENDS[side]},
        )


def read_arguments(text: str, scope: Scope) -> tuple[Arguments, bool]:
    """Also whether some books would read its unnamed values otherwise."""
    if re.match(r"compound\b", text):
        raise BadValue("A compound must be a whole column's text: y ~ compound(count, law).")
    if re.search(r"\)\s*per\s", text):
        raise BadValue("'per' takes the name of one column. Define the group first, as in shop = row // 30.")
    if (first := calls.dropped_argument(text)) in scope:
        raise BadValue(
            f"R's first argument is the number of draws or the point, so {quoted(first)} is unclear "
            f"there. Use our "
            "name for the law, as in normal(mean = x, sd = 1)."
        )
    read = calls.spelled(text, partial(_read, scope))
    if (
        read.is_risky
        and read.family.name == "normal"
        and "sd" in read.given
        and re.search(r",.*(\^2|\*\*2|²)", text)
    ):
        raise BadValue("That could be a variance or an sd. Name it, as in normal(0, variance = s^2 / 4).")
    for name, value in read.given.items():
        if is_figure(read.family, name) and isinstance(value, str):
            numeric(value, scope)  # for its own account of what is wrong
    if read.family.kind == "vector" if hasattr(read.family, "kind") else False:
        raise BadValue(
            f"A column holds one value in a row, and {quoted(read.family.name)} gives several. Give each "
            f"its own "
            "column, and join them with spearman(a, b) = … or pearson(a, b) = …."
        )
    return Arguments(read.family, read.given, read.window), read.is_disputed

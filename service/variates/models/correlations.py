"""From pairs of columns with their correlations to the factors of a Gaussian copula."""

import math
from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

from variates.errors import quoted
from variates.methods.portable import sin_pi
from variates.models.lines import BadModel, Pair

MOST_JOINED = 100
_ROUNDING = 1e-12
Targets = Mapping[Pair, float]


class Joined(NamedTuple):
    """Each column's normal score is a sum over those up to it.

    They go by name, so the lines' order is free.
    """

    names: tuple[str, ...]
    weights: tuple[tuple[float, ...], ...]


def _of_scores(pair: Pair, value: float) -> float:
    return value if pair.measure == "pearson" or abs(value) == 1 else 2 * sin_pi(value / 6)


def _factor(names: Sequence[str], targets: Targets) -> Joined | None:
    """Cholesky's, in plain floats, where a column may be wholly fixed by earlier ones.

    None if there is none.
    """
    wanted = {
        frozenset((pair.first, pair.second)): _of_scores(pair, value) for pair, value in targets.items()
    }
    rows: list[tuple[float, ...]] = []
    for name in names:
        row: list[float] = []
        for other, above in zip(names, rows, strict=False):
            rest = wanted.get(frozenset((name, other)), 0.0) - math.fsum(
                a * b for a, b in zip(row, above, strict=False)
            )
            if not above[-1] and abs(rest) > math.sqrt(_ROUNDING):
                return None
            row.append(rest / above[-1] if above[-1] else 0.0)
        if (left := 1 - math.fsum(x * x for x in row)) < -_ROUNDING:
            return None
        rows.append((*row, math.sqrt(left) if left > _ROUNDING else 0.0))
    return Joined(tuple(names), tuple(rows))


def _refuse(names: list[str], targets: Targets) -> None:
    for name in list(names):
        if _factor(fewer := [each for each in names if each != name], targets) is None:
            names = fewer
    at_fault = [pair for pair in targets if {pair.first, pair.second} <= set(names)]
    named = {frozenset((pair.first, pair.second)) for pair in at_fault}
    unnamed = [f"({a}, {b})" for a in names for b in names if a < b and frozenset((a, b)) not in named]
    zeros = f" A pair that is not named has 0, as {', '.join(unnamed[:6])} here." if unnamed else ""
    with at_fault[-1].place.blamed():
        raise BadModel(
            f"These correlations cannot all hold: {'; '.join(map(str, at_fault[:20]))}.{zeros} Weaken "
            f"one, or "
            "make them agree.",
            code="impossible_correlations",
        )


def joined(targets: Targets) -> Iterator[Joined]:
    """A pair at 0 joins nothing, so it moves no draw."""
    groups: list[set[str]] = []
    for pair in (pair for pair, value in targets.items() if value):
        group = {pair.first, pair.second}.union(
            *(each for each in groups if each & {pair.first, pair.second})
        )
        groups = [each for each in groups if not each & group] + [group]
        if len(group) > MOST_JOINED:
            with pair.place.blamed():
                raise BadModel(
                    f"More than {MOST_JOINED} columns are joined to {quoted(pair.first)}. Give them a "
                    f"common parent instead."
                )
    for group in groups:
        if factor := _factor(sorted(group), targets):
            yield factor
        else:
            _refuse(sorted(group), targets)

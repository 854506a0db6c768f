"""Choosing among the ways a file can be read. How well the values fit the law never counts."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass

import numpy as np

from variates.arrays import Array
from variates.distributions.base.law import Distribution, Note
from variates.errors import Unreadable
from variates.grading.files import names


@dataclass(frozen=True)
class Reading:
    """A reading with a `fault` still competes, so that damaged draws never give way to sound workings."""

    draws: Array
    place: str = "the file"
    name: str = ""
    notes: tuple[Note, ...] = ()
    fault: Unreadable | None = None


def _share(reading: Reading, holds: Callable[[Array], Array]) -> float:
    values = reading.draws[np.isfinite(reading.draws)]
    return float(holds(values).mean()) if values.size else 1.0


def _is_flag(reading: Reading) -> bool:
    return _share(reading, lambda x: (x == 0) | (x == 1)) == 1 and not np.isnan(reading.draws).all()


def _is_constant(reading: Reading) -> bool:
    return len(reading.draws) > 1 and bool((reading.draws == reading.draws[0]).all())


def _looks_uniform(reading: Reading) -> bool:
    ordered = np.sort(reading.draws, axis=None)
    if ordered.size < 20 or not 0 <= ordered[0] <= ordered[-1] <= 1:
        return False
    return bool(np.abs(ordered - np.linspace(0, 1, ordered.size)).max() < 2 / np.sqrt(ordered.size))


def names_workings(name: str, law: Distribution) -> bool:
    """Uniforms, densities and the like. A column of uniforms is the answer when the law is theirs."""
    if names.UNIFORM.fullmatch(name):
        return not (law.name == "uniform" and law.support == (0, 1))
    return bool(names.WORKING.fullmatch(name) and not names.ACCEPTED.fullmatch(name))


def _criteria(
    readings: list[Reading], law: Distribution, expect_n: int | None
) -> Iterator[tuple[str, Callable[[Reading], object]]]:
    """Strongest first. Were values put before names, wrong draws could give way to their uniforms."""
    longest = max(len(reading.draws) for reading in readings)
    yield "its length", lambda r: len(r.draws) == expect_n or len(r.draws) > min(longest / 10, 30)
    yield "the names", lambda r: not names_workings(r.name, law) and not names.FREQUENCY.fullmatch(r.name)
    yield "the names", lambda r: not (names.ACCEPTED.fullmatch(r.name) and _is_flag(r))
    yield "the names", lambda r: names.DRAWS.fullmatch(r.name) and not _counts_rows(r)
    yield "the number of draws asked for", lambda r: len(r.draws) == expect_n
    yield "the names", lambda r: not names.PROPOSAL.fullmatch(r.name)
    yield "the others being constant", lambda r: not _is_constant(r) or r.name.lower() == "x"
    if law.whole_numbers or law.kind == "continuous":
        yield "the law's type", lambda r: (_share(r, lambda x: x == np.floor(x)) > 0.9) == law.whole_numbers
    entry = law.asked_as or law
    yield "the names", lambda r: r.name.lower() in (entry.name.removeprefix("scipy."), *entry.aliases)
    # y is as often made from x as x from y, whereas z is on the way to x unless it is the answer itself.
    rivals = ("y", "z") if law.name == "normal" and (law.location, law.scale) == (0, 1) else ("y",)
    if not any(reading.name.lower() in rivals for reading in readings):
        yield "the names", lambda r: r.name.lower() == "x"
    if not law.dimension:
        lower, upper = law.support
        yield "the law's support", lambda r: _share(r, lambda x: (lower <= x) & (x <= upper)) > 0.8
        if lower < 0 or upper > 1:
            yield "the others being flags or uniforms", lambda r: not (_is_flag(r) or _looks_uniform(r))


def _counts_rows(reading: Reading) -> bool:
    return len(reading.draws) > 2 and bool((np.diff(reading.draws, axis=0) == 1).all())


def _listed(readings: list[Reading]) -> str:
    return "; ".join(reading.place for reading in readings[:8]) + "; …" * (len(readings) > 8)


def choose(readings: list[Reading], law: Distribution, expect_n: int | None) -> tuple[Array, list[Note]]:
    if not readings:
        raise Unreadable(
            "The file holds no numbers that could be draws. Save the draws as CSV, one to a line."
        )
    remaining, reasons = readings, []
    for reason, holds in _criteria(readings, law, expect_n):
        if len(remaining) > 1 and 0 < len(kept := list(filter(holds, remaining))) < len(remaining):
            remaining = kept
            reasons.append(reason)
    taken = remaining[0]
    if not all(np.array_equal(other.draws, taken.draws, equal_nan=True) for other in remaining[1:]):
        raise Unreadable(
            f"The draws could be any of these: {_listed(remaining)}. Save the draws alone, one to a row, or "
            "give them the name 'draws'.",
            code="ambiguous_column",
        )
    if taken.fault:
        raise taken.fault
    notes = list(taken.notes)
    if others := [reading for reading in readings if reading is not taken]:
        why = f", going by {' and '.join(dict.fromkeys(reasons))}" if reasons else ""
        message = f"The draws were taken from {taken.place}{why}. Left out: {_listed(others)}."
        notes.append(Note("reading_chosen", message))
    return taken.draws, notes

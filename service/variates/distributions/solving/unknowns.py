"""Which parameters are left to find, and which of those merely move or stretch the law."""

import math
from collections.abc import Sequence

import numpy as np

from variates.arrays import Array, Json
from variates.distributions import catalogue
from variates.distributions.base.law import Distribution
from variates.distributions.parameters.scalars import BadValue, Placing, Real
from variates.distributions.solving.figures import Figure

_POSITIONS = ("location", "loc", "lower", "mode", "upper")
_SIZES = ("scale", "sd")
# Laws whose location is where they start. It stays 0 unless there is a figure to spare for it.
_THRESHOLDS = ("frechet", "generalized_pareto", "levy")
_USUALLY_KEPT = {"pert": "shape", "stable": "beta"}


def unknowns_of(family: type[Distribution], fixed: Json, figures: Sequence[Figure]) -> list[Real]:
    settled = {p.of or p.name for key in fixed if (p := catalogue.parameter_named(family, key))}
    open_ones = [p for p in family.parameters if not p.of and p.name not in settled]
    if other := next((p for p in open_ones if p.required and not isinstance(p, Real)), None):
        raise BadValue(f"Figures cannot fix '{other.name}'. Give it.", field=f"params.{other.name}")
    free = [p for p in open_ones if isinstance(p, Real) and not (isinstance(p, Placing) and p.optional)]
    if family.name == "student_t" and len(figures) > len(free):
        added = [p for p in open_ones if isinstance(p, Placing)]
        is_shifted = any(each.kind == "mean" or each.p == 0.5 or each.kind == "mode" for each in figures)
        free += added if len(figures) > len(free) + 1 else added[:1] if is_shifted else added[-1:]
    kept = [_USUALLY_KEPT.get(family.name), "location" * (family.name in _THRESHOLDS)]
    for name in ("loc", "scale") if family.name.startswith("scipy.") else kept:
        free = [p for p in free if p.name != name] if len(free) > len(figures) else free
    if len(free) > len(figures):
        raise BadValue(
            f"Many {family.name} laws have these figures, for {', '.join(repr(p.name) for p in free)} are "
            f"unknown. Give {len(free) - len(figures)} more: a parameter, or a figure such as 'sd' or 'p95'.",
            field="params",
            code="missing_parameter",
        )
    return free


class Form:
    """The family as shift + stretch·X, where X has the `shapes` alone. The first two have closed forms."""

    def __init__(self, family: type[Distribution], fixed: Json, free: Sequence[Real]) -> None:
        self.family, self.fixed, names = family, fixed, {p.name for p in free}
        own = [p.name for p in family.parameters if not isinstance(p, Placing) or p.name in (*names, *fixed)]
        positions = [
            n for n in own if n in _POSITIONS or (n == "mean" and family.name in ("normal", "von_mises"))
        ]
        sizes = [n for n in own if n in _SIZES or n == "meanlog"]
        is_plain = family.kind == "continuous" and family.name not in ("rice", "log_uniform")
        is_ranged = "lower" in positions
        self.shifts = is_plain and bool(positions) and names.issuperset(positions)
        self.stretches = is_plain and (self.shifts if is_ranged else bool(names.intersection(sizes)))
        self._positions = positions if self.shifts else []
        self._size = next((n for n in sizes if n in names), "") if self.stretches and not is_ranged else ""
        self.origin = (
            float(fixed.get(positions[0], 0)) if self._size and positions and not self.shifts else 0.0
        )
        self.shapes = [p for p in free if p.name not in (*self._positions, self._size)]
        if "mode" in self._positions:
            self.shapes.append(Real("mode", "", 0, 1))

    def params(self, shapes: Sequence[float], shift: float, stretch: float) -> Json:
        """`shift` is where the origin goes."""
        found: Json = {p.name: float(value) for p, value in zip(self.shapes, shapes, strict=True)}
        for name in self._positions:
            found[name] = shift + stretch * found.get(name, float(name == "upper"))
        if self._size:
            found[self._size] = math.log(stretch) if self._size == "meanlog" else stretch
        return self.fixed | found


class Axis:
    """A parameter's range, laid out so that even steps along it are all about as telling."""

    def __init__(
        self, parameter: Real, example: float, figures: Sequence[Figure], fixed: Json, widest: float
    ) -> None:
        self._low, self._high = low, high = parameter.minimum, parameter.maximum
        marks = [each.value for each in figures if each.kind not in ("sd", "cv")]
        spreads = [each.value for each in figures if each.kind == "sd"]
        self._centre, self._unit = 0.0, 1.0
        if parameter.name in _POSITIONS and (low, high) != (0, 1):
            marks += [value for name, value in fixed.items() if name in _POSITIONS]
            self._centre = float(np.mean(marks or [0]))
            self._unit = max([*spreads, float(np.ptp(marks or [0]))]) or abs(self._centre) or 1.0
        elif high > 1e100 and low >= 0 and parameter.name in (*_SIZES, "spread", "distance", "mean"):
            self._unit = max(np.abs(marks + spreads), default=1.0) or 1.0
        self._kind = "share" if low >= 0 and high <= 1 else "size" if low >= 0 else "place"
        reach = widest * self._unit
        ends = (max(low, self._centre - reach), min(high, self._centre + reach))
        if self._kind != "place":
            ends = (max(low, self._unit / widest**1.5), min(high, 1 - 1e-12 if high <= 1 else reach))
        self.start, self.stop = (self._place(end) for end in ends)
        self.usual = self._place(
            float(np.clip(self._unit * example if self._centre == 0 else self._centre, *ends))
        )

    def _place(self, value: float) -> float:
        if self._kind == "share":
            return math.log(value / (1 - value))
        return math.log(value) if self._kind == "size" else math.asinh((value - self._centre) / self._unit)

    def value(self, place: float) -> float:
        if self._kind == "place":
            value = self._centre + self._unit * math.sinh(place)
        else:
            value = 1 / (1 + math.exp(-place)) if self._kind == "share" else math.exp(place)
        return min(max(value, self._low), self._high)

    def grid(self, count: int) -> Array:
        """From end to end, and closest about the usual value."""
        ends = np.arcsinh([self.start - self.usual, self.stop - self.usual])
        return np.asarray(self.usual + np.sinh(np.linspace(ends[0], ends[1], count)))

"""How values are spread along an axis: evenly, or by powers of ten where that would show nothing."""

import math
import re
from dataclasses import dataclass

import numpy as np

from variates.arrays import Array, Numeric

Ticks = tuple[list[float], list[str]]
_RAISED = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")
_LN10 = math.log(10)
_TINY, _HUGE = 1e-300, 1e299


def _plain(value: float, digits: int = 6) -> str:
    return re.sub(r"e\+?(-?)0?", r"e\1", f"{value + 0.0:.{digits}g}").replace("-", "−")


def _power(exponent: int) -> str:
    return _plain(10.0**exponent) if abs(exponent) <= 3 else "10" + str(exponent).translate(_RAISED)


def _round_step(rough: float) -> float:
    unit = 10.0 ** math.floor(math.log10(rough))
    return next(unit * factor for factor in (1, 2, 5, 10) if unit * factor >= rough)


class Axis:
    """The linear one. The others measure in decades."""

    remark = ""

    def forward(self, x: Numeric) -> Array:
        return np.asarray(x, float)

    def back(self, t: Numeric) -> Array:
        return np.asarray(t, float)

    def stretch(self, x: Array) -> Array:
        """dx/dt, which turns a density into one along this axis."""
        return np.ones(np.shape(x))

    def within(self, low: float, high: float) -> tuple[float, float]:
        """The part of this range that the axis can show."""
        return low, high

    def between(self, low: float, high: float, count: int) -> Array:
        shares, (start, stop) = np.linspace(0, 1, count), self.forward([low, high])
        inner = self.back(start * (1 - shares) + stop * shares)[1:-1]
        return np.unique(np.concatenate([[low, high], np.clip(inner, low, high)]))

    def ticks(self, low: float, high: float, most: int, finest: float = 0.0) -> Ticks:
        step = max(_round_step(max(high / most - low / most, _TINY)), finest)
        places = [k * step for k in range(math.ceil(low / step), math.floor(high / step) + 1)]
        largest = max(abs(low), abs(high), step)
        # 998000 is better followed by 1000000 than by 1e6.
        digits = max(math.ceil(math.log10(largest / step)) + 1, 7 if largest < 1e7 else 6)
        return places, [_plain(place, min(digits, 16)) for place in places]


LINEAR = Axis()


def _decade_step(axis: Axis, low: float, high: float, most: int) -> int:
    return int(_round_step(max(float(np.ptp(axis.forward([low, high]))) / most, 1)))


def _from(origin: float, side: int, exponent: int) -> tuple[float, str]:
    """A tick at a power of ten from `origin`."""
    sign = "−" if side < 0 else "+" * bool(origin)
    place = origin + side * 10.0**exponent
    if origin and abs(exponent) <= 3 and len(_plain(place, 12)) <= 5:
        return place, _plain(place)
    return place, _plain(origin) * bool(origin) + sign + _power(exponent)


def _in_range(axis: Axis, marks: list[tuple[float, str]], low: float, high: float, most: int) -> Ticks:
    kept = sorted(mark for mark in marks if low <= mark[0] <= high)
    if len(kept) < 2 and _decade_step(axis, low, high, most) > 1:
        return axis.ticks(low, high, most + 1)
    if len(kept) < 2:  # within a decade or so, round numbers do better
        return LINEAR.ticks(low, high, max(most // 2, 3))
    return [place for place, _ in kept], [label for _, label in kept]


@dataclass(frozen=True)
class FromEnds(Axis):
    """The log of the distance from each finite end: the usual log axis from 0, and the logit from both."""

    lower: float = 0.0
    upper: float = math.inf
    remark = "log axis"

    @property
    def _ends(self) -> list[tuple[float, int]]:
        return [(end, side) for end, side in ((self.lower, 1), (self.upper, -1)) if math.isfinite(end)]

    def forward(self, x: Numeric) -> Array:
        x = np.asarray(x, float)
        return np.sum([side * np.log10(np.maximum(side * (x - end), 1e-320)) for end, side in self._ends], 0)

    def back(self, t: Numeric) -> Array:
        odds = 10 ** np.clip(np.asarray(t, float), -305, 305)
        if len(self._ends) == 1:
            return np.asarray(self.lower + odds if math.isfinite(self.lower) else self.upper - 1 / odds)
        share = (self.upper - self.lower) / (1 + odds)
        return np.where(odds < 1, self.lower + share * odds, self.upper - share)

    def stretch(self, x: Array) -> Array:
        return np.asarray(_LN10 / np.sum([1 / np.maximum(abs(x - end), 1e-308) for end, _ in self._ends], 0))

    def within(self, low: float, high: float) -> tuple[float, float]:
        # Nearer to an end than this, doubles are too few to fill a bin.
        inner = [end + side * max(1e-13 * abs(end), _TINY) for end, side in self._ends]
        first = inner[0] if math.isfinite(self.lower) else -_HUGE
        last = inner[-1] if math.isfinite(self.upper) else _HUGE
        return min(max(low, first), last), min(max(high, first), last)

    def ticks(self, low: float, high: float, most: int, finest: float = 0.0) -> Ticks:
        wide = any(end for end, _ in self._ends)  # labels such as 1−10⁻⁸
        step, half = _decade_step(self, low, high, most - most // 3 * wide), self.upper / 2 - self.lower / 2
        marks, middle = [], [(self.lower + half, _plain(self.lower + half))] if math.isfinite(half) else []
        for end, side in self._ends:
            # Doubles give out sooner beside an end that is not 0, so its last power may fall short of a step.
            last = math.ceil(math.log10(max(abs(end) * 1e-13, _TINY)))
            exponents = [k for k in range(last, 301) if k % step == 0 and 10.0**k < half / 10 ** (step - 1)]
            marks += [_from(end, side, k) for k in exponents or [last]]
        return _in_range(self, marks + middle, low, high, most)


@dataclass(frozen=True)
class FromCentre(Axis):
    """Linear within about `width` of the centre, and logarithmic on both sides beyond."""

    centre: float
    width: float
    remark = "log axis, linear in the middle"

    def forward(self, x: Numeric) -> Array:
        scaled = np.clip((np.asarray(x, float) - self.centre) / self.width, -1e305, 1e305)
        return np.asarray(np.arcsinh(scaled) / _LN10)

    def back(self, t: Numeric) -> Array:
        return np.asarray(
            self.centre + self.width * np.sinh(np.clip(np.asarray(t, float), -305, 305) * _LN10)
        )

    def stretch(self, x: Array) -> Array:
        return np.asarray(_LN10 * np.hypot(x - self.centre, self.width))

    def within(self, low: float, high: float) -> tuple[float, float]:
        return max(low, -_HUGE), min(high, _HUGE)

    def ticks(self, low: float, high: float, most: int, finest: float = 0.0) -> Ticks:
        step, first = _decade_step(self, low, high, most), round(math.log10(self.width))
        exponents = range(first + step, 301, step)
        marks = [_from(self.centre, side, k) for side in (-1, 1) for k in exponents]
        return _in_range(self, [*marks, (self.centre, _plain(self.centre))], low, high, most)

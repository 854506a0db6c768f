"""The places where some gaps vanish. A gap is NaN where there is no law."""

import itertools
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress

import numpy as np
from scipy import optimize

from variates.arrays import Array
from variates.distributions.solving.unknowns import Axis

Gaps = Callable[[Sequence[float]], Array]
_LINE, _EDGE_STEPS = 33, 40
_SIDES = {2: 7, 3: 5}
_STARTS, _STEPS, _JOINED = 10, 60, 0.1


def along(gaps: Gaps, axis: Axis) -> Iterator[list[float]]:
    """Every root of the first gap. Some may be false, as at a pole, so each needs checking."""

    def gap(place: float) -> float:
        return float(gaps([place])[0])

    seen = {place: gap(place) for place in axis.grid(_LINE).tolist()}
    yield from ([place] for place, value in seen.items() if abs(value) < 1e-12)
    # A root may hide between the last law and the edge of those that exist.
    for a, b in list(itertools.pairwise(seen)):
        inside, outside = (a, b) if np.isfinite(seen[a]) else (b, a)
        for _ in range(_EDGE_STEPS * bool(np.isfinite(seen[a]) != np.isfinite(seen[b]))):
            middle = (inside + outside) / 2
            seen[middle] = value = gap(middle)
            if value * seen[inside] < 0 or abs(value) > abs(seen[inside]):
                break
            inside, outside = (middle, outside) if np.isfinite(value) else (inside, middle)
    # Two may hide in a dip between neighbours.
    places = sorted(seen)
    for a, b, c in zip(places, places[1:], places[2:], strict=False):
        sign = np.sign(seen[b])
        if 0 < sign * seen[b] * (1 + 1e-6) < min(sign * seen[a], sign * seen[c]) and np.isfinite(
            seen[a] + seen[c]
        ):
            dip = optimize.minimize_scalar(
                lambda x, sign=sign: sign * gap(x), bounds=(a, c), options={"xatol": 1e-8}
            )
            seen[dip.x] = sign * dip.fun
            yield from [[dip.x]] * bool(0 <= dip.fun < 1e-10)
    for a, b in itertools.pairwise(sorted(seen)):
        if seen[a] * seen[b] < 0:
            with suppress(ValueError):
                yield [optimize.brentq(gap, a, b, xtol=1e-14, disp=False)]


def from_the_usual(gaps: Gaps, axes: Sequence[Axis]) -> list[float]:
    return _descend(gaps, np.array([axis.usual for axis in axes]), axes, []) or []


def across(gaps: Gaps, axes: Sequence[Axis]) -> Iterator[list[float]]:
    """Where descents from the likeliest points of a grid end. Each needs checking."""
    side = _SIDES.get(len(axes), 3)
    points = [np.array(each) for each in itertools.product(*(axis.grid(side + 2)[1:-1] for axis in axes))]
    sizes = np.nan_to_num([np.linalg.norm(gaps(point.tolist())) for point in points], nan=np.inf)
    ends: list[Array] = []
    for place in np.argsort(sizes)[:_STARTS]:
        if sizes[place] < 1e300 and (end := _descend(gaps, points[place], axes, ends)) is not None:
            yield end


def _descend(gaps: Gaps, point: Array, axes: Sequence[Axis], trodden: list[Array]) -> list[float] | None:
    """Newton's steps, shortened until they help. scipy's solvers cannot step back from a NaN.

    None if they join the path of an earlier descent. Their own is added to `trodden`.
    """
    low, high = np.array([[axis.start, axis.stop] for axis in axes]).T
    here, earlier, crawls = gaps(point.tolist()), np.array(trodden).reshape(-1, len(axes)), 0
    for _ in range(_STEPS):
        if np.any(np.abs(earlier - point).max(axis=1) < _JOINED):
            return None
        trodden.append(point)
        nudges = np.diag(np.where(point + 1e-6 > high, -1e-6, 1e-6))
        slopes = np.column_stack([(gaps((point + each).tolist()) - here) / each.sum() for each in nudges])
        if not np.isfinite(slopes).all():
            break
        step = -np.linalg.lstsq(slopes, here, rcond=1e-9)[0]
        step /= max(np.abs(step).max() / 2, 1)
        for share in (1, 0.4, 0.1, 0.02, 0.002):
            there = gaps((further := np.clip(point + share * step, low, high)).tolist())
            if np.linalg.norm(there) < np.linalg.norm(here):
                break
        else:
            break
        crawls = (crawls + 1) * bool(np.linalg.norm(there) > 0.99 * np.linalg.norm(here))
        point, here = further, there
        if np.abs(step).max() < 1e-10 or crawls == 4:
            break
    return list(point.tolist())

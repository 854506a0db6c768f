"""The first look at a density: where panels go, and what lies beyond their reach.

From every anchor (an end, a mode, a pole, a kink) the density is probed at distances that double,
so no scale from 10^-270 to 10^270 is favoured. Next to an anchor, and far out in a tail, a density
settles to a power of the distance. That stretch becomes a `Cap`, which integrates in closed form.
"""

import math
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from variates.arrays import Array, ArrayFunction
from variates.errors import InvalidRequest

NEGLIGIBLE = 740.0  # in logs: a share of the mass too small for any double
CRITICAL_EXPONENT = 1e-7  # a power this close to divergence is taken to diverge
NARROWEST_IN_ULPS = 512
NARROWEST_IN_INTEGERS = 1024
_MANY_PROBES = 400
_MANY_STOPS = 1000  # past this, as for a fine histogram, a ray that is nearly level is not studied further
_EPSILON = float(np.finfo(float).eps)
PoleMass = Callable[[float, float], float]  # the log of the mass between a pole and a point beside it


class FaultAt(InvalidRequest):
    """A fault at some places, which can be told again in other units."""

    def __init__(self, *places: float) -> None:
        self.places = [float(place) for place in places]
        super().__init__(self._words(*self.places))

    def _words(self, *places: float) -> str:
        raise NotImplementedError

    def restate(self, location: float, scale: float) -> None:
        self.places = [float(location + scale * place) for place in self.places]
        self.detail = self._words(*self.places)
        self.args = (self.detail,)


class InfiniteMass(FaultAt):
    code = "infinite_mass"

    def __init__(self, place: float, certain: bool = True) -> None:
        self.certain = certain
        super().__init__(place)

    def _words(self, *places: float) -> str:
        (place,) = places
        where = f"near {place:.6g}" if math.isfinite(place) else f"towards {place:+}".replace("inf", "∞")
        verdict = "is infinite: the integral diverges" if self.certain else "is infinite, or cannot be summed"
        return f"The total mass {verdict} {where}. Move 'lower' or 'upper' from there, or check the formula."


class TooNarrow(FaultAt):
    def _words(self, *places: float) -> str:
        return (
            f"The range from {places[0]!r} to {places[1]!r} holds too few doubles to integrate over. Widen "
            "it, or shift it towards 0."
        )


@dataclass(frozen=True)
class Cap:
    """The stretch between `origin` and `edge`, or, if the exponent is negative, beyond `edge`.

    The share of its mass that lies between x and the end away from `edge` is
    ((x − origin)/(edge − origin))^exponent.
    """

    origin: float
    edge: float
    exponent: float
    log_mass: float
    doubt: float  # the relative error of that mass

    @property
    def span(self) -> tuple[float, float]:
        end = self.origin if self.exponent > 0 else math.copysign(math.inf, self.edge - self.origin)
        return min(end, self.edge), max(end, self.edge)


@dataclass(frozen=True)
class _Ray:
    origin: float
    points: Array
    endless: bool


def survey(
    log_density: ArrayFunction, stops: list[float], finest: float, pole_mass: PoleMass | None
) -> tuple[list[Array], list[Cap]]:
    """Runs of panel edges, one for each gap between `stops`, and the caps that fill the rest.

    Within `finest` of an inner stop, probes that show nothing of note do not become edges.
    """
    gaps = [_rays(a, b) for a, b in pairwise(stops)]
    rays = [ray for gap in gaps for ray in gap]
    points = np.concatenate([ray.points for ray in rays])
    all_logs = log_density(points)
    if np.any(all_logs == np.inf):
        raise InfiniteMass(points[np.argmax(all_logs)])
    sizes = np.cumsum([ray.points.size for ray in rays])
    top = np.max(all_logs + np.log(np.concatenate([np.abs(ray.points - ray.origin) for ray in rays])))
    logs_of = iter(np.split(all_logs, sizes[:-1]))
    starts = np.append(0, sizes[:-1])
    level = np.maximum.reduceat(all_logs, starts) <= np.minimum.reduceat(all_logs, starts) + 0.5
    is_level = iter(level & (len(stops) > _MANY_STOPS))
    runs, caps = [], []
    for gap in gaps:
        kept = []
        for ray in gap:
            logs = next(logs_of)
            if next(is_level) and not ray.endless:
                edge = float(ray.points[0])
                caps.append(Cap(ray.origin, edge, 1.0, logs[0] + math.log(abs(edge - ray.origin)), 0.0))
                kept.append(ray.points[:1])
                continue
            at_pole = ray.origin != 0 and logs[0] > logs[1:2].max(initial=-np.inf) + 0.01
            first, cap = (
                (0, _known_cap(ray, logs, pole_mass)) if pole_mass and at_pole else _inner_cap(ray, logs, top)
            )
            caps.append(cap)
            last = ray.points.size - 1
            if ray.endless:
                last, cap = _outer_cap(ray, logs, top, first)
                caps.append(cap)
            is_inner = stops[0] < ray.origin < stops[-1] and not at_pole
            skipped = _uneventful(ray, logs, first, finest) if finest and is_inner else 0
            kept += [ray.points[first : first + 1], ray.points[min(first + skipped, last) : last + 1]]
        runs.append(np.unique(np.concatenate(kept)))
    return runs, caps


def survey_lattice(log_mass: ArrayFunction, stops: list[float]) -> tuple[list[Array], list[Cap]]:
    """The same for a law on the integers, where a panel holds those in (left edge, right edge]."""
    steps = NARROWEST_IN_INTEGERS * 2.0 ** np.arange(53)
    edges, caps = [np.array([stops[0] - 1, *stops])], []
    for a, b in pairwise(stops):
        for origin, direction in ((a, 1), (b, -1)):
            if math.isfinite(origin):
                points = origin + direction * steps[steps < 0.4 * (b - a)]
                edges.append(points)
                if math.isinf(b - a):
                    far = points[:-4:-1]
                    caps.append(_power_cap(origin, far, log_mass(far), 0, outward=True))
    joined = np.unique(np.concatenate(edges))
    return [joined[np.isfinite(joined)]], caps


def choose_stops(lower: float, upper: float, anchors: Iterable[float]) -> list[float]:
    """The ends, zero, and the anchors between, less those that doubles can barely tell apart."""

    def apart(a: float, b: float) -> bool:
        if math.isinf(a) or math.isinf(b):
            return a < 1e305 and b > -1e305
        return b - a > max(32 * NARROWEST_IN_ULPS * math.ulp(max(-a, b)), 1e-296)

    if not apart(lower, upper):
        raise TooNarrow(lower, upper)
    stops = [lower]
    for anchor in sorted({0.0, *(float(x) for x in anchors if 1e-290 < abs(x) < 1e290)}):
        if lower < anchor < upper and apart(stops[-1], anchor) and apart(anchor, upper):
            stops.append(anchor)
    return [*stops, upper]


def _rays(a: float, b: float) -> list[_Ray]:
    reach = 0.4 * b - 0.4 * a
    rays = []
    for origin, direction in ((a, 1), (b, -1)):
        if math.isfinite(origin):
            # Stopping at 2^±900 leaves formulas room to multiply by a parameter without overflow.
            nearest = math.frexp(NARROWEST_IN_ULPS * math.ulp(origin))[1] - 1
            furthest = min(max(900, nearest + 50), 1023) if math.isinf(reach) else math.frexp(reach)[1]
            nearest = nearest if origin else max(nearest, min(-900, furthest - 50))
            distances = 2.0 ** np.arange(nearest, furthest)
            rays.append(_Ray(origin, origin + direction * distances, math.isinf(reach)))
    return rays


def _bends(log_distances: Array, logs: Array) -> Array:
    """How far each three successive probes are from lying on one power law."""
    bends = np.abs(np.diff(np.diff(logs) / np.diff(log_distances)))
    return np.where(np.isnan(bends), np.inf, bends)


def _leading(flags: Array) -> int:
    return int(flags.size if flags.all() else np.argmin(flags))


def _settled(log_distances: Array, logs: Array) -> int:
    noise = 16 * _EPSILON * np.abs(np.where(np.isfinite(logs[2:]), logs[2:], 0.0))
    return _leading(_bends(log_distances, logs) <= 1e-12 + noise)


def _power_cap(origin: float, points: Array, logs: Array, at: int, *, outward: bool, start: int = 0) -> Cap:
    """The cap that ends at probe `at`, with the slope of the probes from `start` to there."""
    log_distances = np.log(np.abs(points - origin))
    other = max(at, start + 1)
    exponent = 1 + (logs[other] - logs[start]) / (log_distances[other] - log_distances[start])
    if not np.isfinite(exponent):
        return Cap(origin, points[at], -math.inf if outward else 1.0, -math.inf, 0.0)
    bend = _bends(log_distances, logs)[max(at - 2, start) : max(at - 1, start + 1)].max(initial=0.0)
    if (decay := -exponent if outward else exponent) < CRITICAL_EXPONENT:
        place = math.copysign(math.inf, points[0] - origin) if outward else origin
        raise InfiniteMass(place, bend < 1e-6 or (decay < -20 and (outward or not origin)))
    if at > start + 16:  # over so many probes, the rounding of their logs no longer tilts the slope
        bend = max(bend - 16 * _EPSILON * abs(logs[start]), 0.0)
    log_mass = logs[at] + log_distances[at] - math.log(abs(exponent))
    return Cap(origin, points[at], exponent, log_mass, min(bend / abs(exponent), 1.0))


def _uneventful(ray: _Ray, logs: Array, first: int, finest: float) -> int:
    distances, logs = np.abs(ray.points[first:] - ray.origin), logs[first:]
    straight = (_bends(np.log(distances), logs) < 0.05) | (np.maximum(logs[:-2], logs[2:]) == -np.inf)
    return _leading(straight & (distances[:-2] < finest))


def _known_cap(ray: _Ray, logs: Array, pole_mass: PoleMass) -> Cap:
    edge = ray.points[0]
    log_mass = pole_mass(ray.origin, edge)
    return Cap(
        ray.origin, edge, float(np.exp(logs[0] + np.log(abs(edge - ray.origin)) - log_mass)), log_mass, 0.0
    )


def _inner_cap(ray: _Ray, logs: Array, top: float) -> tuple[int, Cap]:
    distances = np.abs(ray.points - ray.origin)
    log_distances = np.log(distances)
    # However flat the probes look, most of a gap is left to the panels, which look closer.
    furthest = max(int(np.searchsorted(distances, min(1.0, distances[-1] / 1024))) - 1, 0)
    empty = _leading(logs + log_distances <= top - NEGLIGIBLE)
    at = min(_settled(log_distances, logs), furthest)
    if empty and empty - 1 >= at:
        at = min(empty - 1, furthest)
        return at, Cap(ray.origin, ray.points[at], 1.0, -math.inf, 0.0)
    if at == 0 and logs.size > 8 and logs[0] > logs[1] + 0.01:
        # Beside a pole away from 0, rounding blurs the nearest probes. Stop where the law is clearest.
        bends = _bends(log_distances, logs)[:28]
        at = start = int(np.argmin(np.maximum(bends[:-1], bends[1:])))
    else:
        start = 0
    return at, _power_cap(ray.origin, ray.points, logs, at, outward=False, start=start)


def _wavy_cap(origin: float, points: Array, logs: Array) -> Cap | None:
    """Probes of a power times a wave scatter about a line, and only many of them together give its slope."""
    log_distances, far = np.log(np.abs(points[:_MANY_PROBES] - origin)), logs[:_MANY_PROBES]
    if far.size < _MANY_PROBES or not np.all(np.abs(far) < 1e5):
        return None
    if np.count_nonzero(np.diff(np.sign(np.diff(far, 2)))[np.abs(np.diff(far, 3)) > 0.01]) < _MANY_PROBES / 4:
        return None
    exponent = 1 + np.polyfit(log_distances, far, 1)[0]
    if exponent > -0.02:
        raise InfiniteMass(math.copysign(math.inf, points[0] - origin), exponent > 0.02)
    return Cap(origin, points[0], exponent, far[0] + log_distances[0] - math.log(-exponent), 1.0)


def _outer_cap(ray: _Ray, logs: Array, top: float, first: int) -> tuple[int, Cap]:
    points, logs = ray.points[first:][::-1], logs[first:][::-1]
    log_distances = np.log(np.abs(points - ray.origin))
    settled = min(_settled(log_distances, logs), points.size - 2)
    empty = max(_leading(logs + log_distances <= top - NEGLIGIBLE) - 4, 0)
    cap = _wavy_cap(ray.origin, points, logs) or _power_cap(ray.origin, points, logs, settled, outward=True)
    if empty > settled:
        # It holds no mass, but its exponent still tells which moments exist.
        cap = Cap(ray.origin, points[empty], cap.exponent, -math.inf, cap.doubt)
    return ray.points.size - 1 - max(empty, settled), cap

"""From a log-density to its mass, CDF, quantiles and moments, on the line or on the integers."""

import math
from collections.abc import Iterable

import numpy as np

from variates.arrays import Array, ArrayFunction
from variates.errors import InvalidRequest
from variates.methods.sampler import Map
from variates.numerics import lookup
from variates.numerics.moments import Moments, tail_indices, weighted_moments
from variates.numerics.panels import DEGREE, NODES, TooRough, refine
from variates.numerics.special import log_sum
from variates.numerics.survey import (
    NARROWEST_IN_ULPS,
    InfiniteMass,
    PoleMass,
    choose_stops,
    survey,
    survey_lattice,
)
from variates.runtime import work
from variates.runtime.caching import SETUP, lazy

_CHECK_NODES, _CHECK_WEIGHTS = np.polynomial.legendre.leggauss(14)
_FEW_STOPS = 16
_GOLDEN_CUT = 0.3819660112501051


class NoMass(InvalidRequest):
    code = "zero_mass"

    def __init__(self) -> None:
        super().__init__(
            "The density is zero wherever it was tried between the bounds. Check the bounds; if the mass "
            "is in a narrow spike, set them close around it."
        )


class Quadrature:
    """`anchors` are places to look closely at. `detail` is the number of first panels in each octave.

    `noise` is the density's own relative error. `pole_mass` serves where doubles stop short of a pole.
    """

    def __init__(
        self,
        log_density: ArrayFunction,
        lower: float,
        upper: float,
        anchors: Iterable[float] = (),
        *,
        lattice: bool = False,
        detail: int = 1,
        tolerance: float = 1e-7,
        noise: float = 0.0,
        pole_mass: PoleMass | None = None,
    ) -> None:
        work.heavy()
        self._log_density, self._lattice = log_density, lattice
        if lattice:
            inside = {math.floor(x) + 0.0 for x in (0, *anchors) if lower < x < upper and abs(x) < 2**53}
            runs, self._caps = survey_lattice(log_density, sorted({lower, upper, *inside}))
        else:
            stops = choose_stops(lower, upper, anchors)
            finest = _finest(stops)
            runs, self._caps = survey(log_density, stops, finest, pole_mass)
            runs = [_subdivide(run, detail, finest) for run in runs]
        self._panels, self._atoms = refine(log_density, runs, lattice, noise)
        self._assemble()
        if self.error > tolerance:
            raise TooRough(self._worst_place)

    def _assemble(self) -> None:
        panels, atoms, caps = self._panels, self._atoms, self._caps
        cumulative = panels.cumulative()
        totals = np.maximum(cumulative.sum(axis=1), 0.0)
        cap_logs = np.array([cap.log_mass for cap in caps])
        atom_logs = self._log_density(atoms) if atoms.size else atoms
        if np.any(atom_logs == np.inf):
            raise InfiniteMass(atoms[np.argmax(atom_logs)])
        logs = np.concatenate([panels.log_scale + np.log(totals), cap_logs, atom_logs])
        self.log_mass = float(log_sum(logs))
        if not math.isfinite(self.log_mass):
            raise NoMass
        masses = np.exp(logs - self.log_mass)
        self._atom_masses = masses[logs.size - atoms.size :]

        spans = np.array([cap.span for cap in caps]).reshape(-1, 2)
        lefts = np.concatenate([panels.left, spans[:, 0], atoms - 1])
        errors = np.concatenate([
            panels.error / DEGREE * np.exp(panels.log_scale - self.log_mass),
            np.array([cap.doubt for cap in caps]) * np.exp(cap_logs - self.log_mass),
        ])  # fmt: skip
        self._cap_error = float(errors[totals.size :].sum())
        self.error = float(errors.sum())
        places = np.concatenate([panels.left, [cap.edge for cap in caps], [0.0]])
        self._worst_place = float(places[np.argmax(np.append(errors, 0.0))])

        cap_shapes = np.zeros((len(caps), DEGREE + 2))
        cap_shapes[:, :4] = np.array([(np.nan, c.origin, c.edge, c.exponent) for c in caps]).reshape(-1, 4)
        shapes = np.concatenate([cumulative / np.where(totals > 0, totals, 1.0)[:, None], cap_shapes])
        rows = np.arange(logs.size)
        rows[(rows >= len(shapes)) | (masses == 0)] = -1
        order = np.argsort(lefts)
        last = np.concatenate([panels.right, spans[:, 1], atoms]).max()
        self.edges, self._masses = np.append(lefts[order], last), masses[order]
        below, above = np.cumsum(self._masses), np.cumsum(self._masses[::-1])[::-1]
        below, above = np.append(0.0, below / below[-1]), np.append(above / above[0], 0.0)
        tables = (self._masses, rows[order], shapes)
        self._cdf = Map(lookup.tail_mass, 1, self.edges, below, *tables)
        self._sf = Map(lookup.tail_mass, -1, self.edges, above, *tables)
        self.quantile = Map(lookup.quantile, self._lattice, self.edges, below, above, *tables)
        SETUP.add_weight(3 * shapes.nbytes + 8 * masses.nbytes)

    def cdf(self, x: Array) -> Array:
        return self._cdf(np.floor(x) if self._lattice else x)

    def sf(self, x: Array) -> Array:
        return self._sf(np.floor(x) if self._lattice else x)

    @property
    def tail_indices(self) -> tuple[float, float]:
        return tail_indices(self._caps)

    @property
    def extent(self) -> tuple[float, float]:
        """The outermost edges of the pieces that hold any mass."""
        held = np.flatnonzero(self._masses)
        return float(self.edges[held[0]]), float(self.edges[held[-1] + 1])

    @lazy
    def moments(self) -> Moments:
        panels = self._panels
        # Measured from the median, the points keep their digits under a large offset.
        origin = float(self.quantile(np.array([0.5]))[0])
        offsets = (panels.left - origin)[:, None] + panels.half_width[:, None] * (1 + NODES)
        weights = panels.node_masses() * np.exp(panels.log_scale - self.log_mass)[:, None]
        offsets, weights = np.append(offsets, self._atoms - origin), np.append(weights, self._atom_masses)
        held = weights != 0
        moments = weighted_moments(offsets[held], weights[held], origin, self._caps, self.log_mass)
        # A panel that was left rough, as it holds next to no mass, may yet hold much of a moment.
        reach = np.log(np.maximum(np.abs(panels.left - origin), np.abs(panels.right - origin)))
        errors = np.log(panels.error / DEGREE) + panels.log_scale - self.log_mass
        orders = np.arange(1, 5)[:, None]
        sizes = log_sum(np.log(np.abs(weights[held])) + orders * np.log(np.abs(offsets[held])))
        unsure = log_sum(
            np.append(errors + orders * reach, np.full((4, 1), -np.inf), axis=1)
        ) > sizes + math.log(1e-5)
        return Moments(*np.where(np.logical_or.accumulate(unsure), np.nan, moments))

    def measure_u_error(self) -> float:
        """The largest gap between this CDF and one summed afresh, by another rule on other intervals."""
        panels = self._panels.select(np.argsort(self._panels.left))
        cuts = np.column_stack([panels.left, panels.left + 2 * _GOLDEN_CUT * panels.half_width, panels.right])
        starts, stops = cuts[:, :2].ravel(), cuts[:, 1:].ravel()
        half = (stops / 2 - starts / 2)[:, None]
        x = starts[:, None] + half * (1 + _CHECK_NODES)
        density = np.exp(self._log_density(x.ravel()).reshape(x.shape) - self.log_mass + np.log(half))
        gaps = density @ _CHECK_WEIGHTS - (self.cdf(stops) - self.cdf(starts))
        # The check's own nodes are rounded to doubles; what that alone explains is no error of the table.
        blur = np.ptp(density, axis=1) * np.spacing(np.maximum(-starts, stops)) / half[:, 0]
        gaps = np.sign(gaps) * np.maximum(np.abs(gaps) - blur, 0.0)
        return float(np.abs(np.cumsum(gaps)).max(initial=0.0)) + self._cap_error


def _finest(stops: list[float]) -> float:
    """Among many stops, a full set of octaves on each side of each would be too many panels."""
    return (stops[-2] - stops[1]) / 512 if len(stops) > _FEW_STOPS else 0.0


def _subdivide(edges: Array, parts: int, finest: float) -> Array:
    left, right = edges[:-1], edges[1:]
    wide = right - left >= parts * NARROWEST_IN_ULPS * np.spacing(np.maximum(-left, right))
    wide &= right - left > 4 * finest
    inner = left[wide, None] + (right - left)[wide, None] * (np.arange(1, parts) / parts)
    return np.unique(np.append(edges, inner))

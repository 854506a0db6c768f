"""How a Monte Carlo mean of n values, and its standard error, vary from one right program to the next."""

import math
from typing import NamedTuple

import numpy as np

from variates.arrays import Array
from variates.contract.requests import EstimateRequest, IntegrateRequest, Technique
from variates.distributions.base.law import Note
from variates.distributions.base.univariate import Univariate
from variates.errors import InvalidRequest
from variates.montecarlo.box import Box
from variates.montecarlo.estimate import estimate
from variates.montecarlo.importance import Importance
from variates.montecarlo.integrand import Integrand
from variates.montecarlo.integrate import integrate
from variates.montecarlo.problems import Expectation, Integral, Problem
from variates.numerics.special import log_sum
from variates.runtime import work
from variates.sampling.job import Job

_PILOT, _GROUPS = 200_000, 600
_DEPTH = 30.0  # the pilot reaches to within e^−30 of each end of the unit interval
_TILTS = np.geomspace(1e-4, 100, 90)
_SEED = 900_000_001


class _Values(NamedTuple):
    """The law of one term of the mean."""

    values: Array
    weights: Array

    def grouped(self) -> "_Values":
        """In a few hundred groups, which get finer towards both ends."""
        order = np.argsort(self.values)
        values, weights = self.values[order], self.weights[order] / self.weights.sum()
        below, above = np.cumsum(weights) - weights / 2, np.cumsum(weights[::-1])[::-1] - weights / 2
        groups = np.floor(_GROUPS * (below + np.log(below / above) / 30) / 3)
        starts = np.flatnonzero(np.append(True, groups[1:] != groups[:-1]))
        masses = np.add.reduceat(weights, starts)
        return _Values(np.add.reduceat(values * weights, starts) / masses, masses)

    def chance_of_mean(self, n: int, low: float, high: float) -> float:
        """Twice a bound on the chance that the mean, less its expectation, is as far out as [low, high]."""
        if low <= 0 <= high:
            return 1.0
        excess, centred = max(low, -high), math.copysign(1, low) * (self.values - self.weights @ self.values)
        # Either some term passes a cap, or Chernoff's bound holds for capped terms. That serves heavy tails.
        best = 1.0
        for cap in np.unique(np.minimum(excess * n * np.geomspace(1e-3, 1, 13), centred.max())):
            capped = np.minimum(centred, cap)
            tilts = _TILTS / (math.sqrt(self.weights @ capped**2) or 1.0)
            exponents = log_sum(np.log(self.weights) + tilts[:, None] * capped) - tilts * excess
            best = min(best, n * self.weights[centred > cap].sum() + math.exp(n * min(exponents.min(), 0.0)))
        return min(2 * float(best), 1.0)


def _uniforms(dimension: int) -> tuple[Array, Array]:
    """Points that crowd towards the ends of each axis, where poles and tails lie, with their weights."""
    rng, share = np.random.default_rng(_SEED), 0.2 / dimension
    size = min(_PILOT, 2_000_000 // dimension)
    t = (rng.permuted(np.tile(np.arange(size), (dimension, 1)), axis=1).T + 0.5) / size
    depths = np.abs(2 * t / share - 1) * _DEPTH
    near = np.where(t < share / 2, 0.5 * np.exp(-depths), 1 - 0.5 * np.exp(-depths))
    u = np.clip(np.where(t < share, near, (t - share) / (1 - share)), 1e-14, 1 - 1e-14)
    density = 1 - share + share / (2 * _DEPTH * np.minimum(u, 1 - u))
    return u, 1 / density.prod(axis=1)


class Estimator:
    def __init__(self, of: IntegrateRequest | EstimateRequest) -> None:
        work.heavy()
        self.n = of.n
        self.is_event, self.volume, self._terms = False, math.nan, of.n
        # These do no worse than plain sampling, and how much better depends on choices left to the student.
        self._is_quasi = of.technique in ("sobol", "stratified", "control_variate")
        seeded = {"seed": _SEED, "generator": "pcg64", "lcg": None, "skip": 0}
        pilot = of.model_copy(update=seeded | dict(Technique()) | {"proposal": None})
        if isinstance(pilot, IntegrateRequest):
            result = integrate(pilot.model_copy(update={"n": 2**18, "technique": "sobol"}))
            box = Box(pilot.bounds)
            self.numbers = of.n * len(box.sides)  # that plain sampling draws
            self.volume = math.prod(upper - lower for lower, upper in box.sides)
            term = self._on_cube(of, Integral(box))
        else:
            pilot = pilot.model_copy(update={"method": "auto", "uniforms": None, "constant": None})
            result = estimate(pilot.model_copy(update={"n": 2}))  # for its reference alone
            if result["reference"] is None:
                result = estimate(pilot.model_copy(update={"n": min(max(25 * of.n, _PILOT), 10**7)}))
            job = Job(pilot, _PILOT)
            integrand = Integrand(of.function, job.law.dimension or 1)
            self.numbers = of.n * (job.law.dimension or 1)
            self.is_event = integrand.is_event and of.technique not in ("antithetic", "importance")
            if isinstance(job.law, Univariate):
                term = self._on_cube(of, Expectation(job.law))
            else:
                values = np.concatenate([integrand(rows) for rows in job.start().chunks(_PILOT)])
                term = _Values(values, np.ones(_PILOT))
        notes = [Note(**note) for note in result["notes"]]
        if any(note.code == "diverges" for note in notes):
            raise InvalidRequest(
                "This appears to diverge, so no estimate of it is right. Check it.", field="function"
            )
        self.notes = [note for note in notes if note.code == "infinite_variance"]
        known = result["reference"] is not None
        self.truth = result["estimate"] if result["reference"] is None else result["reference"]
        self.doubt = 1e-8 * abs(self.truth) + (0.0 if known else 4 * result["standard_error"])
        if self.is_event and 0 < self.truth < 1:
            term = _Values(np.array([0.0, 1.0]), np.array([1 - self.truth, self.truth]))
        self._term = term.grouped()
        centred = term.values - self._term.weights @ self._term.values
        self._squares = _Values(centred**2, term.weights).grouped()
        self._variance = float(self._squares.weights @ self._squares.values)
        self.standard_error = math.sqrt(self._variance / self._terms)
        # The pilot's own error, as a share of the variance.
        self._roughness = 0.002 if known else 0.02

    def _on_cube(self, of: IntegrateRequest | EstimateRequest, problem: Problem) -> _Values:
        integrand, (u, weights) = Integrand(of.function, problem.dimension), _uniforms(problem.dimension)
        if of.technique == "importance":
            return _Values(Importance(problem, integrand, of.proposal).terms(u)[0], weights)
        values = problem.values(integrand, u)
        if of.technique == "antithetic":
            self._terms, values = max(of.n // 2, 2), values / 2 + problem.values(integrand, 1 - u) / 2
        return _Values(values, weights)

    def p_of_estimate(self, estimate: float, reach: float, runs: int = 1) -> float:
        """It is the mean of so many `runs`. `reach` is how far rounding may have moved it."""
        gap, reach = estimate - self.truth, reach + self.doubt
        return self._term.chance_of_mean(self._terms * runs, gap - reach, gap + reach)

    def p_of_error(self, error: float, reach: float, gap: float) -> float:
        """The sample variance, with either divisor, is the mean square about the truth less `gap` squared."""
        n = self._terms
        least, most = max(error - reach, 0.0), error + reach
        low, high = least * least * (n - 1), most * most * n  # a power would raise at overflow
        high = (
            math.inf
            if self._is_quasi and low <= self._variance
            else high + min(gap * gap, 25 * self._variance / n)
        )
        slack = self._roughness * self._variance
        return self._squares.chance_of_mean(n, low - self._variance - slack, high - self._variance + slack)

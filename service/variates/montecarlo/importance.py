"""Importance sampling: each coordinate comes from the proposal, by inversion."""

import numpy as np

from variates.arrays import Array
from variates.contract.requests import NamedLaw
from variates.distributions.parts import build_part
from variates.errors import InvalidRequest, within
from variates.montecarlo.averages import too_large
from variates.montecarlo.integrand import Integrand
from variates.montecarlo.peaks import Peak
from variates.montecarlo.problems import Expectation, Problem
from variates.sampling.plan import naming_of

_PROBES = 20_000


class Importance:
    def __init__(self, problem: Problem, integrand: Integrand, proposal: NamedLaw | None) -> None:
        with within("proposal"):
            if proposal is None:
                raise InvalidRequest("The technique 'importance' needs a law to draw from. Give 'proposal'.")
            law = build_part(naming_of(proposal).as_part(), "A proposal")
            if isinstance(problem, Expectation) and problem.law.kind == "mixed":
                raise InvalidRequest("The law has both atoms and a density. Choose another technique.")
            if law.kind != ("discrete" if problem.is_discrete else "continuous"):
                wanted = "discrete" if problem.is_discrete else "continuous"
                raise InvalidRequest(f"The proposal must be {wanted} here. Choose another.")
            self._problem, self._integrand, self._law = problem, integrand, law
            self._check_cover()

    def _check_cover(self) -> None:
        """Where the proposal never goes, the function's share would be left out without a sign."""
        rng, dimension = np.random.default_rng(0), self._problem.dimension
        u = rng.random((_PROBES, dimension))
        u[::2] = 1 / (1 + np.exp(rng.uniform(-25, 25, u[::2].shape)))  # the tails too
        points = self._problem.place(u)[0]
        missed = points[(self._law.log_pdf(points.ravel()) == -np.inf).reshape(u.shape).any(axis=1)]
        if len(missed) and (weighty := missed[self._integrand(missed) != 0]).size:
            place = ", ".join(f"{x:.6g}" for x in weighty[len(weighty) // 2][:6])
            raise InvalidRequest(
                f"The proposal never gives {place}, where the function is not 0, so the estimate would be "
                "biased. Choose one that covers the range."
            )

    def met(self, peak: Peak) -> Peak:
        """With the share of the proposal's points that fall on it."""
        density = np.exp(self._law.log_pdf(peak.place).sum())
        return peak._replace(
            share=float(peak.share * density * self._problem.measure(peak.place[None])[1][0])
        )

    def terms(self, uniforms: Array) -> tuple[Array, Array]:
        """The weighted values, and what plain sampling would have had at the same points."""
        points = self._law.quantile(uniforms)
        log_density, factors = self._problem.measure(points)
        inside, values = log_density > -np.inf, np.zeros(len(points))
        values[inside] = self._integrand(points[inside])
        log_weights = log_density - self._law.log_pdf(points.ravel()).reshape(points.shape).sum(axis=1)
        weighted = np.where(values == 0, 0.0, values * np.exp(log_weights))
        if not np.isfinite(weighted).all():
            raise too_large()
        return weighted, values * factors

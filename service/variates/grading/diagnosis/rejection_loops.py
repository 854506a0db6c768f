"""The shapes that a faulty rejection loop leaves."""

import math
from collections.abc import Callable, Iterator
from contextlib import suppress

import numpy as np
from scipy import special

from variates.arrays import Array
from variates.distributions import catalogue
from variates.distributions.base.continuous import Continuous
from variates.distributions.base.univariate import Univariate
from variates.distributions.parts import build_part
from variates.distributions.rejection.setup import Proposal
from variates.errors import InvalidRequest
from variates.grading.diagnosis.evidence import GUESS, NUMBER, PATTERN, SLIP, Cause, Evidence
from variates.grading.diagnosis.exercise import Exercise
from variates.grading.diagnosis.fitting import fit_numbers
from variates.grading.diagnosis.trials import trial_law

_LEVELS = np.union1d(special.expit(np.linspace(-12, 12, 97)), np.arange(1, 200) / 200)


def _usual_proposals(law: Univariate) -> Iterator[Proposal]:
    (lower, upper), (q1, median, q3), (mean, sd, _, _) = law.support, law.quartiles, law.moments
    if isinstance(law, Continuous) and (proposal := law.default_proposal()):
        yield proposal
    if math.isfinite(upper - lower):
        yield "uniform" if law.kind == "continuous" else "discrete_uniform", {"lower": lower, "upper": upper}
    elif law.kind == "continuous" and lower >= 0:
        yield from (("exponential", {"scale": float(scale)}) for scale in (mean, 1.0, 2.0))
    elif law.kind == "continuous":
        yield "cauchy", {}
        yield "cauchy", {"location": median, "scale": (q3 - q1) / 2}
        yield "laplace", {"location": median, "scale": float(sd)}


class Loop:
    """The law's and a proposal's masses on a grid fine enough to stand in for their densities."""

    def __init__(
        self, law: Univariate, proposal: Univariate, title: str, evidence: Evidence, cost: float
    ) -> None:
        self.title, self.evidence, self.cost = title, evidence, cost
        points = proposal.quantile(_LEVELS)
        points = np.union1d(points - 0.5, points + 0.5) if evidence.discrete else points
        grid = np.union1d(points, evidence.edges)
        self._places = grid.searchsorted(evidence.edges)
        self.target = np.maximum(np.diff(law.cdf(grid), prepend=0.0, append=1.0), 0.0)
        self.offered = np.maximum(np.diff(proposal.cdf(grid), prepend=0.0, append=1.0), 0.0)
        # In a sliver of a cell, the masses are mostly rounding error.
        self.ratio = np.where(self.offered > 1e-10, self.target / self.offered, 0.0)
        self.density = (
            self.target / np.maximum(np.diff(grid, prepend=-np.inf, append=np.inf), 1e-300) * (self.ratio > 0)
        )
        self.tightest = float(self.ratio.max())

    def _cdf(self, masses: Array) -> Array:
        totals = np.cumsum(masses)
        return np.asarray(totals[self._places] / totals[-1])

    def _reversed(self, constant: float) -> Array:
        return np.asarray(np.maximum(self.offered - self.target / constant, 0.0))

    def _reversed_message(self) -> str:
        return (
            f"The draws fit the {self.title} proposals that should have been rejected. "
            "Accept when u ≤ f(y)/(c·g(y))."
        )

    def _without_g_message(self) -> str:
        return (
            f"The draws fit {self.title} proposals accepted by f(y) alone. "
            "Divide by the proposal's density: f(y)/(c·g(y))."
        )

    def exact_faults(self, likeliest: bool) -> Iterator[Cause]:
        cost, title, chance = self.cost, self.title, self.ratio / self.tightest
        message = (
            f"The draws fit a sample in which rejected {title} proposals were kept. Store a proposal "
            "only when it is accepted."
        )
        plain = (
            f"The draws fit a plain {title} law. If that is your proposal, the rejected ones were kept: "
            "store a proposal only when it is accepted."
        )
        yield Cause("rejected_proposals_kept", plain, self._cdf(self.offered), cost)
        if likeliest:  # a rejected proposal replaced by the next without a test, which resembles many laws
            masses = (self.tightest - 1) * self.offered + self.target
            yield Cause("rejected_proposals_kept", message, self._cdf(masses), cost + GUESS)
        yield Cause("test_reversed", self._reversed_message(), self._cdf(self._reversed(self.tightest)), cost)
        if "uniform" not in title:
            yield Cause(
                "ratio_without_proposal",
                self._without_g_message(),
                self._cdf(self.offered * self.density),
                cost + PATTERN,
            )
        # The share of each cell in which the uniform behind the proposal passes the test too.
        passing = np.clip(chance - (np.cumsum(self.offered) - self.offered), 0, self.offered)
        message = f"The draws fit one uniform used both for the {title} proposal and for the test. Draw two."
        yield Cause("uniform_reused", message, self._cdf(passing), cost + PATTERN)

    def _fit(self, masses_at: Callable[[float], Array], starts: Array) -> tuple[float, Array]:
        (size,), below = fit_numbers(
            self.evidence, lambda t: self._cdf(masses_at(np.exp(t[0]))), np.log(starts)[:, None], 0.1
        )
        return float(np.exp(size)), below

    def fitted_faults(self) -> Iterator[Cause]:
        """Those in which the student's constant matters."""
        cost = self.cost + NUMBER + PATTERN
        constant, below = self._fit(
            lambda c: np.minimum(self.target, c * self.offered),
            self.tightest * np.array([0.1, 0.3, 0.55, 0.8]),
        )
        message = (
            f"The draws fit rejection from a {self.title} proposal with a constant of about {constant:.2g}, "
            "whose envelope cuts off the top of the density. The constant must reach the largest f(x)/g(x)."
        )
        yield Cause("envelope_too_low", message, below, cost, 1)
        constant, below = self._fit(self._reversed, self.tightest * np.array([1.1, 1.6, 3.0]))
        if constant < 5 * self.tightest:  # beyond that, the draws are all but the proposals themselves
            yield Cause("test_reversed", self._reversed_message(), below, cost, 1)


def _loop_in_a_box(law: Univariate, evidence: Evidence) -> list[Loop]:
    """Students often propose uniformly over a range that seems wide enough, which the draws give away."""
    margin = (evidence.most - evidence.least) / evidence.n
    ends = {"lower": max(evidence.least - margin, law.support[0]), "upper": evidence.most + margin}
    box = trial_law(catalogue.find("uniform"), ends)
    if not isinstance(box, Univariate) or np.diff(law.cdf(box.support))[0] < 0.9:
        return []
    return [Loop(law, box, "uniform", evidence, 2 * NUMBER + PATTERN + 2)]


def likely_loops(exercise: Exercise, evidence: Evidence) -> list[Loop]:
    law, loops = exercise.law, list[Loop]()
    if law.kind == "discrete" and not (law.whole_numbers and evidence.filled > 3):
        return loops
    tried: list[Univariate] = [law]
    usual = ({"distribution": name, "params": params} for name, params in _usual_proposals(law))
    for part in [*filter(None, [exercise.proposal]), *usual]:
        with suppress(InvalidRequest):
            proposal = build_part(part, "A proposal")
            # Another member of the law's own family is better told as a slip in the parameters.
            if proposal not in tried and type(proposal) is not type(law):
                tried.append(proposal)
                cost = SLIP - 1 if exercise.by_rejection else SLIP + 1
                loops.append(Loop(law, proposal, catalogue.find(part["distribution"]).name, evidence, cost))
    if law.kind == "continuous" and math.isinf(law.support[1] - law.support[0]):
        loops += _loop_in_a_box(law, evidence)
    return [loop for loop in loops if 1.01 < loop.tightest < 1000]

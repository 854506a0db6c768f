"""The shapes that a faulty rejection loop leaves: an envelope too low, or rejected proposals kept."""

import itertools
import math
from collections.abc import Iterator
from contextlib import suppress

import numpy as np
from scipy import special

from variates.arrays import Array
from variates.distributions import catalogue
from variates.distributions.continuous import Continuous
from variates.distributions.law import Note
from variates.distributions.rejection import Proposal
from variates.distributions.univariate import Univariate
from variates.errors import InvalidRequest
from variates.grading.observed import Observed

_STEPS = np.linspace(0.01, 1, 100)[:, None]
PLAUSIBLE = 1e-3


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


def rejection_fault(seen: Observed, named: Proposal | None) -> Note | None:
    """Each family of faults has one free number, which is fitted to the counts in the cells."""
    starts = seen.cells.merged(8 / seen.n)
    if starts.size < 4:
        return None
    counts, target = np.add.reduceat(seen.counts, starts), seen.cells.masses
    found: list[tuple[float, Note]] = []

    def weigh(candidates: Array) -> tuple[float, int]:
        shares = np.add.reduceat(candidates, starts, axis=1)
        expected = seen.n * shares / shares.sum(axis=1, keepdims=True)
        statistics = ((counts - expected) ** 2 / np.maximum(expected, 1.0)).sum(axis=1)
        return float(special.chdtrc(starts.size - 2, statistics.min())), int(np.argmin(statistics))

    for name, params in itertools.chain([named] if named else [], _usual_proposals(seen.law)):
        with suppress(InvalidRequest):
            proposal = catalogue.build_univariate(name, params, "A proposal")
            offered = np.diff(proposal.cdf(seen.cells.ends), prepend=0.0, append=1.0)
            tightest = np.max(target / np.maximum(offered, 1e-300))
            if not 1.01 < tightest < 1000:
                continue
            title = catalogue.find(name).name
            p_value, _ = weigh(_STEPS * offered + (1 - _STEPS) * target)
            message = (
                f"The draws fit a sample in which rejected {title} proposals were kept. Store a proposal "
                "only when it is accepted."
            )
            # With a constant near 0 every proposal is accepted too; the simpler story is told then.
            found.append((10 * p_value * (p_value > PLAUSIBLE), Note("rejected_proposals_kept", message)))
            constants = tightest * _STEPS**2
            p_value, best = weigh(np.minimum(target, constants * offered))
            message = (
                f"The draws fit rejection from a {title} proposal with a constant of about "
                f"{constants[best, 0]:.2g}, whose envelope cuts off the top of the density. The constant "
                "must reach the largest f(x)/g(x)."
            )
            found.append((p_value, Note("envelope_too_low", message)))
    # If the law itself fits the cells, the fault lies elsewhere.
    if not found or weigh(target[None, :])[0] > 0.1 * max(found)[0] or max(found)[0] <= PLAUSIBLE:
        return None
    return max(found)[1]

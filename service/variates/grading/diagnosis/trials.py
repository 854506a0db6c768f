"""Laws built only to be held against the draws, within a fixed allowance of work."""

import math
from contextlib import suppress

import numpy as np

from variates.arrays import Array, Json
from variates.distributions import catalogue
from variates.distributions.base.law import Distribution
from variates.distributions.base.univariate import Univariate
from variates.distributions.derived.placed import Placed
from variates.distributions.derived.truncated import truncate
from variates.errors import InvalidRequest
from variates.grading.diagnosis.evidence import Evidence, between
from variates.methods.tables import MassTable
from variates.runtime import work

# Work is counted, and not timed, so that a diagnosis is the same on any machine. The unit is one
# law with a closed CDF.
_ALLOWANCE = 900.0
_QUADRATURE = 60.0
_MASSES_PER_UNIT = 1000


def trial_law(family: type[Distribution], params: Json) -> Distribution | None:
    """None if the parameters are invalid. It is not cached, or a search would push out the laws in use."""
    work.checkpoint()
    with suppress(InvalidRequest):
        return catalogue.create_law(family, catalogue.canonical_params(family, params))
    return None


def within_window(law: Univariate, x: Array, lower: float, upper: float) -> Array:
    return between(law.cdf, law.sf, x, math.nextafter(lower, -math.inf), upper)


def _work_done(law: Univariate) -> float:
    table = vars(law.inner if isinstance(law, Placed) else law).get("table")
    own = 1.0 + law.setup_work
    if isinstance(table, MassTable):
        own += table.values.size / _MASSES_PER_UNIT
    elif table is not None:
        own += _QUADRATURE * max(law.pdf_nanoseconds / Univariate.pdf_nanoseconds, 1.0)
    return own + sum(_work_done(part) for _, part in law.components())


class Trials:
    def __init__(self, evidence: Evidence) -> None:
        self._evidence, self._left = evidence, _ALLOWANCE

    def cdf(
        self, family: type[Distribution], params: Json, window: tuple[float, float] | None = None
    ) -> Array:
        """At the evidence's edges. All NaN, which fits nothing, if the law is invalid or too costly."""
        x = self._evidence.edges
        law = trial_law(family, params) if self._left > 0 else None
        if isinstance(law, Univariate):
            try:
                if window and not law.is_proper:
                    self._left -= _QUADRATURE / 10
                    return truncate(law, *window)[0].cdf(x)
                if window:
                    return within_window(law, x, *window)
                if self._reaches_the_draws(law):
                    return law.cdf(x)
            except InvalidRequest:
                self._left -= _QUADRATURE
            finally:
                self._left -= _work_done(law)
        return np.full(x.shape, np.nan)

    def _reaches_the_draws(self, law: Univariate) -> bool:
        """Judged by the density, which needs no table."""
        evidence = self._evidence
        return bool(law.pdf(evidence.landmarks[1:4]).max() * np.ptp(evidence.edges) > 1e-3)

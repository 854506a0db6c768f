"""How an answer was made, told from how it moves when the random numbers are tampered with.

Nothing is read from the code. A comparison with the library's sampler leaves the answer where it was.
"""

from collections import Counter
from typing import NamedTuple

import numpy as np
from scipy import stats

from variates.arrays import Array
from variates.assignments.code.observing import Asking, Observed, arrays_of
from variates.assignments.code.standards import Drawn
from variates.contract import bodies
from variates.distributions import catalogue
from variates.grading.checks.findings import Check
from variates.scripts.process import Stopped
from variates.scripts.values import Chance

_QUANTILE = "quantile:"
_PROBED_N, _PROBED_DRAWS, _PROBED_FIGURES = 1200, 600, 3
_FEWEST_QUANTILES = 20  # fewer serve an interval or a bound
_FEWEST_FOR_A_FAMILY = 300
_JUMP = 0.15  # in rank. A nudge moves no draw this far, unless it is another draw.
_OUT_OF_STEP, _ONE_WAY = 0.2, 0.98


class Audited(NamedTuple):
    section: bodies.Audit
    checks: list[Check]
    doubt: str = ""
    note: str = ""


def _known(law: str) -> str:
    """The driver's word is the script's to forge, so it must not carry a message."""
    return law if law in catalogue.all_laws() else "quantile" if law.startswith(_QUANTILE) else "other"


class Auditor:
    def __init__(self, asking: Asking, observed: Observed) -> None:
        assert asking.standard
        self._asking, self._observed, self._standard = asking, observed, asking.standard
        self._is_repeated = len(observed.values) > 1
        self._reading = self._standard.readings(observed.values[0], self._is_repeated)[0]
        self._statements = asking.flow.statements
        self._drawn = observed.drawn
        if not asking.task.is_variable:
            self._drawn = sum((Counter(each.drawn) for each in self._statements), observed.drawn)
        is_one_draw = self._is_repeated and isinstance(self._standard, Drawn)
        is_sample = self._standard.makes_draws and self._reading.array.ndim and not is_one_draw
        self._draws = len(self._reading.array) if is_sample else 1
        self._base: Array | None = None

    def _answer(self, chance: Chance) -> Array | None:
        """Made afresh, under the same seeds each time."""
        asking, observed = self._asking, self._observed
        is_small = self._standard.makes_draws and self._draws == 1
        times = min(len(observed.values), _PROBED_DRAWS if is_small else _PROBED_FIGURES)
        given = asking.given(min(observed.n, _PROBED_N)) if observed.n and self._draws > 1 else observed.given
        chance = chance._replace(salt=int(self._is_repeated))
        try:
            asking.script.again(self._statements, chance, in_step=True)
        except Stopped:
            return None
        found = asking.evaluate(given, range(times), chance)
        arrays = (
            None
            if found.trouble
            else arrays_of(self._standard, found.values, self._reading, self._is_repeated)
        )
        return np.concatenate([each.ravel() for each in arrays]) if arrays else None

    def _as_it_was(self) -> Array | None:
        if self._base is None and (base := self._answer(Chance())) is not None:
            self._base = base
        elif self._base is None and self._statements is not self._asking.script.statements:
            self._statements = self._asking.script.statements  # it needs one that we did not see it use
            return self._as_it_was()
        return self._base

    def _moves(self, laws: list[str]) -> bool | None:
        if (base := self._as_it_was()) is None or (
            other := self._answer(Chance(shifted=tuple(laws)))
        ) is None:
            return None
        return base.tolist() != other.tolist() and not (base.dtype != object and np.isnan(base).any())

    def audit(self, tells_family: bool) -> Audited:
        task, draws = self._asking.task, max(self._draws * len(self._observed.values), 1)
        many = max(draws / 2, _FEWEST_QUANTILES)
        laws = [law for law, n in self._drawn.items() if n >= (many if law.startswith(_QUANTILE) else 1)]
        barred = [law for law in laws if self._is_barred(law)]
        culprits = self._culprits(barred)
        used = [law for law in laws if law not in barred or culprits is None or law in culprits]
        made_it = {_known(law) for law in used}
        per_draw = sum(self._observed.drawn[law] for law in used if ":" not in law) / draws
        family = self._family(per_draw, made_it) if tells_family and self._standard.makes_draws else None
        section: bodies.Audit = {
            "samplers": sorted(made_it),
            "uniforms_per_draw": float(f"{per_draw:.4g}") if self._standard.makes_draws else None,
            "family": family,
        }
        audited = Audited(section, [])
        if task.allowed is not None:
            audited = self._of_samplers(audited, culprits, per_draw)
        return _of_family(audited, task.fields.family) if task.fields.family and tells_family else audited

    def _is_barred(self, law: str) -> bool:
        allowed = self._asking.task.allowed
        if allowed is None or law == "unseen":
            return False
        return law.removeprefix(_QUANTILE) not in allowed and not (":" in law and "quantile" in allowed)

    def _culprits(self, barred: list[str]) -> list[str] | None:
        """None if that cannot be told."""
        if not barred or (moves := self._moves(barred)) is False:
            return []
        if moves is None or self._moves([]) is not False:  # it may move by itself
            return None
        return barred if len(barred) == 1 else [law for law in barred[:8] if self._moves([law])] or barred

    def _of_samplers(self, audited: Audited, culprits: list[str] | None, per_draw: float) -> Audited:
        if culprits:
            used = sorted({_known(law).replace("_", " ") for law in culprits if ":" not in law})
            sources = [f"{name} sampler" for name in used] + ["quantile function"] * (
                ":" in "".join(culprits)
            )
            allowed = ", ".join(sorted(self._asking.task.fields.allow or ())) or "none"
            message = (
                f"The answer comes from the library's {' and '.join(sources)}. It may use only: {allowed}."
            )
            return audited._replace(checks=[Check("allow", False, message)])
        if culprits is None:
            return audited._replace(
                doubt="It calls a sampler that is not allowed, and we could not tell what for."
            )
        if self._standard.makes_draws and (self._drawn["unseen"] or per_draw < 0.1):
            doubt = "Its randomness may be from a package, a file or a generator of its own."
            return audited._replace(doubt=doubt)
        return audited._replace(checks=[Check("allow", True, "The answer comes only from what is allowed.")])

    def _family(self, per_draw: float, samplers: set[str]) -> bodies.Family | None:
        """Every continuous random number is shrunk a little.

        Inversion then moves each draw one way, and a transform moves each a little. Rejection accepts a few
        other proposals, so that the later draws change places.
        """
        if (
            self._draws * len(self._observed.values) < _FEWEST_FOR_A_FAMILY
            or not samplers
            or self._reading.array.ndim > 1
        ):
            return None
        base, nudged = self._as_it_was(), self._answer(Chance(is_nudged=True))
        if base is None or nudged is None or base.dtype == object or nudged.dtype == object:
            return None
        if not np.isfinite([base.sum(), nudged.sum()]).all() or not np.ptp(base):
            return None
        ranks = stats.rankdata(base) / base.size
        if abs(np.corrcoef(ranks[1:], ranks[:-1])[0, 1]) > 0.3:  # a chain, or sorted draws
            return None
        is_continuous = np.unique(base).size > 0.99 * base.size
        if base.size != nudged.size:
            return "rejection"
        moved = np.sign(nudged - base)[nudged != base]
        if moved.size and samplers <= {"uniform", "quantile"} and abs(per_draw - 1) < 1e-9:
            return "inverse" if abs(moved.mean()) >= _ONE_WAY else None
        jumps = np.mean(np.abs(stats.rankdata(nudged) / base.size - ranks) > _JUMP)
        if not is_continuous or not moved.size:
            return None
        if jumps > _OUT_OF_STEP:
            return "rejection"
        return "transform" if not jumps and moved.size > 0.9 * base.size else None


def _of_family(audited: Audited, asked: bodies.Family) -> Audited:
    found = audited.section["family"]
    if found is None:
        return audited._replace(
            note=f"That the method is of the family '{asked}' was not checked: we could not tell."
        )
    if found == asked or (asked, found) == ("transform", "inverse"):
        return audited._replace(
            checks=[*audited.checks, Check("family", True, f"It behaves as '{asked}' does.")]
        )
    message = f"The exercise asks for a method of the family '{asked}', and this behaves as '{found}' does."
    # An inversion may take an exponential for its uniform, and a transform may start from a rejection.
    is_sure = "rejection" in (asked, found) and asked != "transform"
    checks = [*audited.checks, Check("family", False, message)]
    return audited._replace(checks=checks, doubt=audited.doubt or ("" if is_sure else message))

"""Setting up `accept_reject`: choosing a proposal, and finding or verifying the constant."""

import math
from collections.abc import Iterator
from typing import TypeAlias

import numpy as np

from variates.arrays import ArrayFunction, Json
from variates.caching import SETUP
from variates.distributions import catalogue
from variates.distributions.continuous import Continuous
from variates.distributions.envelope import EnvelopeSearch, log_ratio, special_points
from variates.distributions.law import require
from variates.distributions.summing import MOST_LISTED
from variates.distributions.univariate import Univariate
from variates.errors import InvalidRequest, within
from variates.methods.accept_reject import AcceptReject
from variates.methods.sampler import Map

Proposal: TypeAlias = tuple[str, Json]
_GOOD_ENOUGH = math.log(20)


def accept_reject(target: Univariate, proposal: Proposal | None, constant: float | None) -> AcceptReject:
    classroom = target.classroom_envelope() if isinstance(target, Continuous) else None
    if proposal is None and isinstance(target, Continuous):
        proposal = target.default_proposal()
    if proposal is None:
        proposal = SETUP.get((target, "proposal"), lambda: _choose_proposal(target))
    name, law = catalogue.find(proposal[0]).name, _build_proposal(target, proposal)
    if classroom and (name, law.params) != (classroom.distribution, classroom.params):
        classroom = None
    if classroom:
        tightest, binds_at = classroom.constant, classroom.binds_at
    else:
        log_constant, binds_at = SETUP.get((target, law), lambda: _search(target).find(law))
        tightest = float(f"{np.exp(log_constant + target.typed_log_mass):.14g}")
        require(0 < tightest < math.inf, "needs a density whose total fits in a double; rescale the formula")
    if constant is not None and constant < tightest * (1 - 1e-9):
        raise InvalidRequest(
            f"With a constant of {constant:.10g} the envelope dips below the density, and the draws would be "
            f"wrong. It needs at least {tightest:.10g}, at x = {binds_at:.6g}. Raise it, or leave it out.",
            field="constant",
            code="envelope_too_low",
        )
    constant = constant or tightest
    log_scale = math.log(constant) - target.typed_log_mass
    ratio: ArrayFunction
    if classroom:
        ratio = Map(classroom.ratio, *classroom.constants, tightest / constant)
    else:
        ratio = lambda y: np.exp(log_ratio(target, law, y) - log_scale)  # noqa: E731
    rate = min(max(math.exp(-log_scale), 1e-100), 1.0)
    description = {
        "proposal": {"distribution": name, "params": law.params},
        "constant": constant,
        "tightest_constant": tightest,
        "binds_at": binds_at,
        "expected_acceptance_rate": rate,
    }
    each = 40 if classroom else law.inversion.extra_nanoseconds + target.pdf_nanoseconds + law.pdf_nanoseconds
    return AcceptReject(law.quantile, ratio, description).costing(2 / rate, each / rate)


def _search(target: Univariate) -> EnvelopeSearch:
    if isinstance(target, Continuous):
        require(
            target.lost_to_rounding < 1e-4,
            "cannot weigh the mass that lies closer to a pole than doubles reach",
        )
    return EnvelopeSearch(target)


def _build_proposal(target: Univariate, proposal: Proposal) -> Univariate:
    with within("proposal"):
        law = catalogue.as_univariate(catalogue.build(*proposal), "A proposal")
        if law.kind != target.kind:
            raise InvalidRequest(
                f"The target is {target.kind}, and this proposal is not. Choose a {target.kind} one."
            )
        law.check_drawable()
        return law


def _choose_proposal(target: Univariate) -> Proposal:
    search = _search(target)
    best: tuple[float, Proposal] | None = None
    failure: InvalidRequest | None = None
    for candidate in _candidates(target):
        try:
            log_constant = search.find(_build_proposal(target, candidate)).log_constant
        except InvalidRequest as error:
            failure = failure or error
            continue
        if best is None or log_constant < best[0]:
            best = log_constant, candidate
        if log_constant < _GOOD_ENOUGH:
            break
    if best is None:
        assert failure is not None
        raise failure
    return best[1]


def _candidates(target: Univariate) -> Iterator[Proposal]:
    """The textbook choices first. The last is shaped to the target's own poles and tails."""
    lower, upper = target.support
    if target.kind == "discrete":
        if target.whole_numbers and upper - lower < MOST_LISTED:
            yield "discrete_uniform", {"lower": lower, "upper": upper}
        if (atoms := target.atoms()) is not None:
            yield "categorical", {"probs": [1 / atoms.size] * atoms.size, "values": atoms.tolist()}
        return
    q1, median, q3 = target.quartiles
    spread = _short(q3 / 2 - q1 / 2) or 1.0
    centre = _rounded(median, spread)
    if math.isfinite(lower) and math.isfinite(upper):
        yield "uniform", {"lower": lower, "upper": upper}
    elif lower == 0 and math.isinf(min(target.tail_indices)) and 0 < target.moments.mean < math.inf:
        yield "exponential", {"scale": _short(target.moments.mean)}
    yield "cauchy", {"location": centre, "scale": spread}
    yield "custom", _shaped_to(target, centre, spread)


def _shaped_to(target: Univariate, centre: float, spread: float) -> Json:
    power = f"{1 + 0.9 * min(*target.tail_indices, 1.0):.3g}"
    terms = [f"(1+abs((x-({centre!r}))/{spread!r}))^-{power}"]
    # A bump on each eighth of the mass, for modes that lie far apart.
    middles = target.quantile((np.arange(8) + 0.5) / 8)
    for middle, width in zip(middles.tolist(), (1 / (8 * target.pdf(middles))).tolist(), strict=True):
        if 1e-12 * max(abs(middle), spread) < width < spread / 20:
            place, height = _rounded(middle, width), _short(spread / width / 8)
            terms.append(f"{height!r}*(1+abs((x-({place!r}))/{_short(width)!r}))^-2")
    for pole in special_points(target).tolist():
        if target.log_pdf(pole) == np.inf:
            distances = max(2**20 * math.ulp(pole), 1e-250) * np.array([1.0, 1024.0])
            sides = [target.log_pdf(pole + side * distances) for side in (1, -1)]
            slope = np.fmin(*((logs[1] - logs[0]) / math.log(1024) for logs in sides))
            gap = f"abs((x-({pole!r}))/{spread!r})"
            terms.append(f"{gap}^({0.9 * (1 + slope) - 1:.6g})*exp(-{gap})")
    bounds = dict(zip(("lower", "upper"), target.support, strict=True))
    return {"pdf": " + ".join(terms)} | {name: end for name, end in bounds.items() if math.isfinite(end)}


def _rounded(x: float, scale: float) -> float:
    return round(x, 2 - math.floor(math.log10(scale)))


def _short(x: float) -> float:
    """Three digits: easier to read, and the same on machines whose last digits differ."""
    return float(f"{x:.3g}")

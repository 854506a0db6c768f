"""Setting up `accept_reject`: choosing a proposal, and finding or verifying the constant."""

import math
import time
from collections.abc import Iterable, Iterator
from typing import TypeAlias

import numpy as np

from variates.arrays import ArrayFunction, Json
from variates.distributions.base.continuous import Continuous
from variates.distributions.base.law import Unsuitable, require
from variates.distributions.base.mass_totals import MOST_LISTED
from variates.distributions.base.univariate import Univariate
from variates.distributions.parts import build_part, canonical_part
from variates.distributions.rejection.envelope import EnvelopeSearch, NoEnvelope, is_listable, log_ratio
from variates.distributions.rejection.search import special_points
from variates.errors import InvalidRequest, TooCostly, within
from variates.methods.accept_reject import POOR_RATE, AcceptReject
from variates.methods.sampler import Map
from variates.runtime import work
from variates.runtime.caching import SETUP

Proposal: TypeAlias = tuple[str, Json]
_GOOD_ENOUGH = math.log(20)
# Stored requests keep their envelope, however poor. Past this constant, not one draw was ever made.
_HOPELESS = math.log(5e9)
_TIMED_PROPOSALS = 2048


class Enveloped(AcceptReject):
    """It also knows its proposal as a law, and the log of the constant over the normalised density."""

    proposal: Univariate
    log_scale: float


def accept_reject(target: Univariate, proposal: Json | None, constant: float | None) -> Enveloped:
    require(target.kind != "mixed", "needs a density or a mass function, and this law has a part of each")
    classroom = target.classroom_envelope() if isinstance(target, Continuous) else None
    if proposal is None:
        usual = target.default_proposal() if isinstance(target, Continuous) else None
        proposal = _as_part(usual or SETUP.get((target, "proposal"), lambda: _choose_proposal(target)))
    law, proposal = _build_proposal(target, proposal), canonical_part(proposal)
    if classroom and proposal != _as_part((classroom.distribution, classroom.params)):
        classroom = None
    if classroom:
        tightest, binds_at = classroom.constant, classroom.binds_at
        log_tightest = math.log(tightest)
    else:
        log_constant, binds_at = SETUP.get((target, law), lambda: _search(target).find(law))
        log_tightest = log_constant + target.typed_log_mass
        tightest = float(f"{np.exp(log_tightest):.14g}")
    # The constant is in the units of the formula as typed, whose size may lie outside the doubles.
    fits = log_tightest - 1e-7 < np.log(tightest) < math.inf
    if constant is not None and (
        constant < tightest * (1 - 1e-9) if fits else np.log(constant) < log_tightest
    ):
        needed = f"{tightest:.10g}" if fits else f"exp({log_tightest:.10g})"
        raise InvalidRequest(
            f"With a constant of {constant:.10g} the envelope dips below the density, and the draws would be "
            f"wrong. It needs at least {needed}, at x = {binds_at:.6g}. Raise it, or leave it out.",
            field="constant",
            code="envelope_too_low",
        )
    constant = constant or (tightest if fits else None)
    log_scale = (math.log(constant) if constant else log_tightest) - target.typed_log_mass
    rate = min(max(math.exp(-log_scale), 1e-100), 1.0)
    ratio: ArrayFunction = lambda y: np.exp(log_ratio(target, law, y) - log_scale)  # noqa: E731
    each = target.pdf_nanoseconds + law.pdf_nanoseconds
    if classroom and constant:
        ratio, each = Map(classroom.ratio, *classroom.constants, tightest / constant), 40.0
    elif rate < POOR_RATE and target.whole_numbers and law.whole_numbers:
        ratio, each = SETUP.get((target, law, log_scale), lambda: _tabulated(target, ratio)), 20.0
    description = {
        "proposal": proposal,
        "constant": constant,
        "tightest_constant": tightest if fits else None,
        "binds_at": binds_at,
        "expected_acceptance_rate": rate,
    } | ({} if constant else {"log_constant": log_tightest})
    sampler, each = Enveloped(law.quantile, ratio, description), each + law.inversion.extra_nanoseconds
    sampler.proposal, sampler.log_scale = law, log_scale
    if rate < POOR_RATE:  # a wrong guess of the cost would be multiplied, and found out at the deadline
        each = max(each, SETUP.get((target, law, "cost"), lambda: _timed(sampler)))
    return sampler.costing(2 / rate, each / rate)


def _tabulated(target: Univariate, ratio: ArrayFunction) -> ArrayFunction:
    """The same ratios by look-up, since a poor envelope asks for each of them many times."""
    lower, upper = target.support
    if upper - lower >= MOST_LISTED:
        return ratio
    table = np.pad(work.in_blocks(ratio, np.arange(lower, upper + 1)), 1)
    SETUP.add_weight(table.nbytes)
    return lambda y: table[np.clip(y - (lower - 1), 0, table.size - 1).astype(np.intp)]


def _timed(sampler: AcceptReject) -> float:
    """The nanoseconds that one proposal takes."""
    work.heavy()
    uniforms, times = np.random.default_rng(0).random(2 * _TIMED_PROPOSALS), []
    for _ in range(3):
        started = time.thread_time_ns()
        sampler.examine(uniforms)
        times.append(time.thread_time_ns() - started)
    return min(times) / _TIMED_PROPOSALS


def _search(target: Univariate) -> EnvelopeSearch:
    if isinstance(target, Continuous):
        require(
            target.lost_to_rounding < 1e-4,
            "cannot weigh the mass that lies closer to a pole than doubles reach",
        )
    return EnvelopeSearch(target)


def _as_part(proposal: Proposal) -> Json:
    return {"distribution": proposal[0], "params": proposal[1]}


def _build_proposal(target: Univariate, proposal: Json) -> Univariate:
    with within("proposal"):
        law = build_part(proposal, "A proposal")
        if law.kind != target.kind:
            raise InvalidRequest(
                f"The target is {target.kind}, and this proposal is not. Choose a {target.kind} one."
            )
        law.check_drawable()
        return law


def _choose_proposal(target: Univariate) -> Proposal:
    if target.kind == "discrete" and math.isfinite(target.support[1] - target.support[0]):
        require(is_listable(target), f"needs a 'proposal' for a discrete law of over {MOST_LISTED} values")
    search = _search(target)
    log_constant, best = _best(search, target, _candidates(target))
    if log_constant > _HOPELESS and target.kind == "continuous":
        log_constant, best = _best(search, target, [("custom", _across_decades(target))])
    if best is None or log_constant > _HOPELESS:
        raise Unsuitable(
            "found no envelope that fits this density, and needs one under 'proposal'", code=NoEnvelope.code
        )
    return best


def _best(
    search: EnvelopeSearch, target: Univariate, candidates: Iterable[Proposal]
) -> tuple[float, Proposal | None]:
    least, best = math.inf, None
    for candidate in candidates:
        try:
            log_constant = search.find(_build_proposal(target, _as_part(candidate))).log_constant
        except TooCostly:
            raise
        except InvalidRequest:
            continue
        if log_constant < least:
            least, best = log_constant, candidate
        if log_constant < _GOOD_ENOUGH:
            break
    return least, best


def _candidates(target: Univariate) -> Iterator[Proposal]:
    """The textbook choices first. The last is shaped to the target's own poles and tails."""
    lower, upper = target.support
    if target.kind == "discrete":
        if target.whole_numbers and upper - lower < MOST_LISTED:
            yield "discrete_uniform", {"lower": lower, "upper": upper}
        if (atoms := target.atoms()) is not None:
            yield "categorical", {"probs": [1 / atoms.size] * atoms.size, "values": atoms.tolist()}
        if not is_listable(target):
            yield from _endless_candidates(target)
        return
    centre, spread = _centre_and_spread(target)
    if math.isfinite(lower) and math.isfinite(upper):
        yield "uniform", {"lower": lower, "upper": upper}
    elif lower == 0 and math.isinf(min(target.tail_indices)) and 0 < target.moments.mean < math.inf:
        yield "exponential", {"scale": _short(target.moments.mean)}
    yield "cauchy", {"location": centre, "scale": spread}
    yield "custom", _shaped_to(target, centre, spread)


def _endless_candidates(target: Univariate) -> Iterator[Proposal]:
    """For a law on unboundedly many integers."""
    if target.support[0] >= 0 and 0 < (mean := target.moments.mean) < math.inf:
        yield "geometric", {"p": _short(1 / (1 + mean))}
    centre, spread = _centre_and_spread(target)
    yield "custom", {"pmf": _heavy_bump(target, "k", centre, spread)} | _finite_bounds(target)


def _heavy_bump(target: Univariate, variable: str, centre: float, spread: float) -> str:
    power = f"{1 + 0.9 * min(*target.tail_indices, 1.0):.3g}"
    return f"(1+abs(({variable}-({centre!r}))/{spread!r}))^-{power}"


def _finite_bounds(target: Univariate) -> Json:
    ends = zip(("lower", "upper"), target.support, strict=True)
    return {name: end for name, end in ends if math.isfinite(end)}


def _centre_and_spread(target: Univariate) -> tuple[float, float]:
    q1, median, q3 = target.quartiles
    spread = _short(q3 / 2 - q1 / 2) or 1.0
    return _rounded(median, spread), spread


def _across_decades(target: Univariate) -> Json:
    """For mass that is spread over many powers of ten: one more term, which gives each of them as much."""
    centre, spread = _centre_and_spread(target)
    params = _shaped_to(target, centre, spread)
    end = next((0.0 if 0 < x < 1e-9 * spread else x for x in target.support if math.isfinite(x)), 0.0)
    reach = np.abs(np.append(target.quantile([1e-15, 1 - 1e-15]), target.moments.mean) - end)
    reach = reach[np.isfinite(reach)]
    near, far = _short(max(reach.min(), 1e-280, 1024 * math.ulp(end))), _short(min(100 * reach.max(), 1e280))
    gap = f"abs(x-({end!r}))"
    return params | {"pdf": f"{params['pdf']} + {spread!r}/({gap}+{near!r})/(1+{gap}/{far!r})"}


def _shaped_to(target: Univariate, centre: float, spread: float) -> Json:
    terms = [_heavy_bump(target, "x", centre, spread)]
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
    return {"pdf": " + ".join(terms)} | _finite_bounds(target)


def _rounded(x: float, scale: float) -> float:
    return round(x, 2 - math.floor(math.log10(scale)))


def _short(x: float) -> float:
    """Three digits: easier to read, and the same on machines whose last digits differ."""
    return float(f"{x:.3g}")

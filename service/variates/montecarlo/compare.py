"""Whether two samples come from one law."""

from typing import Any, NamedTuple

import numpy as np
from scipy import special

from variates.analysis.chains import looks_dependent
from variates.analysis.fit import SMALLEST_EXPECTED, counter_of
from variates.analysis.shape import qq_ranks
from variates.analysis.summary import sample_quantile, summarise_sorted
from variates.arrays import Array, Json
from variates.contract import bodies
from variates.contract.requests import CompareRequest, GivenDraws, SampleRequest, SimulateRequest
from variates.contract.validation import validate
from variates.distributions import catalogue
from variates.distributions.base.law import Note
from variates.distributions.parameters.lists import are_whole
from variates.errors import InvalidRequest, within
from variates.recipes.simulate import Simulation
from variates.runtime import work
from variates.runtime.lock import load
from variates.sampling.job import Job, check_held
from variates.sampling.respond import notes_section


class Drawn(NamedTuple):
    ordered: Array
    request: Json  # canonical
    is_chain: bool = False


def sorted_sample(side: Any) -> Drawn:
    """From a sampling request, a recipe, or from `{draws}`."""
    if isinstance(side, dict) and "draws" in side:
        draws = np.array(validate(GivenDraws, side).draws, float)
        check_held(draws.size)
        work.expect(4e-7 * draws.size, 90 * draws.size, field="draws")
        return Drawn(np.sort(draws), {"draws": draws})
    if isinstance(side, dict) and "code" in side:
        made = Simulation(validate(SimulateRequest, side))
        if made.draws[0].size > 1 or made.labels:
            raise InvalidRequest(
                "A comparison needs single numbers. Take one column of the result.", field="result"
            )
        work.expect(4e-7 * made.draws.size, 48 * made.draws.size)
        return Drawn(np.sort(made.draws.astype(float).ravel()), made.canonical, looks_dependent(made.draws))
    job = Job(validate(SampleRequest, side))
    catalogue.as_univariate(job.law, "A comparison")
    check_held(job.n)
    job.admit(2e-7 * job.n, 48 * job.n)
    run = job.start()
    ordered = np.sort(run.draw(job.n).astype(float, copy=False))
    job.record(run)
    return Drawn(ordered, job.canonical())


def paired_quantiles(a: Array, b: Array) -> Json:
    """At the ranks of the smaller sample, as R's qqplot does."""
    n = min(a.size, b.size)
    shares = qq_ranks(n) / (n - 1) if n > 1 else np.array([0.5])
    quantiles = {name: [sample_quantile(side, p) for p in shares] for name, side in (("a", a), ("b", b))}
    return quantiles | {"probabilities": shares}


def compare(request: CompareRequest) -> bodies.TwoSamples:
    work.heavy()
    with within("a"):
        a = sorted_sample(request.a)
    with within("b"):
        b = sorted_sample(request.b)
    counted = are_whole(a.ordered) and are_whole(b.ordered)
    fit = (_chi_square if counted else _kolmogorov_smirnov)(a.ordered, b.ordered)
    notes = [] if fit else [Note("no_fit", "There are too few draws, or too few values, for a test of fit.")]
    if any(side.request.get("design", "chain" * side.is_chain) == "chain" for side in (a, b)):
        message = "A sample's draws depend on one another, and a test of fit would assume otherwise."
        fit, notes = None, [Note("dependent_draws", message)]
    origins = [[side.request.get(key) for key in ("seed", "generator", "stream")] for side in (a, b)]
    if origins[0] == origins[1] and "seed" in a.request:
        message = "Both samples come from the same uniforms, and the test assumes otherwise. Change one seed."
        notes.append(Note("shared_uniforms", message))
    return {
        "request": {"a": a.request, "b": b.request},
        "notes": notes_section(notes),
        "summary": {"a": summarise_sorted(a.ordered), "b": summarise_sorted(b.ordered)},
        "fit": fit,
        "qq": paired_quantiles(a.ordered, b.ordered),
    }


def _kolmogorov_smirnov(a: Array, b: Array) -> Json | None:
    if min(a.size, b.size) < 2:
        return None
    result = load("scipy.stats").ks_2samp(a, b)
    return {
        "test": "kolmogorov_smirnov",
        "statistic": float(result.statistic),
        "p_value": float(result.pvalue),
    }


def _chi_square(a: Array, b: Array) -> Json | None:
    """The test of homogeneity, with cells pooled until the smaller sample expects five in each."""
    total, sizes = a.size + b.size, np.array([[a.size], [b.size]])
    least = SMALLEST_EXPECTED * total / min(a.size, b.size)
    ends = np.unique(np.concatenate([side[:: side.size // 100 + 1] for side in (a, b)]))
    reached = np.array([counter_of(side)(ends) for side in (a, b)])
    kept = [np.zeros(2)]
    for counts in reached.T:
        if counts.sum() - kept[-1].sum() >= least and total - counts.sum() >= least:
            kept.append(counts)
    if len(kept) == 1:
        return None
    observed = np.diff(np.hstack([np.transpose(kept), sizes]))
    expected = sizes * observed.sum(axis=0) / total
    statistic, freedom = float(((observed - expected) ** 2 / expected).sum()), len(kept) - 1
    p_value = float(special.chdtrc(freedom, statistic))
    return {"test": "chi_square", "statistic": statistic, "p_value": p_value, "degrees_of_freedom": freedom}

"""The answer to a request for laws that fit some data."""

import numpy as np

from variates.arrays import Json
from variates.contract import bodies
from variates.contract.requests import FitFileRequest, FitRequest, GradeFileRequest
from variates.contract.validation import validate
from variates.distributions import catalogue
from variates.distributions.base.law import Note
from variates.encoding.law_text import law_text
from variates.errors import InvalidRequest, within
from variates.fitting.candidates import Candidate, read_candidate, usual_candidates
from variates.fitting.goodness import goodness_of
from variates.fitting.likelihood import Likelihood, Observations
from variates.fitting.maximum import maximum_of, standard_errors
from variates.grading.files.reading import read_file
from variates.runtime import work
from variates.sampling.respond import notes_section

_FEWEST, _POOR = 3, 0.01
_EVALUATIONS = 500  # of a likelihood, roughly


def _observations(request: FitRequest) -> Observations:
    data = np.array(request.data, float)
    censored = np.zeros(data.size, bool) if request.censored is None else np.array(request.censored, bool)
    if censored.size != data.size:
        raise InvalidRequest(
            f"'censored' has {censored.size:,} entries, for {data.size:,} values. Give one for each.",
            field="censored",
        )
    if (count := np.count_nonzero(~censored)) < _FEWEST:
        raise InvalidRequest(
            f"A fit needs {_FEWEST} values that are not censored, and there are {count}. Give more.",
            field="data",
        )
    if not 1e-100 < np.ptp(data) < 1e100:
        problem = (
            "are all equal, so no law with a spread fits them. Give data that vary"
            if not np.ptp(data)
            else "are too large or too small. Change their unit"
        )
        raise InvalidRequest(f"The data {problem}.", field="data")
    return Observations.of(data, censored)


def _fitted(candidate: Candidate, data: Observations, notes: list[Note]) -> Json | None:
    name, likelihood = candidate.family.name, Likelihood(*candidate, data)
    if len(likelihood.free) >= data.exact.counts.sum():
        notes.append(
            Note(
                "not_fitted", f"{name} has {len(likelihood.free)} parameters to find, which needs more data."
            )
        )
        return None
    if (top := maximum_of(likelihood)) is None:
        reach = f"{data.everything[0]:.6g} to {data.everything[-1]:.6g}"
        notes.append(
            Note(
                "not_fitted",
                f"No {name} law can give these data, which run from {reach}: some lie outside its "
                f"support, or on its edge.",
            )
        )
        return None
    params = catalogue.canonical_params(candidate.family, likelihood.params(top.point))
    errors = standard_errors(likelihood, top) if top.has_converged else None
    if not top.has_converged:
        notes.append(
            Note(
                "not_converged",
                f"The fit of {name} did not converge: its likelihood was still rising. Fix a parameter, "
                f"or choose another law.",
            )
        )
    elif errors is None:
        notes.append(
            Note(
                "no_standard_errors",
                f"The best {name} lies at an edge of its support or of a parameter's range, so it has no "
                f"standard errors.",
            )
        )
    law = {"distribution": name, "params": params}
    return law | {
        "text": law_text(law),
        "standard_errors": errors,
        "log_likelihood": top.log_likelihood,
        "aic": 2 * len(likelihood.free) - 2 * top.log_likelihood,
        "converged": top.has_converged,
        "fit": goodness_of(likelihood, top.point),
    }


def _verdict(fits: list[Json], data: Observations) -> list[Note]:
    notes, p_values = [], [each["fit"]["p_value"] for each in fits if each["fit"]]
    if not p_values:
        notes.append(Note("no_fit", "These data allow no test of fit, so the laws are only ranked."))
    elif max(p_values) < _POOR:
        rounded = " Ties from rounding can cause that too." * bool(
            data.exact.values.size < data.exact.counts.sum() / 2
        )
        notes.append(
            Note(
                "none_fits",
                f"None of these laws fits: every p-value is below {_POOR}.{rounded} Try others, or draw "
                f"from 'kde' or 'empirical'.",
            )
        )
    return notes


def fit(request: FitRequest) -> bodies.Fits:
    work.heavy()
    data, candidates = _observations(request), []
    texts = request.candidates or usual_candidates(data.everything)
    for place, text in enumerate(texts):
        with within(f"candidates.{place}"):
            candidates.append(read_candidate(text))
    distinct = data.exact.values.size + data.censored.values.size
    work.expect(
        len(texts) * _EVALUATIONS * (1e-4 + 4e-8 * distinct), 200 * data.everything.size, field="data"
    )
    fits, notes = list[Json](), list[Note]()
    for place, candidate in enumerate(candidates):
        with within(f"candidates.{place}"), np.errstate(all="ignore"):
            fits += filter(None, [_fitted(candidate, data, notes)])
    if not fits:
        raise InvalidRequest(
            f"{' '.join(note.message for note in notes[:3])} Name other 'candidates'.",
            field="candidates",
            code="nothing_fitted",
        )
    if len({each.family.kind for each in candidates}) > 1:
        notes.append(
            Note(
                "mixed_candidates",
                "A density and a mass are not on one scale, so AIC ranks a discrete law against a "
                "continuous one only roughly.",
            )
        )
    fits.sort(key=lambda each: (not each["converged"], each["aic"]))
    canonical = request.model_dump(exclude_none=True) | {"candidates": texts}
    return {"request": canonical, "notes": notes_section([*_verdict(fits, data), *notes]), "fits": fits}


def fit_file(request: FitFileRequest, content: bytes) -> bodies.Fits:
    """The file is read as the grader reads one, for a law that allows any number."""
    options = GradeFileRequest(distribution="cauchy", **request.model_dump(exclude={"candidates"}))
    data, notes = read_file(content, catalogue.build("cauchy", {}), options)
    result = fit(validate(FitRequest, {"data": data.tolist(), "candidates": request.candidates}))
    return result | {"notes": [*notes_section(notes), *result["notes"]]}

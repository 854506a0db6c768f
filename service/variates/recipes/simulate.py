"""A recipe's draws, with a sample's report beside them."""

import hashlib

import numpy as np

from variates.analysis.chains import allow_for_dependence, looks_dependent
from variates.analysis.report import Report
from variates.arrays import Array
from variates.contract import bodies
from variates.contract.requests import RecipeRequest, SimulateRequest
from variates.distributions.base.law import Distribution, Note
from variates.distributions.base.univariate import Univariate
from variates.distributions.native import library_notes
from variates.errors import InvalidRequest, quoted, within
from variates.recipes.run import Recipe
from variates.runtime import work
from variates.sampling.formats import DrawStream
from variates.sampling.job import labelled
from variates.sampling.origins import canonical_origin, origin_of_draws
from variates.sampling.plan import canonical_law, law_of, reading_of
from variates.sampling.respond import canonical_sections, notes_section


class Simulation:
    matrix_side = 0  # a recipe's draws are shown as it made them

    def __init__(self, request: RecipeRequest) -> None:
        with within("target"):
            self.law = law_of(request.target) if request.target else None
        origin = origin_of_draws(request)
        outcome = Recipe(request, request.n).run(origin)
        self.draws, self.labels, self.uniforms_used = outcome.draws, outcome.labels, outcome.uniforms_used
        self.notes = outcome.notes + (library_notes(origin.generator) if self.uniforms_used is None else [])
        if origin.supplied is not None and (self.uniforms_used or 0) > origin.supplied.size - origin.skip:
            raise InvalidRequest(
                f"The code needs more than these {origin.supplied.size} uniforms. Supply more.",
                field="uniforms",
                code="too_few_uniforms",
            )
        given = request.model_dump(include={"code", "result", "n", "constants", "design"}, exclude_none=True)
        self.canonical = given | canonical_origin(origin)
        if request.target and self.law:
            self.canonical["target"] = canonical_law(request.target)
            self._match(self.law)
        self.facts = {"distribution": "recipe", "method": "recipe", "family": "recipe", "n": len(self.draws)}
        self.facts |= {key: self.canonical.get(key) for key in ("generator", "seed")}
        work.record(self.facts | {"uniforms_used": self.uniforms_used})

    def _match(self, law: Distribution) -> None:
        if self.draws.shape[1:] == (1,) and not law.dimension:
            self.draws = self.draws[:, 0]
        if self.draws.shape[1:] != (wanted := (law.dimension,) if law.dimension else ()):
            raise InvalidRequest(
                f"The target gives {f'rows of {law.dimension}' if wanted else 'single values'}, and the "
                f"result has the shape {self.draws.shape}. Transpose it with t, take a column, or change "
                "the target.",
                field="target",
            )
        if (unknown := sorted(set(self.labels or ()) - set(law.labels or ()))) or (
            law.labels and not self.labels
        ):
            held = f"the label {quoted(unknown[0])}" if unknown else "numbers"
            raise InvalidRequest(
                f"The result holds {held}, which the target never gives. Match them.", field="target"
            )
        if self.labels and law.labels:
            self.draws = np.array([0, *(law.labels.index(label) + 1 for label in self.labels)])[self.draws]
            self.labels = law.labels

    def impossible(self) -> int:
        """How many draws the target could never give."""
        if not isinstance(law := self.law, Univariate):
            return 0
        x = self.draws.astype(float)
        outside = (x < law.support[0]) | (x > law.support[1])
        return int(np.count_nonzero(outside | (x % 1 != 0) if law.whole_numbers else outside))


def simulate(request: SimulateRequest) -> bodies.SampleResult:
    run = Simulation(request)
    draws, sections = run.draws, request.sections
    work.expect(2e-7 * draws.size, 40 * draws.size)
    report = Report(run.law, len(draws), request, run.labels)
    report.read_whole(draws)
    notes = run.notes + (reading_of(request.target)[1] if request.target else []) + report.notes
    if impossible := run.impossible():
        notes.append(Note("outside_support", f"The target could never give {impossible:,} of the draws."))
        if fit := report.sections.get("fit"):
            fit["p_value"] = 0.0
    if (request.quantiles or {"summary", "comparison", "fit"} & set(sections)) and _is_chain(request, draws):
        notes.append(allow_for_dependence(report.sections, draws, run.law, request.design is None))
        for quantile in report.sections.get("quantiles") or ():
            quantile |= {"lower": None, "upper": None}
    tail: bodies.Sections = {"digest": hashlib.sha256(draws.data).hexdigest()} if "digest" in sections else {}
    if "trace" in sections:
        tail["trace"] = []
        notes.append(
            Note(
                "no_trace",
                "A recipe has no trace of its uniforms. For a chain's path, plot the kind 'trace'.",
            )
        )
    if "draws" in sections:
        tail["draws"] = labelled(run, draws)
    method: bodies.MethodUsed = {
        "name": "recipe",
        "family": "recipe",
        "exact": True,
        "portable": False,
        "uniforms_used": run.uniforms_used,
    }
    return {
        "request": run.canonical | canonical_sections(request),
        "method": method,
        "notes": notes_section(notes),
        **report.sections,
        **tail,  # type: ignore[typeddict-item]  # mypy asks for the optional `read_as` too
    }


def _is_chain(request: SimulateRequest, draws: Array) -> bool:
    return request.design == "chain" or (request.design is None and looks_dependent(draws))


def stream(request: SimulateRequest, format: str) -> DrawStream:
    run = Simulation(request)
    return DrawStream(
        format,
        iter([run.draws]),
        run.draws.shape,
        run.draws.dtype,
        run.labels,
        run.facts | {"portable": "false"},
    )

"""A recipe's draws, with a sample's report beside them."""

import hashlib
from base64 import b64encode

import numpy as np

from variates.analysis.chains import allow_for_dependence, looks_dependent
from variates.analysis.report import Report
from variates.arrays import Array
from variates.contract import bodies
from variates.contract.media import ARROW_ENDINGS
from variates.contract.requests import OF_A_SCRIPT, RecipeRequest, SimulateRequest
from variates.distributions.base.law import Distribution, Note
from variates.distributions.base.univariate import Univariate
from variates.distributions.native import library_notes
from variates.errors import InvalidRequest, quoted, within
from variates.recipes.engines import run_script
from variates.recipes.faults import Unsupported
from variates.recipes.outcome import Outcome
from variates.recipes.run import NOT_CHECKED, Recipe, Wanted
from variates.runtime import work
from variates.sampling.formats import DrawStream
from variates.sampling.job import labelled
from variates.sampling.origins import canonical_origin, origin_of_draws
from variates.sampling.plan import canonical_law, law_of, reading_of
from variates.sampling.respond import canonical_sections, notes_section
from variates.streams.generators import Origin

_NUDGED_COST = 4  # at most, in runs of the recipe itself


class Simulation:
    matrix_side = 0  # a recipe's draws are shown as it made them

    def __init__(self, request: RecipeRequest, wanted: Wanted = Wanted()) -> None:  # noqa: B008
        with within("target"):
            self.law = law_of(request.target) if request.target else None
        origin = origin_of_draws(request)
        given = request.model_dump(include={"code", "result", "n", "constants", "design"}, exclude_none=True)
        if request.engine == "builtin":
            self.outcome = outcome = _interpreted(request, origin, wanted)
            self.canonical = given | canonical_origin(origin)
        else:
            seed = origin.seed if request.engine == "r" else origin.seed % 2**32
            self.outcome, has_n = run_script(request, request.engine, seed, wanted.result)
            self.canonical, outcome = given | {"engine": request.engine, "seed": origin.seed}, self.outcome
            self.canonical.pop("" if has_n else "n", None)
        self.draws: Array = outcome.draws if outcome.result else np.empty(0)
        self.labels, self.uniforms_used, self.notes = outcome.labels, outcome.uniforms_used, outcome.notes
        if origin.supplied is not None and (self.uniforms_used or 0) > origin.supplied.size - origin.skip:
            raise InvalidRequest(
                f"The code needs more than these {origin.supplied.size} uniforms. Supply more.",
                field="uniforms",
                code="too_few_uniforms",
            )
        if request.target and self.law:
            self.canonical["target"] = canonical_law(request.target)
        if self.law and outcome.result:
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


def _interpreted(request: RecipeRequest, origin: Origin, wanted: Wanted) -> Outcome:
    try:
        recipe = Recipe(request, request.n)
        started, outcome = work.now(), recipe.run(origin, wanted=wanted)
    except InvalidRequest as error:
        if error.code == Unsupported.code and error.errors[0].get("needs") is None:
            error.detail += " Or run it in real R, with the engine 'r'."
            error.args = (error.detail,)
        raise
    if outcome.uniforms_used is None:  # its draws are not R's anyway
        return outcome._replace(notes=outcome.notes + library_notes(origin.generator))
    if work.now() + _NUDGED_COST * (work.now() - started) > work.current().deadline:
        return outcome._replace(notes=[*outcome.notes, NOT_CHECKED])
    return outcome._replace(notes=outcome.notes + recipe.notes_on_rounding(outcome, origin, wanted))


def simulate(request: SimulateRequest) -> bodies.SampleResult:
    asked = set(request.include or ())
    needs_result = "draws" in request.sections or not asked & {*OF_A_SCRIPT}
    run = Simulation(request, Wanted("output" in asked, "variables" in asked, needs_result))
    outcome, is_built_in = run.outcome, request.engine == "builtin"
    notes = run.notes + (reading_of(request.target)[1] if request.target else [])
    sections = _report(request, run, notes) if outcome.result else {}
    if "output" in asked:
        sections["output"] = outcome.output
    if "variables" in asked:
        sections["variables"] = list(outcome.variables)
    if "figures" in asked:
        sections["figures"] = [
            {"type": "image/png", "base64": b64encode(png).decode()} for png in outcome.figures
        ]
        notes += (
            [Note("no_figures", "This engine draws no figures. Use the engine 'r'.")] if is_built_in else []
        )
    method: bodies.MethodUsed = {
        "name": "recipe",
        "family": "recipe",
        "exact": True,
        "portable": False,
        "uniforms_used": run.uniforms_used,
    }
    canonical = canonical_sections(request)
    canonical["include"] += [name for name in OF_A_SCRIPT if name in asked]
    return {
        "request": run.canonical | canonical,
        "method": method,
        "notes": notes_section(notes),
        **sections,  # type: ignore[typeddict-item]  # mypy asks for the optional `read_as` too
    }


def _report(request: SimulateRequest, run: Simulation, notes: list[Note]) -> bodies.Sections:
    """It adds to `notes`."""
    draws, sections = run.draws, request.sections
    work.expect(2e-7 * draws.size, 40 * draws.size)
    report = Report(run.law, len(draws), request, run.labels)
    report.read_whole(draws)
    notes += report.notes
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
    if "draws" in sections and run.outcome.result and (frame := run.outcome.result.frame):
        tail["frame"] = frame.as_section()
    return report.sections | tail


def _is_chain(request: SimulateRequest, draws: Array) -> bool:
    return request.design == "chain" or (request.design is None and looks_dependent(draws))


def stream(request: SimulateRequest, format: str) -> DrawStream:
    run = Simulation(request)
    frame = run.outcome.result and run.outcome.result.frame
    # A frame of numbers alone has always come as x1, x2, …, which callers may rely on.
    if frame and (
        request.keep_names or format in ARROW_ENDINGS or any(column.labels for column in frame.columns)
    ):
        return frame.stream(format, run.facts | {"portable": "false"})
    return DrawStream(
        format,
        iter([run.draws]),
        run.draws.shape,
        run.draws.dtype,
        run.labels,
        run.facts | {"portable": "false"},
    )

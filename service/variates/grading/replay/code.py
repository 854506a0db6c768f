"""Replaying the instructor's own solutions."""

import numpy as np

from variates.arrays import Array, Json
from variates.contract.requests import LawRequest, RecipeCode
from variates.contract.requests import Recipe as ReplayOptions
from variates.distributions.base.law import Distribution
from variates.distributions.base.vector import Vector
from variates.errors import InvalidRequest
from variates.grading.checks.findings import Check
from variates.grading.replay.matching import Matcher, Outcome
from variates.grading.replay.method import built_in_sampler, shown
from variates.recipes.outcome import Outcome as RecipeOutcome
from variates.recipes.run import Recipe, Wanted
from variates.sampling.origins import canonical_origin, origin_of_draws
from variates.streams.generators import Origin


def as_draws_of(law: Distribution, outcome: RecipeOutcome) -> Array:
    draws = law.as_rows(outcome.draws) if isinstance(law, Vector) else outcome.draws
    if outcome.labels and law.labels:
        places = [law.labels.index(label) + 1 if label in law.labels else 0 for label in outcome.labels]
        draws = np.array(places)[draws - 1]
    if law.dimension is None and draws.shape[1:] in ((), (1,)):
        return draws.ravel().astype(float)
    if draws.ndim == 2 and law.dimension in draws.shape:
        return (draws if draws.shape[1] == law.dimension else draws.T).astype(float)
    wanted = f"rows of {law.dimension}" if law.dimension else "single values"
    raise InvalidRequest(
        f"The code gives an array of shape {draws.shape}, and the draws are {wanted}. Name the variable that "
        "holds them under 'result'.",
        field="code",
    )


def _with_generator(options: ReplayOptions) -> ReplayOptions:
    """Code is R, so its generator is R's unless another is named."""
    if "generator" in options.model_fields_set or options.uniforms is not None:
        return options
    return options.model_copy(update={"generator": "r"})


def _is_seeded(options: ReplayOptions) -> bool:
    return options.seed is not None or options.uniforms is not None


def run_solution(code: str, options: ReplayOptions, law: Distribution, n: int) -> tuple[Array, Origin]:
    """Its draws, and where their uniforms came from. The student's seed stands in for any that it sets."""
    origin, seeded = origin_of_draws(_with_generator(options)), _is_seeded(options)
    recipe = Recipe(RecipeCode(code=code, result=options.result, constants=options.constants), n)
    outcome = recipe.run(origin, obeys_seeds=not seeded)
    if not seeded and outcome.own_seed is None:
        raise InvalidRequest(
            "A replay needs the student's 'seed', or set.seed in the code. Add it.", field="seed"
        )
    return as_draws_of(law, outcome), origin if seeded else origin._replace(seed=outcome.own_seed or 0)


def _settled_draws(code: str, options: ReplayOptions, matcher: Matcher, n: int, draws: Array) -> int:
    """How many of the first draws R is sure to share.

    Rounding may part R's path from ours sooner than a trial's.
    """
    recipe = Recipe(RecipeCode(code=code, result=options.result, constants=options.constants), n)
    origin, obeys_seeds, settled = (
        origin_of_draws(_with_generator(options)),
        not _is_seeded(options),
        len(draws),
    )
    for other in recipe.nudged(origin, obeys_seeds, Wanted()):
        if other is None or any(note.code == "may_differ_from_r" for note in other.notes):
            return 0
        size = min(len(nudged := as_draws_of(matcher.submission.law, other)), len(draws))
        apart = ~np.isclose(nudged[:size], draws[:size], 1e-11, 1e-11 * matcher.submission.spread)
        if apart.any() or len(nudged) != len(draws):
            first = int(np.argmax(np.append(apart.reshape(size, -1).any(axis=1), True)))
            settled = min(settled, first // 2 if matcher.in_order else 0)
    return settled


def replay_code(matcher: Matcher, options: ReplayOptions, law_request: LawRequest | None, n: int) -> Outcome:
    codes, law = options.code or [], matcher.submission.law
    section: Json = {"matched": False, "request": {}, "first_mismatch": None, "sibling": None}
    closest = (-1, np.empty(0))
    for number, code in enumerate(codes, 1):
        draws, origin = run_solution(code, options, law, n)
        section["request"] = canonical_origin(origin)
        expected = matcher.arranged(draws[: matcher.n])
        wrong = matcher.differences(expected)
        if not wrong.any():
            which = f"solution {number}" if len(codes) > 1 else "the solution"
            section |= {"matched": True, "variant": which}
            check = Check("replay", True, f"Every draw matches {which} with this seed.")
            return Outcome(check, section, [], len(expected) == matcher.n)
        if (settled := _settled_draws(code, options, matcher, n, draws)) <= np.argmax(wrong):
            section |= {"matched": True, "variant": "the solution, as far as it can be replayed"}
            message = (
                f"The first {settled} draws match the solution. After that, its path depends on the last "
                f"bits "
                "of its arithmetic, so the rest was not compared."
            )
            return Outcome(Check("replay", True, message), section, [], False)
        closest = max(closest, (int(np.argmax(wrong)), expected), key=lambda pair: pair[0])
    index, expected = closest
    ours, theirs = (shown(law, draws[index : index + 1]) for draws in (expected, matcher.draws))
    section["first_mismatch"] = {"index": index, "submitted": theirs, "expected": ours, "uniforms": []}
    message = f"Draw {index + 1} is the first that differs from the solution with this seed."
    notes = []
    if law_request and _is_seeded(options):
        notes = built_in_sampler(matcher, law_request, _with_generator(options))
    return Outcome(Check("replay", False, message), section, notes)

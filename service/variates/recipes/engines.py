"""A recipe that real R or Python runs, in the sandbox."""

import numpy as np

from variates.arrays import Array
from variates.contract import bodies
from variates.contract.requests import RecipeRequest
from variates.distributions.base.law import Note
from variates.errors import InvalidRequest, TooCostly, quoted, suggest
from variates.recipes.faults import BadSyntax, Fault, OverLimit
from variates.recipes.outcome import Outcome, Result, result_of
from variates.recipes.run import checked_constants, explained, in_a_machine
from variates.recipes.values.vectors import Structured, Value, list_of, matrix_of, objects
from variates.runtime import work
from variates.scripts import values
from variates.scripts.documents import read_text
from variates.scripts.flow import Trouble
from variates.scripts.interpreters import NAMES, CannotRun, Language
from variates.scripts.process import Stopped
from variates.scripts.sandbox import require_sandbox
from variates.scripts.script import Script

_OF_OUR_GENERATORS = ("uniforms", "stream", "lcg", "skip", "antithetic")


def run_script(
    request: RecipeRequest, language: Language, seed: int, needs_result: bool
) -> tuple[Outcome, bool]:
    """And whether the script was given `n`.

    It is only if the request names it, or the script never sets it.
    """
    require_sandbox()
    work.may_run_code()
    _check(request, language)
    document, seconds = read_text(request.code, language), work.limits().max_code_seconds
    if document.language != language:
        raise InvalidRequest(f"The code is in {NAMES[document.language]}. Name that engine.", field="engine")
    with Script(document, {}, seed, is_quiet=True) as script, explained():
        try:
            script.read()
            _raise_any(script)
            parsed = [statement.parsed for statement in script.statements]
            lacks_n = any("n" in each.reads for each in parsed) and not any(
                "n" in each.assigns for each in parsed
            )
            has_n = lacks_n or "n" in request.model_fields_set
            script.load(seconds, given=({"n": request.n} if has_n else {}) | request.constants)
            _raise_any(script)
            left = script.leavings()
        except Stopped as stop:
            raise OverLimit(f"The script was stopped ({stop.limit}). Keep less at its end.") from None
        variables: list[bodies.Variable] = [
            {"name": each.name, "size": int(np.prod(each.shape)), "shape": each.shape}
            for each in left.variables
            if each.name not in ("n", "params", *request.constants)
            or any(each.name in p.assigns for p in parsed)
        ]
        result = _result(script, request.result, left, needs_result, seconds)
    notes = []
    if any(statement.has_set_seed for statement in script.statements):
        notes.append(
            Note("seed_set_in_code", "The code sets a seed, so from there on the request's plays no part.")
        )
    if script.is_output_cut:
        notes.append(Note("output_cut", "Only the start of the output is kept."))
    return Outcome(result, None, None, notes, script.output, tuple(variables), tuple(script.figures)), has_n


def _check(request: RecipeRequest, language: Language) -> None:
    for field in _OF_OUR_GENERATORS:
        if getattr(request, field):
            raise InvalidRequest(
                f"Real {NAMES[language]} has no '{field}'. Leave it out, or the engine.", field=field
            )
    if request.generator != "r":
        raise InvalidRequest(
            f"Real {NAMES[language]} has its own generators. Leave 'generator' out.", field="generator"
        )
    if len(request.code) > (limit := 20 * work.limits().max_recipe_length):  # a notebook holds its pictures
        raise TooCostly(
            f"The code has over {limit:,} characters. Shorten it, or clear its outputs.", field="code"
        )
    with in_a_machine():
        checked_constants(request.constants)


def _raise_any(script: Script) -> None:
    for trouble in (each.trouble for each in script.statements):
        if trouble and not trouble.is_soft:
            raise _fault(trouble, script)


def _fault(trouble: Trouble, script: Script) -> Exception:
    language = NAMES[script.document.language]
    if trouble.kind == "package":
        return CannotRun(
            f"The {language} here has no package {quoted(trouble.name)}. Install it.", field="code"
        )
    kind = BadSyntax if trouble.kind == "syntax" else OverLimit if trouble.was_stopped else Fault
    place = f" ({script.document.place(trouble.line)})" if script.document.cells else ""
    message = trouble.message if trouble.was_stopped else f"{language} says: {trouble.message}"
    return kind(message + place, trouble.line or None)


def _result(
    script: Script, name: str | None, left: values.Done, is_needed: bool, seconds: float
) -> Result | None:
    found = left.values
    if name is not None:
        evaluation = script.evaluate(name, {}, seconds, is_variable=True)
        if evaluation.unknown:
            offer = suggest(name, [each.name for each in left.variables])
            raise InvalidRequest(
                f"The code leaves no variable {quoted(evaluation.unknown[0])}. {offer}", field="result"
            )
        if evaluation.trouble:
            raise _fault(evaluation.trouble, script)
        found = evaluation.values
    with in_a_machine():
        line = script.statements[-1].parsed.line if script.statements else 1
        return result_of(_as_ours(found[0]) if found else None, name, line, is_needed=is_needed)


def _as_ours(value: values.Value) -> Value:
    if (array := value.array) is not None:
        is_whole = value.is_whole and array.dtype != object and np.all(np.abs(array) < 2**63)
        cells: Array = array.astype(np.int64) if is_whole else array
        return matrix_of(cells) if cells.ndim > 1 else cells.reshape(-1)
    if value.members is None:
        return None if value.other == "nothing" else list_of([None])
    members = [_as_ours(member) for _, member in value.members]
    arrays = [each for each in members if isinstance(each, np.ndarray)]
    if value.is_table and len(arrays) == len(members) and len({each.shape for each in arrays}) == 1:
        return Structured(
            objects(members), objects([name for name, _ in value.members]), is_list=True, kind="data.frame"
        )
    if (
        value.is_vector
        and len(arrays) == len(members)
        and len({each.dtype == object for each in arrays}) == 1
    ):
        return np.concatenate(arrays)
    return list_of(members)

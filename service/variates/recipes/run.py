"""Running a recipe, from its text and its generator to its draws."""

import math
import re
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cache, reduce
from typing import Any, NamedTuple

import numpy as np

from variates.arrays import Json
from variates.contract import bodies
from variates.contract.requests import RecipeCode
from variates.distributions.base.law import Note
from variates.distributions.parameters.scalars import is_number
from variates.errors import InvalidRequest, TooCostly, quoted, suggest
from variates.methods.native.libraries import NotInLibrary
from variates.recipes import builtins  # noqa: F401 (they register themselves)
from variates.recipes.builtins.attributes import shape_of
from variates.recipes.builtins.printed import show
from variates.recipes.faults import Fault, Needed, OverLimit, Skipped, Unsupported
from variates.recipes.interpreter import subscripts  # noqa: F401 (they register themselves)
from variates.recipes.interpreter.control import Break
from variates.recipes.interpreter.evaluator import Compiler, located, walk
from variates.recipes.interpreter.functions import BUILTINS, Return
from variates.recipes.interpreter.output import may_act
from variates.recipes.interpreter.scope import Code, Scope, opened, scope_under
from variates.recipes.interpreter.visibility import PrintingCompiler
from variates.recipes.machine import CURRENT, Machine, current
from variates.recipes.numerics.last_bits import INEXACT, nudged_builtins
from variates.recipes.outcome import Outcome, result_of
from variates.recipes.program import Part, parts_of
from variates.recipes.syntax.parser import Node
from variates.recipes.values.indexing import member
from variates.recipes.values.vectors import (
    TEXT,
    Structured,
    Value,
    data,
    kind_of,
    length,
    list_of,
    matrix_of,
    rank,
    simple,
)
from variates.runtime import work
from variates.scripts.documents import read_text
from variates.streams.generators import Origin

_NAME = re.compile(r"[^\W\d_][\w.]{0,99}")
_ALPHABET = np.array(list("abcdefghijklmnopqrstuvwxyz"), object)
_MACHINE = {
    "double.eps": 2.0**-52,
    "double.xmax": 1.7976931348623157e308,
    "double.xmin": 2.0**-1022,
    "integer.max": 2**31 - 1,
}
_DATA_SETS = """
AirPassengers BOD CO2 ChickWeight EuStockMarkets HairEyeColor InsectSprays JohnsonJohnson LakeHuron Nile
Orange
PlantGrowth Titanic ToothGrowth UCBAdmissions USArrests airmiles airquality anscombe attitude cars
chickwts co2
discoveries esoph faithful iris islands lh longley lynx morley mtcars nhtemp nottem precip pressure
quakes rivers
sleep stackloss state.name sunspots swiss trees uspop volcano warpbreaks women month.name month.abb R.version
R.version.string version
""".split()  # noqa: SIM905
NOT_CHECKED = Note("rounding_not_checked", "There was no time to check whether the last bits decide this.")
_TOLERANCE = 1e-9
_FEW_NUDGES = 2000  # a run with no more is also tried with its last bits moved the other way


@cache
def _base(direction: int) -> Scope:
    base = scope_under(None)
    base.update(nudged_builtins(direction) if direction else BUILTINS, pi=math.pi, T=True, F=False)
    base.update(letters=_ALPHABET, LETTERS=np.array([letter.upper() for letter in _ALPHABET], object))
    for name in _DATA_SETS:
        base[name] = Skipped(f"R's data set '{name}' is not here. Pass its columns in 'constants'.", None)
    values, names = (np.array(list(each), object) for each in (_MACHINE.values(), _MACHINE))
    base[".Machine"] = Structured(values, names, is_list=True, kind="Machine")
    return base


class Wanted(NamedTuple):
    output: bool = False
    variables: bool = False
    result: bool = True  # if not, it is given only where there is one


class Recipe:
    """Read once, to be run with any seeds."""

    def __init__(self, request: RecipeCode, n: int, *, is_ours: bool = False) -> None:
        work.heavy() if is_ours else work.untrusted()
        if len(request.code) > (limit := work.limits().max_recipe_length):
            raise TooCostly(
                f"The code has {len(request.code):,} characters, and the limit is {limit:,}. Shorten it.",
                field="code",
            )
        self._result, self._preset = request.result, {"n": float(n)} | checked_constants(request.constants)
        document = read_text(request.code, "r")
        with explained(), in_a_machine():
            if document.params:
                members = checked_constants(document.params)
                self._preset.setdefault("params", list_of(list(members.values()), members))
            self._parts = list(parts_of(document))
            self._nodes = [
                node for part in self._parts for node in (*(part.statements or ()), part.condition) if node
            ]
            self._compiled: dict[tuple[bool, int], dict[Node, Code]] = {}
            self._codes(False, 0)

    def _codes(self, prints: bool, direction: int) -> dict[Node, Code]:
        if (prints, direction) not in self._compiled:
            functions = nudged_builtins(direction) if direction else BUILTINS
            compiler = (PrintingCompiler if prints else Compiler)(self._nodes, list(self._preset), functions)
            self._compiled[prints, direction] = {node: compiler.compile(node) for node in self._nodes}
        return self._compiled[prints, direction]

    def run(self, origin: Origin, obeys_seeds: bool = True, wanted: Wanted = Wanted()) -> Outcome:  # noqa: B008
        return self._run(Machine(origin, obeys_seeds, self._preset, wanted.output), wanted, 0)

    def nudged(self, origin: Origin, obeys_seeds: bool, wanted: Wanted) -> Iterator[Outcome | None]:
        """Runs in which every function that may round otherwise than R's does so. None for one that fails."""
        named = (each.value for node in self._nodes for each in walk(node) if type(each.value) is str)
        for direction in (1, -1) if INEXACT.intersection(named) else ():
            machine = Machine(origin, obeys_seeds, self._preset, wanted.output)
            try:
                yield self._run(machine, wanted, direction)
            except TooCostly:
                raise
            except InvalidRequest:
                yield None
            if not 0 < machine.nudges <= _FEW_NUDGES or (machine.uniforms_used or 0) > 50 * _FEW_NUDGES:
                return

    def notes_on_rounding(self, outcome: Outcome, origin: Origin, wanted: Wanted) -> list[Note]:
        try:
            if all(other and _agree(outcome, other) for other in self.nudged(origin, True, wanted)):
                return []
        except TooCostly:
            return [NOT_CHECKED]
        message = (
            "A change in the last bits of a function's value changes this result, and ours are not always "
            "R's. "
            "It is as valid as R's, but may be another. A chain whose proposals depend on its state does "
            "this, "
            "and so does a tie. For R's own numbers, use the engine 'r'."
        )
        return [Note("may_differ_from_r", message)]

    def _run(self, machine: Machine, wanted: Wanted, direction: int) -> Outcome:
        scope = scope_under(_base(direction))
        scope.update(self._preset)
        try:
            with in_a_machine(machine), explained():
                last, line = self._run_parts(scope, self._codes(wanted.output, direction))
                variables = tuple(_variables(scope, self._preset)) if wanted.variables else ()
                value = last if self._result is None else _variable(scope, self._result)
                result = result_of(value, self._result, line, is_needed=wanted.result)
        finally:
            machine.close()
            scope.clear()  # closures refer back to it
        notes = _notes(machine, wanted)
        return Outcome(
            result, machine.uniforms_used, machine.own_seed, notes, "".join(machine.output), variables
        )

    def _run_parts(self, scope: Scope, codes: dict[Node, Code]) -> tuple[Value, int]:
        value, line, machine = None, 1, current()
        for part in self._parts:
            if part.inline_at:
                _run_inline(part, scope, codes)
            elif not part.condition or _is_run(
                _step(codes[part.condition], scope, part.condition.line), part.condition.line
            ):
                for node in part.statements or ():
                    value = None  # so that nothing still views a vector that is about to change
                    value, line = _step(codes[node], scope, node.line), node.line
                    if machine.is_visible and machine.is_printing:
                        _step(lambda _, shown=value: show(shown), scope, line)  # type: ignore[misc]
        return value, line


def _step(code: Code, scope: Scope, line: int) -> Value:
    try:
        value = code(scope)
        current().check()
        current().check_seeded()
        return value
    except Fault as fault:
        raise located(fault, line) from None
    except (Break, Return):
        raise Fault(
            "'break', 'next' or 'return' has no loop or function to leave. Remove it.", line
        ) from None
    except NotInLibrary as error:
        raise Unsupported(error.detail, line) from None
    except RecursionError:
        raise OverLimit("Calls and expressions are nested too deeply. Flatten them.", line) from None


def _is_run(condition: Value, line: int) -> bool:
    if type(condition) is not bool:
        raise Unsupported("A chunk's 'eval' must be TRUE or FALSE here. Split the chunk.", line)
    return condition


def _run_inline(part: Part, scope: Scope, codes: dict[Node, Code]) -> None:
    """Its value goes into the prose, so all that counts is what it draws or sets."""
    doubt = (
        f"The inline code on line {part.inline_at} could not be run. If it draws, R's later draws are others."
    )
    if part.statements is None:
        current().doubt(doubt)
    for node in part.statements or ():
        try:
            if may_act(node, scope, set()):
                _step(codes[node], scope, node.line)
        except OverLimit:
            raise
        except Fault:
            current().doubt(doubt)


def _agree(one: Outcome, other: Outcome) -> bool:
    if one.result is None or other.result is None or one.output != other.output:
        return one.result is other.result and one.output == other.output
    if one.draws.shape != other.draws.shape or one.labels != other.labels:
        return False
    return bool(
        np.allclose(
            one.draws, other.draws, _TOLERANCE, _TOLERANCE * 1e-3 * max(np.abs(one.draws).max(), 1e-3)
        )
    )


def _variables(scope: Scope, preset: dict[str, Value]) -> Iterator[bodies.Variable]:
    for name in sorted(
        name for name in scope if _NAME.fullmatch(name) and scope[name] is not preset.get(name)
    ):
        value = opened(scope[name])
        if value is None or callable(value) or type(value) is Skipped or not length(value):
            continue
        columns = data(value) if kind_of(value) == "data.frame" else [value]
        if any(rank(each) < TEXT and kind_of(each) != "factor" for each in columns):
            shape = list(shape_of(value) or (length(value),))
            yield {"name": name, "size": math.prod(shape), "shape": shape}


@contextmanager
def in_a_machine(machine: Machine | None = None) -> Iterator[None]:
    """R's values are made only under one, which holds their limits."""
    token = CURRENT.set(machine or Machine(Origin(1, "python"), False, {}))
    try:
        yield
    finally:
        CURRENT.reset(token)


@contextmanager
def explained() -> Iterator[None]:
    try:
        yield
    except Fault as fault:
        if isinstance(fault, Needed) and fault.skipped.bug:
            raise fault.skipped.bug from None
        kind = TooCostly if isinstance(fault, OverLimit) else InvalidRequest
        error = kind(
            f"Line {fault.line}: {fault.message}" if fault.line else fault.message,
            field="code",
            code=fault.code,
        )
        error.errors[0] |= {"line": fault.line} if fault.line else {}
        error.errors[0] |= {"needs": fault.needs} if fault.needs else {}
        raise error from None
    except RecursionError:
        raise TooCostly(
            "The code is nested too deeply. Flatten it.", field="code", code=OverLimit.code
        ) from None


def checked_constants(constants: Json) -> dict[str, Value]:
    return {name: _constant(name, value) for name, value in constants.items()}


def _constant(name: str, value: Any) -> Value:
    rows = value if isinstance(value, list) else [value]
    is_matrix = bool(rows) and all(isinstance(row, list) and len(row) == len(rows[0]) for row in rows)
    cells = [cell for row in rows for cell in row] if is_matrix else rows
    work.expect(3e-7 * len(cells), field="constants")
    if _NAME.fullmatch(name):
        for kind, fits in (
            (float, is_number),
            (bool, lambda x: type(x) is bool),
            (object, lambda x: type(x) is str),
        ):
            if all(map(fits, cells)):
                array = np.array(cells, kind)
                return matrix_of(array.reshape(len(rows), len(rows[0]))) if is_matrix else simple(array)
    raise InvalidRequest(
        f"{quoted(name)} must be an R name for a number, a list of numbers, or a list of equal rows. "
        "Check it.",
        field=f"constants.{name[:60]}",
    )


def _variable(scope: Scope, name: str) -> Value:
    root, *members = name.split("$")
    if root not in scope:
        raise InvalidRequest(
            f"The code leaves no variable {quoted(root)}. {suggest(root, filter(_NAME.fullmatch, scope))}",
            field="result",
        )
    return reduce(member, members, opened(scope[root]))


def _notes(machine: Machine, wanted: Wanted) -> list[Note]:
    notes = []
    if machine.skipped:
        listed = ", ".join(f"{name} (line {line})" for name, line in machine.skipped.items())
        notes.append(
            Note("skipped_calls", f"These were skipped, but for what their arguments draw: {listed}.")
        )
    if machine.unsettled:
        machine.doubts[
            f"In {' and '.join(sorted(machine.unsettled))}, rounding decides the signs or the basis of "
            "this matrix's vectors, so they depend on the build of LAPACK, in R too. Draws made from "
            "them have the right law, but may not be R's. For R's own numbers use chol(), here and in R."
        ] = None
    notes += [Note("may_differ_from_r", reason) for reason in machine.doubts]
    if machine.own_seed is not None:
        message = "The code calls set.seed, so from there on the request's seed plays no part."
        notes.append(Note("seed_set_in_code", message))
    if wanted.output and machine.output_room <= 0:
        notes.append(Note("output_cut", "Only the start of the output is kept."))
    return notes

"""Running a recipe, from its text and its generator to its draws."""

import math
import re
from collections.abc import Iterator
from contextlib import contextmanager
from functools import reduce
from typing import Any, NamedTuple

import numpy as np

from variates.arrays import Array
from variates.contract.requests import RecipeCode
from variates.distributions.base.law import Note
from variates.distributions.parameters.scalars import is_number
from variates.errors import InvalidRequest, TooCostly, quoted, suggest
from variates.methods.native.libraries import NotInLibrary
from variates.recipes import builtins  # noqa: F401 (they register themselves)
from variates.recipes.builtins.matrices import as_matrix
from variates.recipes.faults import Fault, Needed, OverLimit, Skipped, Unsupported
from variates.recipes.interpreter import subscripts  # noqa: F401 (they register themselves)
from variates.recipes.interpreter.control import Break
from variates.recipes.interpreter.evaluator import Compiler, located
from variates.recipes.interpreter.functions import BUILTINS, Return
from variates.recipes.interpreter.scope import Code, Scope, opened, scope_under
from variates.recipes.machine import CURRENT, Machine
from variates.recipes.syntax.parser import parse
from variates.recipes.values.coercion import texts
from variates.recipes.values.indexing import member
from variates.recipes.values.vectors import (
    TEXT,
    Structured,
    Value,
    dim_of,
    is_list,
    kind_of,
    length,
    matrix_of,
    missing_in,
    numeric,
    rank,
    simple,
)
from variates.runtime import work
from variates.streams.generators import Origin

_NAME = re.compile(r"[^\W\d_][\w.]{0,99}")
_MOST_TEXT = 10**8
_ALPHABET = np.array(list("abcdefghijklmnopqrstuvwxyz"), object)
_MACHINE = {
    "double.eps": 2.0**-52,
    "double.xmax": 1.7976931348623157e308,
    "double.xmin": 2.0**-1022,
    "integer.max": 2**31 - 1,
}
_BASE = scope_under(None)
_BASE.update(
    BUILTINS,
    pi=math.pi,
    T=True,
    F=False,
    letters=_ALPHABET,
    LETTERS=np.array([a.upper() for a in _ALPHABET], object),
)
for _name in (
    "faithful",
    "cars",
    "mtcars",
    "iris",
    "precip",
    "chickwts",
    "rivers",
    "sleep",
    "women",
    "trees",
):
    _BASE[_name] = Skipped(f"R's data set '{_name}' is not here. Pass its columns in 'constants'.", None)
_BASE[".Machine"] = Structured(
    np.array(list(_MACHINE.values()), object), np.array(list(_MACHINE), object), is_list=True, kind="Machine"
)


class Outcome(NamedTuple):
    draws: Array  # a label is its place among the labels, from 1
    labels: list[str] | None
    uniforms_used: int | None
    own_seed: int | None
    notes: list[Note]


class Recipe:
    """Read once, to be run with any seeds."""

    def __init__(self, request: RecipeCode, n: int, *, is_ours: bool = False) -> None:
        work.heavy() if is_ours else work.untrusted()
        if len(request.code) > (limit := work.limits().max_recipe_length):
            raise TooCostly(
                f"The code has {len(request.code):,} characters, and the limit is {limit:,}. Shorten it.",
                field="code",
            )
        self._result = request.result
        self._preset = {"n": float(n)} | {
            name: _constant(name, value) for name, value in request.constants.items()
        }
        with _explained():
            program = parse(request.code)
            compiler = Compiler(program, list(self._preset))
            self._steps: list[tuple[Code, int]] = [(compiler.compile(node), node.line) for node in program]

    def run(self, origin: Origin, obeys_seeds: bool = True) -> Outcome:
        machine, scope = Machine(origin, obeys_seeds, self._preset), scope_under(_BASE)
        scope.update(self._preset)
        token = CURRENT.set(machine)
        try:
            with _explained():
                last, line = self._run_steps(scope)
                draws, labels = _as_draws(
                    last if self._result is None else _variable(scope, self._result), self._result, line
                )
        finally:
            CURRENT.reset(token)
            machine.close()
            scope.clear()  # closures refer back to it
        return Outcome(draws, labels, machine.uniforms_used, machine.own_seed, _notes(machine))

    def _run_steps(self, scope: Scope) -> tuple[Value, int]:
        value, line = None, 1
        for step, line in self._steps:
            value = None  # so that nothing still views a vector that is about to change
            try:
                value = step(scope)
                CURRENT.get().check()
                CURRENT.get().check_seeded()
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
        return value, line


@contextmanager
def _explained() -> Iterator[None]:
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
        raise error from None
    except RecursionError:
        raise TooCostly(
            "The code is nested too deeply. Flatten it.", field="code", code=OverLimit.code
        ) from None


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


def _as_draws(value: Value, name: str | None, line: int) -> tuple[Array, list[str] | None]:
    what = "The last expression" if name is None else quoted(name)
    cure = "Name the variable that holds the draws under 'result'."
    if type(value) is Skipped and name is None and not value.bug:
        raise Unsupported(f"{what} gives no draws: {value.reason} {cure}", value.line)
    if kind_of(value) == "histogram" and name is None:
        raise Unsupported(f"{what} gives no draws: it is a histogram. {cure}", line)
    if kind_of(value) == "data.frame":
        value = as_matrix(value)
    if is_list(value) or callable(value) or not length(value) or len(dim_of(value) or ()) > 2:
        held = (
            "a function"
            if callable(value)
            else "a list"
            if is_list(value)
            else "an array"
            if length(value)
            else "empty"
        )
        members = f" For a member of a list, write {name or 'x'}$name." * is_list(value)
        raise Fault(
            f"{what} is {held}, not a vector or matrix of draws. {cure}{members}", None if name else line
        )
    labelled = rank(value) == TEXT or kind_of(value) == "factor"
    array = texts(value) if labelled else numeric(value)
    if (bad := missing_in(array) if labelled else ~np.isfinite(array)).any():
        raise Fault(
            f"{what} has NA, NaN or an infinity at place {np.argmax(bad) + 1}. Find why the code leaves it."
        )
    labels = None
    if labelled:
        _check_text(array, what)
        distinct, places = np.unique(array, return_inverse=True)
        labels, array = distinct.tolist(), places + 1
    array = array.astype(float if array.dtype.char == "d" else np.int64)
    return np.ascontiguousarray(array.reshape(dim_of(value) or -1, order="F")), labels


def _check_text(labels: Array, what: str) -> None:
    """Copies of one text share its memory here, but each is written out in full."""
    if (size := labels.size * max(map(len, labels))) > _MOST_TEXT:
        raise OverLimit(
            f"{what} could take {size:,} characters to write, and the limit is {_MOST_TEXT:,}. Use shorter "
            "labels."
        )
    work.expect(0, 4 * size, field="code")


def _notes(machine: Machine) -> list[Note]:
    notes = []
    if machine.skipped:
        listed = ", ".join(f"{name} (line {line})" for name, line in machine.skipped.items())
        notes.append(
            Note("skipped_calls", f"These were skipped, but for what their arguments draw: {listed}.")
        )
    if machine.unsettled:
        notes.append(
            Note(
                "may_differ_from_r",
                f"In {' and '.join(sorted(machine.unsettled))}, rounding decides the signs or the basis of "
                "this matrix's vectors, so they depend on the build of LAPACK, in R too. Draws made from "
                "them have the right law, but may not be R's. For R's own numbers use chol(), here and in R.",
            )
        )
    if machine.own_seed is not None:
        notes.append(
            Note(
                "seed_set_in_code",
                "The code calls set.seed, so from there on the request's seed plays no part.",
            )
        )
    return notes

"""Functions about the program itself."""

import numpy as np

from variates.errors import quoted
from variates.recipes.faults import Fault, Skipped, Unsupported
from variates.recipes.interpreter import methods
from variates.recipes.interpreter.evaluator import FORMS
from variates.recipes.interpreter.functions import BUILTINS, DOTS, Builtin, Dots, as_function, builtin
from variates.recipes.interpreter.output import acts
from variates.recipes.interpreter.scope import Promise, Scope, opened
from variates.recipes.machine import current
from variates.recipes.values import operators
from variates.recipes.values.coercion import text, texts, whole_texts
from variates.recipes.values.vectors import (
    ABSENT,
    LOGICAL,
    TEXT,
    Function,
    Value,
    data,
    length,
    number,
    objects,
    rank,
    simple,
    word,
)

builtin("nargs", pure=False)(lambda scope: len(scope.given) + len(scope.get(DOTS, Dots()).values))
builtin("ls", pure=False)(lambda scope: simple(objects(sorted(name for name in scope if name[:1].isalpha()))))
builtin("match.fun", pure=False)(lambda scope, FUN: as_function(FUN, scope))
builtin("Recall", lazy=True)(lambda scope, dots: scope.own_function()(*dots))


@builtin(pure=False)
def exists(scope: Scope, x: Value) -> Value:
    if text(x) == "n":
        current().doubt("A request always sets n, so exists('n') is TRUE here. In R it may not be.")
    return scope.holder(text(x)) is not None


@builtin(pure=False)
def stop(dots: Dots, call_: Value = True) -> Value:
    words = [
        word or "NA" for value in dots.values if type(value) is not Skipped for word in texts(value)[:20]
    ]
    raise Fault(f"The recipe called stop({quoted(''.join(words), 200)}).")


@builtin(lazy=True)
def stopifnot(dots: Dots) -> None:
    for position, argument in enumerate(dots.values, 1):
        value = opened(argument)
        if type(value) is not Skipped and not (rank(value) == LOGICAL and np.all(data(value) == 1)):
            raise Fault(f"Condition {position} of stopifnot is not TRUE.")


@builtin(lazy=True)
def switch(dots: Dots) -> Value:
    key, dots = opened(dots.values[0]), Dots(dots.values[1:], dots.names[1:])
    if length(key) != 1:
        raise Fault("switch needs one value to choose by. Check its length.")
    if rank(key) != TEXT:
        place = number(data(key))
        return opened(dots.values[int(place) - 1]) if 1 <= place < len(dots.values) + 1 else None
    start = next((dots.names.index(name) for name in (text(key), "") if name in dots.names), len(dots.names))
    return next((opened(case) for case in dots.values[start:] if case is not ABSENT), None)


def _name_in(argument: Value) -> str:
    return (
        str(argument.node.value)
        if type(argument) is Promise and argument.node.kind == "name"
        else text(opened(argument))
    )


@builtin(lazy=True)
def missing(scope: Scope, x: Value) -> Value:
    name = _name_in(x)
    if scope.function is None or name not in scope.function.node.names:
        raise Fault("missing works on the arguments of the function that it is in. Check the name.")
    held = scope.get(name)
    if type(held) is Promise and name in scope.given and held.code and held.node.kind == "name":
        outer = held.scope  # an argument that was missing there, and is passed on
        if (
            outer.function
            and held.node.value in outer.function.node.names
            and held.node.value not in outer.given
        ):
            raise Unsupported("It cannot follow an argument that is passed on. Give it a default of NULL.")
    return name not in scope.given


@builtin(lazy=True)
def match_arg(scope: Scope, arg: Value, choices: Value = ABSENT) -> Value:
    value = opened(arg)
    if choices is ABSENT:
        function = scope.own_function()
        choices = function.defaults[function.node.names.index(_name_in(arg))](scope)
    options = list(whole_texts(opened(choices)))
    if value is None or list(texts(value)) == options:
        return options[0]
    found = (
        [value]
        if text(value) in options
        else [option for option in options if option.startswith(text(value))]
    )
    if len(found) != 1:
        raise Fault(f"{quoted(text(value))} must be one of {', '.join(options[:20])}.")
    return found[0]


@builtin("rm", "remove", lazy=True)
def remove(scope: Scope, dots: Dots, list: Value = None) -> None:
    """The request's own variables are spared: they stand for the lines before the first."""
    for name in (*map(_name_in, dots.values), *texts(opened(list))):
        scope.pop(name, None)
        if scope.parent is not None and scope.parent.parent is None and name in current().preset:
            scope[name] = current().preset[name]


@builtin(lazy=True)
def local(expr: Value) -> Value:
    return BUILTINS["with"].function(None, expr)


@builtin(lazy=True)
def system_time(expr: Value) -> Value:
    opened(expr)
    return Skipped(
        "A time is not kept, since it would differ at each run. Do without it.", None, shown_as="a time"
    )


@builtin("tryCatch", "try", lazy=True)
def attempt(expr: Value, dots: Dots) -> Value:
    """Nothing is caught: we cannot be sure of failing, or warning, just where R does."""
    if set(dots.names) - {"error", "silent"}:
        raise Unsupported("Only 'error' is supported, and only while none occurs.")
    before, value = current().not_computed, opened(expr)
    if current().not_computed != before:
        current().doubt(
            "A call inside try or tryCatch was skipped. In R it may fail, and the handler be run."
        )
    return value


builtin("Negate", pure=False)(lambda scope, f: _negated(as_function(f, scope), scope))


def _negated(function: Function, scope: Scope) -> Value:
    return Builtin(
        lambda dots: operators.negation(function(*dots, scope)), "Negate", False, False, acts(function)
    )


@builtin(pure=False, draws=True)  # what it gets might draw
def get(scope: Scope, x: Value) -> Value:
    return opened(scope[text(x)])


@builtin(pure=False, draws=True)
def assign(scope: Scope, x: Value, value: Value) -> Value:
    if text(x) in BUILTINS or text(x) in FORMS:
        raise Unsupported(f"{quoted(x)} is also one of R's functions. Assign to it with <-.")
    current().charge(0 if x in scope else 200)
    methods.define(text(x), value)
    scope[word(x)] = value
    return value

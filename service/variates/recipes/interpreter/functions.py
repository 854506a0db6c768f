"""Functions, R's and the recipe's own, and how a call's arguments are matched to theirs."""

import inspect
from collections.abc import Callable, Sequence
from functools import lru_cache
from time import monotonic
from typing import Any, NamedTuple, TypeVar

import numpy as np

from variates.errors import nearest, quoted, suggest
from variates.recipes.faults import Fault, Needed, Skipped, Unsupported
from variates.recipes.interpreter.argument_order import AS_WRITTEN, FIRST_WRITTEN, NEEDED_FIRST
from variates.recipes.interpreter.scope import Code, Promise, Scope, opened
from variates.recipes.machine import current
from variates.recipes.syntax.parser import Node
from variates.recipes.values.vectors import (
    ABSENT,
    Box,
    Structured,
    Value,
    data,
    names_of,
)

F = TypeVar("F", bound=Callable[..., Any])
DOTS = "..."
_NONE = -1


class Dots(NamedTuple):
    values: Sequence[Value] = ()
    names: tuple[str, ...] = ()


NO_DOTS = Dots()


def tagged(dots: Dots) -> tuple[list[Value], list[str]]:
    """The values, each with its argument's name, or else its variable's."""
    variables = [
        each.node.value if type(each) is Promise and each.node.kind == "name" else "" for each in dots.values
    ]
    return list(map(opened, dots.values)), [
        name or own for name, own in zip(dots.names, variables, strict=True)
    ]


class Return(Exception):
    def __init__(self, scope: Scope, value: Value) -> None:
        self.scope, self.value = scope, value


class Unused(Fault):
    pass


@lru_cache(4096)
def match(formals: tuple[str, ...], names: tuple[str, ...]) -> tuple[tuple[int, ...], tuple[int, ...]]:
    """The argument that each formal gets, or −1; and those left for the dots.

    Whole names go first, then beginnings of names, then positions. After the dots only whole names count.
    """
    before = formals[: formals.index(DOTS)] if DOTS in formals else formals
    taken: dict[str, int] = {}
    for i, name in enumerate(names):
        if name in formals and taken.setdefault(name, i) != i:
            raise Fault(f"The argument {quoted(name)} is given twice. Give it once.")
    whole = set(taken)
    for i, name in enumerate(names):
        begun = (
            [f for f in before if f.startswith(name) and f not in whole] if name and name not in whole else []
        )
        if len(begun) > 1 or (begun and taken.setdefault(begun[0], i) != i):
            raise Fault(f"The argument {quoted(name)} is unclear. Write its name in full, once.")
    free = [formal for formal in before if formal not in taken]
    taken |= zip(free, [i for i, name in enumerate(names) if not name], strict=False)
    rest = tuple(sorted(set(range(len(names))) - set(taken.values())))
    if rest and DOTS not in formals:
        name = names[rest[0]]
        raise Unused(
            f"There is no argument {quoted(name)}. {suggest(name, formals)}"
            if name
            else f"There are too many arguments. It takes: {', '.join(formals) or 'none'}."
        )
    return tuple(taken.get(formal, _NONE) for formal in formals), rest


class _NotGiven(Box):
    __slots__ = ("name",)

    def __init__(self, name: str) -> None:
        self.name = name

    def get(self) -> Value:
        raise Fault(f"The argument {quoted(self.name)} is missing, and has no default. Give it.")


class Closure:
    __slots__ = ("__weakref__", "body", "defaults", "node", "scope")

    def __init__(self, node: Node, defaults: Sequence[Code | None], body: Code, scope: Scope) -> None:
        self.node, self.defaults, self.body, self.scope = node, defaults, body, scope

    def __call__(self, arguments: Sequence[Value], names: tuple[str, ...] = (), _caller: Any = None) -> Value:
        """The arguments are values or promises."""
        formals, scope = self.node.names, Scope()
        scope.parent, scope.function, scope.call = self.scope, self, (arguments, names)
        if len(arguments) == len(formals) and not any(names) and DOTS not in formals:
            scope.given = formals
            for place, argument in enumerate(arguments):
                if argument is ABSENT:
                    self._bind(scope, arguments, names)
                    break
                scope[formals[place]] = argument
        else:
            self._bind(scope, arguments, names)
        machine = current()
        if monotonic() > machine.next_check:
            machine.check()
        try:
            return machine.deeper(self.body, scope)
        except Return as returned:
            if returned.scope is not scope:
                raise
            return returned.value

    def _bind(self, scope: Scope, arguments: Sequence[Value], names: tuple[str, ...]) -> None:
        formals, given = self.node.names, []
        taken, rest = match(formals, names or ("",) * len(arguments))
        for formal, place, default, node in zip(
            formals, taken, self.defaults, self.node.arguments, strict=True
        ):
            if formal == DOTS:
                scope[DOTS] = Dots(
                    [arguments[i] for i in rest], tuple(names[i] if names else "" for i in rest)
                )
            elif place != _NONE and arguments[place] is not ABSENT:
                scope[formal] = arguments[place]
                given.append(formal)
            elif default is None:
                scope[formal] = _NotGiven(formal)
            else:
                scope[formal] = node.value if node.kind == "constant" else Promise(default, scope, node)
        scope.given = given


def _as_it_is(value: Value) -> Value:
    return value


class Builtin:
    """One of R's functions. Its Python signature is R's, with _ for a dot, and `dots` for the dots."""

    def __init__(
        self, function: Callable[..., Value], name: str, lazy: bool, pure: bool, draws: bool
    ) -> None:
        self.function, self.name, self.lazy, self.pure, self.draws = (
            function,
            name,
            lazy,
            pure and not draws,
            draws,
        )
        parameters = dict(inspect.signature(function).parameters)
        self.wants_scope = parameters.pop("scope", None) is not None
        self.formals = tuple(
            DOTS if name == "dots" else name.rstrip("_").replace("_", ".") for name in parameters
        )
        self.defaults = tuple(
            ABSENT if each.default is each.empty else each.default for each in parameters.values()
        )
        self.on_a_number: Callable[[float], Value] | None = None  # a short cut; it may raise to decline

    def __call__(self, arguments: Sequence[Value], names: tuple[str, ...] = (), scope: Any = None) -> Value:
        try:
            taken, rest = match(self.formals, names or ("",) * len(arguments))
        except Unused as unused:
            return self.lacking(Unsupported(unused.message), arguments)
        if self.name in NEEDED_FIRST or (any(names) and self.name in AS_WRITTEN):
            for place in self.needed_first(names or ("",) * len(arguments)):
                opened(arguments[place])
        force = _as_it_is if self.lazy else opened
        values: list[Value | Dots] = []
        for formal, place, default in zip(self.formals, taken, self.defaults, strict=True):
            if formal == DOTS:
                values.append(
                    Dots(
                        [force(arguments[i]) for i in rest], tuple([names[i] if names else "" for i in rest])
                    )
                )
            elif self.wants_scope and not self.lazy and formal in ("FUN", "f") and place != _NONE:
                values.append(_function_or_its_name(arguments[place]))
            else:
                values.append(
                    default if place == _NONE or arguments[place] is ABSENT else force(arguments[place])
                )
        return self.run([scope, *values] if self.wants_scope else values)

    def places_of(self, formals: Sequence[str], names: tuple[str, ...]) -> list[int]:
        taken, rest = match(self.formals, names)
        places = {FIRST_WRITTEN: (0,)[: len(names)], DOTS: rest}
        own = dict(zip(self.formals, taken, strict=True))
        return [i for formal in formals for i in places.get(formal, (own.get(formal, _NONE),)) if i != _NONE]

    def needed_first(self, names: tuple[str, ...]) -> list[int]:
        """The places of the arguments that R evaluates before it goes on in the order of the formals."""
        if self.name in AS_WRITTEN:
            return list(range(len(names)))
        return self.places_of(NEEDED_FIRST.get(self.name, ()), names)

    def run(self, values: Sequence[object]) -> Value:
        try:
            result = self.function(*values)
        except Unsupported as error:
            return self.lacking(error)
        except (AttributeError, TypeError) as bug:  # ours, since arguments are checked by type
            return self.lacking(Needed(Skipped(f"Our {self.name} failed.", None, bug)))
        except (ArithmeticError, LookupError, ValueError):  # numpy's ways of refusing a value or a size
            return self.lacking(Unsupported("It cannot take these values. Check their sizes and options."))
        if (kind := type(result)) is np.ndarray:
            current().track(result)
        elif kind is Structured:
            machine = current()
            machine.track(data(result))
            if names_of(result) is not None:
                machine.track(names_of(result))
        return result

    def lacking(self, error: Unsupported, unevaluated: Sequence[Value] = ()) -> Skipped:
        """What a function without effects cannot do matters only if its value is needed."""
        if error.line is None and not isinstance(error, Needed):
            error.message = f"In {self.name}: {error.message}"
        if not self.pure:
            raise error
        current().not_computed += 1
        for argument in unevaluated:
            opened(argument)
        return error.skipped if isinstance(error, Needed) else Skipped(error.message, error.line)


BUILTINS: dict[str, Builtin] = {}


def builtin(*names: str, lazy: bool = False, pure: bool = True, draws: bool = False) -> Callable[[F], F]:
    """A `lazy` one is given promises. One that calls functions or changes variables is not `pure`."""

    def register(function: F) -> F:
        for name in names or (function.__name__.rstrip("_").replace("_", "."),):
            BUILTINS[name] = Builtin(function, name, lazy, pure and not lazy, draws)
        return function

    return register


def find_function(name: str, scope: Scope | None) -> Any:
    """A call passes over variables that are not functions. None if there is no such function."""
    while scope is not None:
        if name in scope:
            found = opened(scope[name])
            if callable(found) or type(found) is Skipped:
                return found
        scope = scope.parent
    return None


def as_function(value: Value, scope: Scope) -> Any:
    found = find_function(value, scope) if type(value) is str else value
    if type(found) is Skipped:
        raise Needed(found)
    if not callable(found):
        raise Unsupported(
            f"A function is needed here{f', and there is no {quoted(value)}' * (type(value) is str)}."
        )
    return found


def _function_or_its_name(argument: Value) -> Value:
    """As in match.fun, a variable that holds no function, nor the name of one, stands for its own name."""
    if type(argument) is not Promise or argument.node.kind != "name":
        return opened(argument)
    if argument.code and not argument.scope.holder(name := argument.node.value):  # R may well have it
        offer = suggest(name, BUILTINS) if nearest(name, BUILTINS) else "Define it in the recipe."
        raise Unsupported(f"The function {quoted(name)} is not supported. {offer}")
    value = opened(argument)
    return argument.node.value if not callable(value) and type(value) not in (str, Skipped) else value


def matched_function(argument: Value, scope: Scope) -> Any:
    return as_function(_function_or_its_name(argument), scope)

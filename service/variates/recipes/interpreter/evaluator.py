"""From a tree to nested Python functions, each of which takes a scope and gives a value.

Scalars take short cuts here, since loops are made of them. Whatever declines one goes the general way.
"""

import math
import operator
from collections.abc import Callable, Iterator, Sequence
from functools import cache
from typing import Any, NoReturn

from variates.errors import nearest, quoted
from variates.recipes.faults import Fault, Needed, Skipped, Unsupported
from variates.recipes.interpreter.functions import (
    BUILTINS,
    DOTS,
    Builtin,
    Closure,
    Dots,
    Unused,
    find_function,
    match,
)
from variates.recipes.interpreter.scope import Code, Promise, Scope, Unknown, opened
from variates.recipes.machine import current
from variates.recipes.syntax.parser import Node
from variates.recipes.values import operators
from variates.recipes.values.vectors import (
    ABSENT,
    Box,
    Value,
)

Form = Callable[["Compiler", Node], Code]
FORMS: dict[str, Form] = {}
_ELSEWHERE = {
    "new.env": "list", "rdirichlet": "rgamma", "rbern": "rbinom", "boot": "replicate",
    "sample_n": "sample", "map_dbl": "sapply",
    "map": "lapply", "rlaplace": "rexp", "rpareto": "runif", "mclapply": "lapply",
}  # fmt: skip
_OUTSIDE = ("system", "source", "eval", "parse", "read", "scan", "load", "file", "url", "Sys.", "download")


def form(*names: str) -> Callable[[Form], Form]:
    """Declare a construct that is compiled by its own rule."""

    def register(compile_it: Form) -> Form:
        FORMS.update(dict.fromkeys(names, compile_it))
        return compile_it

    return register


def walk(node: Node) -> Iterator[Node]:
    waiting = [node]
    while waiting:
        yield (node := waiting.pop())
        waiting += [*node.arguments, *([node.value] if node.kind in ("call", "function") else [])]


def root_of(target: Node) -> Node:
    """The variable that an assignment to x[i]$a changes."""
    while target.kind == "call" and target.arguments:
        target = target.arguments[0]
    return target


def located(fault: Fault, line: int) -> Fault:
    fault.line = fault.line or line
    return fault


def deferred(fault: Unsupported, line: int) -> Skipped:
    known = fault.skipped if isinstance(fault, Needed) else Skipped(fault.message, fault.line)
    return known.at(line)


class Compiler:
    def __init__(self, program: Sequence[Node], preset: Sequence[str], builtins: dict[str, Builtin]) -> None:
        self.builtins = builtins
        self.assigned = set(preset)  # any other name means a built-in, wherever it stands
        for node in (node for statement in program for node in walk(statement)):
            if node.kind == "function":
                self.assigned.update(node.names)
            elif node.called in ("<-", "<<-", "for") and node.arguments:
                self.assigned.add(str(root_of(node.arguments[0]).value))

    def compile(self, node: Node, last: bool = False) -> Code:
        """`last` says that its value is the value of the function that it is in."""
        if node.kind in ("constant", "empty"):
            constant = node.value if node.kind == "constant" else ABSENT
            return lambda scope: constant
        if node.kind == "name":
            return _variable(node)
        if node.kind == "function":
            return self._function(node)
        name, plain = node.called, not any(map(_is_dots, node.arguments))
        if last and name == "return" and len(node.arguments) == 1 and plain:
            return self.compile(node.arguments[0], True)
        if last and name in ("{", "if"):
            return FORMS[name](self, node, True)  # type: ignore[call-arg]
        if name in FORMS:
            is_shadowed = name in self.assigned and name[0].isalpha()
            return self._form_or_call(node) if is_shadowed else FORMS[name](self, node)
        is_usual = name not in self.assigned and self.builtins.get(name) is BUILTINS.get(name)
        is_square = name == "^" and name not in self.assigned and _is_two(node.arguments[-1:])
        if plain and len(node.arguments) == 2 and name in operators.BINARY and (is_usual or is_square):
            return self._binary(node)
        return self.call(node)

    def _form_or_call(self, node: Node) -> Code:
        """A variable named `par` hides no function. Only the way that is taken is compiled."""
        as_form, as_call = cache(lambda: FORMS[node.called](self, node)), cache(lambda: self.call(node))
        return lambda scope: (as_call if callable(find_function(node.called, scope)) else as_form)()(scope)

    def _function(self, node: Node) -> Code:
        defaults = [None if default.kind == "empty" else self.compile(default) for default in node.arguments]
        body = self.compile(node.value, True)

        def make(scope: Scope) -> Value:
            closure = Closure(node, defaults, body, scope)
            current().hold(closure, 2000)  # it keeps its scope alive
            return closure

        return make

    def _binary(self, node: Node) -> Code:
        name, line, (left, right) = node.called, node.line, map(self.compile, node.arguments)
        general, quick = operators.BINARY[name], _ON_NUMBERS.get(name, _decline)
        whole = _ON_INTEGERS.get(name, _decline)

        def slowly(a: Any, b: Any) -> Value:
            try:
                if type(a) in _NUMBERS and type(b) in _NUMBERS and a == a and b == b:
                    try:
                        return quick(a + 0.0, b + 0.0) if float in (type(a), type(b)) else whole(a, b)
                    except (ArithmeticError, ValueError):
                        pass
                return general(a, b)
            except Unsupported as fault:
                return deferred(fault, line)
            except Fault as fault:
                raise located(fault, line) from None

        if name not in _ON_NUMBERS:
            return lambda scope: slowly(left(scope), right(scope))
        if type(fixed := node.arguments[1].value) is float and fixed == fixed:

            def with_a_number(scope: Scope) -> Value:
                a = left(scope)
                if (type(a) is float and a == a) or type(a) is int:
                    try:
                        return quick(a, fixed)
                    except (ArithmeticError, ValueError):
                        pass
                return slowly(a, fixed)

            return with_a_number

        if type(leading := node.arguments[0].value) is float and leading == leading:

            def after_a_number(scope: Scope) -> Value:
                b = right(scope)
                if (type(b) is float and b == b) or type(b) is int:
                    try:
                        return quick(leading, b)
                    except (ArithmeticError, ValueError):
                        pass
                return slowly(leading, b)

            return after_a_number

        def both(scope: Scope) -> Value:
            a, b = left(scope), right(scope)
            if type(a) is float and type(b) is float and a == a and b == b:
                try:
                    return quick(a, b)
                except (ArithmeticError, ValueError):
                    pass
            return slowly(a, b)

        return both

    def call(self, node: Node) -> Code:
        name, line, names = node.called, node.line, node.names
        codes = [self.compile(argument) for argument in node.arguments]
        spreads = any(map(_is_dots, node.arguments))
        pairs = list(map(_passed, codes, node.arguments))
        callee = None if name else self.compile(node.value)
        known = self.builtins.get(name)
        direct = _direct_call(known, codes, node) if known and not known.lazy and not spreads else None
        if direct and name not in self.assigned:
            return direct

        def call(scope: Scope) -> Value:
            try:
                function = callee(scope) if callee else find_function(name, scope)
                if function is known and direct:
                    return direct(scope)
                if not callable(function):
                    if type(function) is not Skipped:
                        raise _no_function(name, scope)
                    function = _standing_in(function)
                arguments = [Promise(code, scope, each) if code else each for code, each in pairs]
                result = function(
                    *(_spread(arguments, node, scope) if spreads else (arguments, names)), scope
                )
            except Fault as fault:
                raise located(fault, line) from None
            return result.at(line) if type(result) is Skipped else result

        return call


def _passed(code: Code, argument: Node) -> tuple[Code | None, Any]:
    """The code and the node for a promise; or no code, and the value of an argument that needs none."""
    return (None, code(Scope())) if argument.kind in ("constant", "empty") else (code, argument)


def _direct_call(function: Builtin, codes: Sequence[Code], node: Node) -> Code | None:
    """With the arguments matched once, and no promises made."""
    try:
        taken, rest = match(function.formals, node.names)
    except (Unused, Fault):
        return None
    if function.wants_scope or any(argument.kind == "empty" for argument in node.arguments):
        return None
    usual = [
        i for i in function.places_of(function.formals, node.names) if node.arguments[i].kind != "constant"
    ]
    if [i for i in dict.fromkeys([*function.needed_first(node.names), *usual]) if i in usual] != usual:
        return None
    from_formals, line = [], node.line
    for formal, place in zip(function.formals, taken, strict=True):
        from_formals.append(
            _dots_of([codes[i] for i in rest], tuple(node.names[i] for i in rest))
            if formal == DOTS
            else codes[place]
            if place >= 0
            else None
        )
    while (
        from_formals and from_formals[-1] is None and function.defaults[len(from_formals) - 1] is not ABSENT
    ):
        from_formals.pop()
    getters = [
        code or (lambda scope, default=default: default)
        for code, default in zip(from_formals, function.defaults, strict=False)
    ]
    run = function.run

    def finish(values: list[Value]) -> Value:
        try:
            result = run(values)
        except Fault as fault:
            raise located(fault, line) from None
        return result.at(line) if type(result) is Skipped else result

    if (quick := function.on_a_number) and len(getters) == 1:
        (only,) = getters

        def call_on_one(scope: Scope) -> Value:
            x = only(scope)
            if type(x) is float:
                try:
                    return quick(x)
                except (ArithmeticError, ValueError):
                    pass
            return finish([x])

        return call_on_one
    return lambda scope: finish([getter(scope) for getter in getters])


def _dots_of(codes: Sequence[Code], names: tuple[str, ...]) -> Code:
    return lambda scope: Dots([code(scope) for code in codes], names)


def _standing_in(skipped: Skipped) -> Callable[..., Value]:
    def function(arguments: Sequence[Value], *_: object) -> Value:
        for argument in arguments:
            opened(argument)
        return skipped

    return function


def _is_two(nodes: Sequence[Node]) -> bool:
    return any(type(node.value) is float and node.value == 2 for node in nodes)


def _is_dots(node: Node) -> bool:
    return node.kind == "name" and node.value == DOTS


def _spread(arguments: Sequence[Value], node: Node, scope: Scope) -> tuple[list[Value], tuple[str, ...]]:
    values: list[Value] = []
    names: list[str] = []
    for argument, name, each in zip(arguments, node.names, node.arguments, strict=True):
        more, more_names = scope[DOTS] if _is_dots(each) else ([argument], [name])
        values += more
        names += more_names
    current().check_objects(100 * len(values))
    return values, tuple(names)


def _no_function(name: str, scope: Scope) -> Fault:
    if not name:
        return Fault("What is called here is not a function. Check for a missing *.")
    if name.startswith(_OUTSIDE):
        return Unsupported(
            f"A recipe cannot use {quoted(name)}, or anything outside itself. Pass data in 'constants'."
        )
    own, outer = list[str](), scope
    while outer.parent is not None:
        own, outer = own + [key for key, value in outer.items() if type(value) is Closure], outer.parent
    if meant := nearest(name, own):
        return Fault(f"There is no function {quoted(name)}. Did you mean your own '{meant}'?")
    meant = _ELSEWHERE.get(name) or nearest(name, BUILTINS)
    cure = (
        f"The nearest that we have is '{meant}'." if meant else "Define it in the recipe, or do without it."
    )
    return Unsupported(f"The function {quoted(name)} is not supported. {cure}")


def _variable(node: Node) -> Code:
    name = node.value
    if name == DOTS:
        return lambda scope: Skipped("'...' can only be passed on to a function. Use list(...).", node.line)

    def read(scope: Scope) -> Value:
        try:
            value = scope[name]
        except Unknown as unknown:
            unknown.offer(scope)
            raise located(unknown, node.line) from None
        return value if type(value) is float or not isinstance(value, Box) else value.get()

    return read


def _decline(*_: object) -> NoReturn:
    raise ValueError


def _power(a: float, b: float) -> float:
    if b == 2:
        return float(a) * a
    return math.pow(a, b) if a >= 0 or (a > -math.inf and math.isfinite(b)) else _decline()


def _exactly(divide: Callable[[float, float], float]) -> Callable[[float, float], float]:
    return lambda a, b: divide(a, b) if 0 <= a < 2**53 and b >= 1 and b % 1 == 0 else _decline()


def _in_range(function: Callable[[int, int], int]) -> Callable[[int, int], Value]:
    return lambda a, b: (
        whole if abs(whole := int(function(a, b))) <= operators.LARGEST_INTEGER else _decline()
    )


_NUMBERS = (float, int, bool)
_COMPARISONS = {
    "==": operator.eq,
    "!=": operator.ne,
    "<": operator.lt,
    "<=": operator.le,
    ">": operator.gt,
    ">=": operator.ge,
}
_SUMS = {"+": operator.add, "-": operator.sub, "*": operator.mul}
_ON_NUMBERS: dict[str, Callable[[Value, Value], Value]] = {
    **_COMPARISONS, **_SUMS, "/": operator.truediv, "^": _power,
    "%%": _exactly(operator.mod), "%/%": _exactly(operator.floordiv),
}  # fmt: skip
_ON_INTEGERS = _ON_NUMBERS | {
    name: _in_range(f) for name, f in (_SUMS | {"%%": operator.mod, "%/%": operator.floordiv}).items()
}
_ON_INTEGERS |= {"&": lambda a, b: bool(a and b), "|": lambda a, b: bool(a or b)}

"""Blocks, conditions and loops."""

from collections.abc import Iterable, Iterator
from time import monotonic

import numpy as np

from variates.recipes.faults import Fault, Needed, Skipped, Unsupported
from variates.recipes.interpreter.evaluator import Compiler, form, located
from variates.recipes.interpreter.functions import Return
from variates.recipes.interpreter.scope import Code, Scope
from variates.recipes.machine import current
from variates.recipes.syntax.parser import Node
from variates.recipes.values.coercion import texts
from variates.recipes.values.indexing import pick
from variates.recipes.values.operators import span
from variates.recipes.values.vectors import (
    NA,
    Value,
    elements,
    flag,
    length,
    truths,
)


class Break(Exception):
    def __init__(self, scope: Scope, ends_loop: bool) -> None:
        self.scope, self.ends_loop = scope, ends_loop


def parts(node: Node, *counts: int) -> tuple[Node, ...]:
    """Backquotes let anyone call `if` with any number of arguments."""
    if len(node.arguments) not in counts:
        raise Unsupported(
            f"'{node.called}' cannot take {len(node.arguments)} arguments. Check the call.", node.line
        )
    return node.arguments


@form("(")
def _bracket(compiler: Compiler, node: Node) -> Code:
    return compiler.compile(parts(node, 1)[0])


@form("{")
def block(compiler: Compiler, node: Node, last: bool = False) -> Code:
    if not node.arguments:
        return lambda scope: None
    steps = [compiler.compile(statement) for statement in node.arguments[:-1]]
    final = compiler.compile(node.arguments[-1], last)
    if not steps:
        return final

    def run(scope: Scope) -> Value:
        for step in steps:
            step(scope)
        return final(scope)

    return run


def _truth(value: Value, line: int) -> bool:
    try:
        return flag(value)
    except Fault as fault:
        raise located(fault, line) from None


def conditional(compiler: Compiler, node: Node, last: bool = False) -> Code:
    condition, *branches = parts(node, 2, 3)
    test, yes, line = compiler.compile(condition), compiler.compile(branches[0], last), node.line
    no = compiler.compile(branches[1], last) if branches[1:] else None

    def run(scope: Scope) -> Value:
        value = test(scope)
        if value is True or (value is not False and _truth(value, line)):
            return yes(scope)
        return no(scope) if no else None

    return run


@form("&&", "||")
def _short_circuit(compiler: Compiler, node: Node) -> Code:
    left, right = map(compiler.compile, parts(node, 2))
    decisive = node.called == "||"

    def known(value: Value) -> bool | None:
        try:
            if (array := truths(value)).size != 1:
                raise Fault(
                    f"{node.called} has {array.size} values on one side. Use {node.called[0]}, any or all."
                )
        except Fault as fault:
            raise located(fault, node.line) from None
        return None if array[0] != array[0] else bool(array[0])

    def run(scope: Scope) -> Value:
        a = left(scope)
        if (a := a if type(a) is bool else known(a)) is decisive:
            return a
        b = right(scope)
        b = b if type(b) is bool else known(b)
        return b if b is decisive or (a is not None and b is not None) else NA

    return run


@form("break", "next")
def _leave(_compiler: Compiler, node: Node) -> Code:
    ends_loop = node.called == "break"

    def run(scope: Scope) -> Value:
        raise Break(scope, ends_loop)

    return run


@form("return")
def _return(compiler: Compiler, node: Node) -> Code:
    code = compiler.compile(node.arguments[0]) if parts(node, 0, 1) else None

    def run(scope: Scope) -> Value:
        raise Return(scope, code(scope) if code else None)

    return run


def _loop(body: Code, scope: Scope, line: int, variable: str, values: Iterable[Value]) -> None:
    machine = current()
    try:
        for scope[variable] in values:
            try:
                body(scope)
            except Break as leaving:
                if leaving.scope is not scope:
                    raise
                if leaving.ends_loop:
                    return
            if monotonic() > machine.next_check:
                machine.check()
    except Fault as fault:
        raise located(fault, line) from None


@form("while", "repeat")
def _while(compiler: Compiler, node: Node) -> Code:
    *tests, body = map(compiler.compile, parts(node, 1 + (node.called == "while")))
    line = node.line

    def turns(scope: Scope) -> Iterator[None]:
        (test,) = tests or [lambda scope: True]
        while (value := test(scope)) is True or (value is not False and _truth(value, line)):
            yield None

    def run(scope: Scope) -> None:
        _loop(body, scope, line, "", turns(scope))
        scope.pop("", None)

    return run


def _each(value: Value) -> Iterator[Value]:
    if type(value) is Skipped:
        raise Needed(value)
    factor = getattr(value, "levels", None) is not None
    value = texts(value) if factor else value
    for start in range(0, length(value), 4096):
        yield from elements(pick(value, np.arange(start, min(start + 4096, length(value)))))


@form("for")
def _for(compiler: Compiler, node: Node) -> Code:
    variable, sequence, statement = parts(node, 3)
    name, body, line = str(variable.value), compiler.compile(statement), node.line
    counted = sequence.called == ":" and len(sequence.arguments) == 2
    codes = [compiler.compile(each) for each in (sequence.arguments if counted else [sequence])]

    def values(scope: Scope) -> Iterable[Value]:
        if not counted:
            return _each(codes[0](scope))
        start, step, size = span(codes[0](scope), codes[1](scope))
        if type(start) is int:
            return range(start, start + step * size, step)
        return (start + step * i for i in range(size))

    def run(scope: Scope) -> None:
        try:
            each = values(scope)
            scope[name] = None  # as R leaves it when there is nothing to loop over
            _loop(body, scope, line, name, each)
        except Fault as fault:
            raise located(fault, line) from None

    return run

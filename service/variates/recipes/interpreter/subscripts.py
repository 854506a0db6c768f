"""Subscripts and assignments in the tree. A variable's own vector is read and changed in place."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from variates.errors import quoted
from variates.recipes.faults import BadSyntax, Fault, Skipped, Unsupported
from variates.recipes.interpreter import methods
from variates.recipes.interpreter.control import parts
from variates.recipes.interpreter.evaluator import FORMS, Compiler, deferred, form, located, root_of, walk
from variates.recipes.interpreter.functions import find_function
from variates.recipes.interpreter.scope import Code, Owned, Promise, Scope, opened
from variates.recipes.machine import current
from variates.recipes.syntax.parser import Node
from variates.recipes.values import indexing, replacing
from variates.recipes.values.coercion import combine
from variates.recipes.values.vectors import (
    ABSENT,
    Structured,
    Value,
    data,
    flag,
    length,
    simple,
)

Store = Callable[[Scope, Value], None]
_FITS = {"d": (float, int, bool), "l": (int, bool), "q": (int, bool), "?": (bool,), "f": (bool,), "O": (str,)}
_PLAIN = "dlq?"


def _guarded(line: int, function: Callable[..., Value], *arguments: Value) -> Value:
    try:
        result = function(*arguments)
    except Unsupported as fault:
        return deferred(fault, line)
    except Fault as fault:
        raise located(fault, line) from None
    if type(result) is np.ndarray or type(result) is Structured:
        current().track(data(result))
    return result.at(line) if type(result) is Skipped else result


def _spot(index: Value, size: int) -> int:
    """The place from 0 of one ordinary index, or −1."""
    return int(index) - 1 if (type(index) is int or type(index) is float) and 1 <= index < size + 1 else -1


def _matrix_spots(indices: Sequence[Value], dim: tuple[int, ...] | None) -> int | slice | None:
    """Where one cell, row or column of a matrix lies among its values."""
    if dim is None or len(dim) != 2 or len(indices) != 2:
        return None
    (rows, columns), i, j = dim, _spot(indices[0], dim[0]), _spot(indices[1], dim[1])
    if i >= 0:
        return i + rows * j if j >= 0 else slice(i, rows * columns, rows) if indices[1] is ABSENT else None
    return slice(rows * j, rows * (j + 1)) if j >= 0 and indices[0] is ABSENT else None


def _indices(compiler: Compiler, node: Node) -> tuple[list[Code], Code | None]:
    if not node.arguments:
        raise BadSyntax("A subscript needs something to index. Check the call.", node.line)
    pairs = list(zip(node.names[1:], node.arguments[1:], strict=True))
    drop = next((compiler.compile(each) for name, each in pairs if name == "drop"), None)
    return [compiler.compile(each) for name, each in pairs if name not in ("drop", "exact")], drop


@form("[", "[[")
def _subscript(compiler: Compiler, node: Node) -> Code:
    (codes, drop), single, line = _indices(compiler, node), node.called == "[[", node.line
    whole = compiler.compile(node.arguments[0])

    def general(scope: Scope, value: Value, indices: list[Value]) -> Value:
        if type(value) is Structured and not drop:
            if len(indices) == 1 and single and value.is_list and not value.kind:
                if (i := _spot(indices[0], value.data.size)) >= 0:
                    return value.data[i]
            elif value.data.dtype.char in _PLAIN and (at := _matrix_spots(indices, value.dim)) is not None:
                if type(at) is int and (value.dimnames is None or single):
                    return value.data.item(at)
                if value.dimnames is None and not single and not value.extra:
                    return simple(value.data[at].copy())
        if single:
            return _guarded(line, indexing.element, value, indices)
        dropping = drop(scope) if drop else True
        return _guarded(line, lambda: indexing.subset(value, indices, flag(dropping)))

    if len(codes) != 1 or drop:
        return lambda scope: general(scope, whole(scope), [code(scope) for code in codes])
    (index,), name = codes, node.arguments[0].value if node.arguments[0].kind == "name" else None
    assigns = any(
        each.kind == "call" and each.called not in ("+", "-", "(", "length")
        for each in walk(node.arguments[1])
    )

    def read(scope: Scope) -> Value:
        # Unless the index could change the variable, no view of it is needed.
        value = scope.get(name) if name and not assigns else None
        if type(value) is Owned and value.shell is None:
            i = index(scope)
            if (type(i) is int or type(i) is float) and 1 <= i <= value.size and value.code in _PLAIN:
                return value.buffer.item(int(i) - 1)
            return general(scope, value.get(), [i])
        value, i = whole(scope), index(scope)
        if type(value) is np.ndarray and (at := _spot(i, value.size)) >= 0 and value.dtype.char in _PLAIN:
            return value.item(at)
        return general(scope, value, [i])

    return read


@form("$")
def _member(compiler: Compiler, node: Node) -> Code:
    whole, name = compiler.compile(parts(node, 2)[0]), str(node.arguments[1].value)
    return lambda scope: _guarded(node.line, indexing.member, whole(scope), name)


def _changed_in_place(held: Owned, indices: Sequence[Value], new: Value, single: bool) -> bool:
    shell = held.shell
    if shell is not None and (shell.kind or (shell.is_list and (not single or new is None))):
        return False
    listed = shell is not None and shell.is_list
    if type(new) is np.ndarray and not listed:
        if single or new.dtype != held.buffer.dtype and not (held.code == "d" and new.dtype.char in "lq?"):  # noqa: RUF021
            return False
    elif not listed and type(new) not in _FITS[held.code]:
        return False
    at: Value
    if len(indices) != 1:
        at = _matrix_spots(indices, shell.dim if shell else None)
    elif type(index := indices[0]) is np.ndarray:
        at = (
            index - 1
            if index.dtype.char in "lq" and index.size and 1 <= index.min() <= index.max() <= held.size
            else None
        )
    elif (at := _spot(index, held.size + 1)) == held.size:
        if (shell is not None and (shell.dim or shell.names is not None)) or (
            type(new) is np.ndarray and not listed
        ):
            return False
        held.append(new, 1)
        return True
    if at is None or (type(at) is int and at < 0) or (type(at) is not int and (single or listed)):
        return False
    if type(new) is np.ndarray and not listed and (type(at) is int or new.size != held.buffer[at].size):
        return False
    held.writable()[at] = new
    return True


def _store(compiler: Compiler, target: Node, outer: bool) -> Store:
    """A function that gives the target a value."""
    root, line = root_of(target), target.line
    if root.kind not in ("name", "constant") or type(name := root.value) is not str:
        raise BadSyntax("Only a variable, or a part of one, can be assigned to. For a test, write ==.", line)
    if name in FORMS and not name[0].isalpha():
        raise Unsupported(f"{quoted(name)} cannot be redefined. Give the function another name.", line)

    def home(scope: Scope) -> Scope:
        while outer and (parent := scope.parent) is not None and parent.parent is not None:
            scope = parent
            if name in scope:
                break
        return scope

    if target is root:
        return lambda scope, value: home(scope).__setitem__(name, value)
    inner, kind = target.arguments[0], target.called
    store_inner = _store(compiler, inner, outer)
    read_inner = _reader(compiler, inner, name, home)
    if kind not in ("[", "[[", "$"):
        return _replacement_call(compiler, target, read_inner, store_inner)
    codes = _indices(compiler, target)[0]
    general = {"[": replacing.replace, "[[": replacing.replace_element}.get(kind)

    def store(scope: Scope, value: Value) -> None:
        whole = None if inner is root else read_inner(scope)
        indices = [code(scope) for code in codes]
        if inner is root:
            held = (home(scope) if outer else scope).get(name)
            if type(held) is Owned and general and _changed_in_place(held, indices, value, kind == "[["):
                return
            whole = read_inner(scope)
        if general:
            changed = _guarded(line, general, whole, indices, value)
        else:
            changed = _guarded(line, replacing.replace_member, whole, str(indices[0]), value)
        owned = inner is root and general and changed is not None and type(changed) is not Skipped
        store_inner(scope, Owned(changed) if owned else changed)

    return store


def _reader(compiler: Compiler, node: Node, name: str, home: Callable[[Scope], Scope]) -> Code:
    """Reads a target. With <<-, its variable is sought outside, and its subscripts here."""
    if node.kind != "call":
        return lambda scope: opened(home(scope)[name])
    whole, hidden = _reader(compiler, node.arguments[0], name, home), f"*{id(node)}*"
    part = compiler.compile(replace(node, arguments=(Node("name", hidden, node.line), *node.arguments[1:])))

    def read(scope: Scope) -> Value:
        scope[hidden] = whole(scope)
        try:
            return part(scope)
        finally:
            scope.pop(hidden, None)

    return read


def _replacement_call(compiler: Compiler, target: Node, read: Code, store: Store) -> Store:
    """names(x) <- v means x <- `names<-`(x, value = v)."""
    name, rest = f"{target.called}<-", [(compiler.compile(each), each) for each in target.arguments[1:]]

    def run(scope: Scope, value: Value) -> None:
        if not callable(function := find_function(name, scope)):
            raise Unsupported(f"Assigning to {quoted(target.called)}(…) is not supported. Do without it.")
        arguments = [read(scope), *(Promise(code, scope, each) for code, each in rest), value]
        store(scope, function(arguments, (*target.names, "value"), scope))

    return run


@form("<-", "<<-")
def _assignment(compiler: Compiler, node: Node) -> Code:
    (target, source), outer, line = parts(node, 2), node.called == "<<-", node.line
    store, name = _store(compiler, target, outer), target.value
    if target.kind == "name" and _is_appending(compiler, source, name) and not outer:
        return _appending(compiler, source, name)
    code = compiler.compile(source)
    if target.kind != "call" and methods.readings(name):
        code = _defining(name, code, line)

    def assign_variable(scope: Scope) -> Value:
        value = scope[name] = code(scope)
        return value

    def assign(scope: Scope) -> Value:
        value = code(scope)
        try:
            store(scope, value)
        except Fault as fault:
            raise located(fault, line) from None
        return value

    if outer or target.kind != "call":
        return assign if outer else assign_variable
    place = target.arguments[1:]
    if (
        target.called != "["
        or target.arguments[0].kind != "name"
        or len(place) != 1
        or place[0].kind != "name"
    ):
        return assign
    vector, counter = target.arguments[0].value, place[0].value

    def assign_element(scope: Scope) -> Value:
        """x[i] <- a number, which is most of what loops assign."""
        value = code(scope)
        held: Any = scope.get(vector)
        i = scope.get(counter)
        plain = type(held) is Owned and held.code == "d" and held.shell is None and type(value) is float
        if plain and (type(i) is int or type(i) is float) and 1 <= i <= held.size:
            held.writable()[int(i) - 1] = value
            return value
        try:
            store(scope, value)
        except Fault as fault:
            raise located(fault, line) from None
        return value

    return assign_element


def _defining(name: str, code: Code, line: int) -> Code:
    def run(scope: Scope) -> Value:
        value = code(scope)
        try:
            methods.define(name, value)
        except Fault as fault:
            raise located(fault, line) from None
        return value

    return run


def _is_appending(compiler: Compiler, source: Node, name: str) -> bool:
    if source.called not in ("c", "append") or len(source.arguments) != 2 or any(source.names):
        return False
    first, second = source.arguments
    return (first.kind, first.value) == ("name", name) and second.kind != "empty" and second.value != "..."


def _appending(compiler: Compiler, source: Node, name: str) -> Code:
    """x <- c(x, y) would copy x each time."""
    first, second = map(compiler.compile, source.arguments)
    ordinary, joiner, shadowed = (
        compiler.compile(source),
        compiler.builtins[source.called],
        source.called in compiler.assigned,
    )

    def run(scope: Scope) -> Value:
        if shadowed and find_function(source.called, scope) is not joiner:
            value = scope[name] = ordinary(scope)
            return value
        held, old = scope.get(name), first(scope)
        new = second(scope)
        # The view in `old` shows whether anything changed the variable meanwhile.
        is_own = isinstance(held, Owned) and scope.get(name) is held
        if is_own and held and type(old) is np.ndarray and old.base is held.buffer and old.size == held.size:
            many = type(new) is np.ndarray and new.dtype == old.dtype and new.size != 1
            if held.code in _PLAIN and (many or type(new) in _FITS[held.code]):
                held.append(new, length(new))
                return held.get()
        value = _guarded(source.line, combine, [old, new])
        scope[name] = Owned(value) if type(value) is np.ndarray else value
        return value

    return run

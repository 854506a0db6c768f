"""Calling a function over a vector, a matrix or a number of times."""

import itertools
import math
from collections.abc import Callable, Iterable
from functools import reduce
from time import monotonic

import numpy as np

from variates.arrays import Array
from variates.recipes.builtins.factors import split
from variates.recipes.builtins.matrices import as_matrix
from variates.recipes.builtins.sequences import combinations
from variates.recipes.faults import Fault, Skipped, Unsupported
from variates.recipes.interpreter.functions import (
    BUILTINS,
    DOTS,
    NO_DOTS,
    Builtin,
    Closure,
    Dots,
    Return,
    as_function,
    builtin,
    match,
    matched_function,
)
from variates.recipes.interpreter.output import acts
from variates.recipes.interpreter.scope import Promise, Scope, opened, scope_under
from variates.recipes.machine import current
from variates.recipes.syntax.parser import Node
from variates.recipes.values.coercion import cast, combine, texts, tidy
from variates.recipes.values.indexing import pick, subset
from variates.recipes.values.replacing import replace
from variates.recipes.values.vectors import (
    ABSENT,
    NA,
    NA_REAL,
    ONE_WAY,
    TEXT,
    Structured,
    Value,
    all_dimnames,
    attribute,
    count,
    data,
    dim_of,
    elements,
    extents,
    flag,
    grid,
    is_list,
    kind_of,
    length,
    list_of,
    make,
    matrix_of,
    names_of,
    objects,
    rank,
    recycled,
    simple,
    truths,
)


def _results(calls: Iterable[Value]) -> list[Value]:
    machine, results = current(), []
    for result in calls:
        results.append(result)
        if monotonic() > machine.next_check:
            machine.check()
    return results


def _caller(
    function: Value, dots: Dots, scope: Scope, leading: tuple[str, ...] = ("",)
) -> Callable[..., Value]:
    callee, names = matched_function(function, scope), (*leading, *dots.names)
    rest = tuple(dots.values)
    return lambda *items: callee(items + rest, names, scope)


def _own_names(x: Value, from_text: bool) -> Array | None:
    return data(x) if names_of(x) is None and from_text and rank(x) == TEXT else names_of(x)


def simplified(results: list[Value], names: Array | None, higher: bool = False) -> Value:
    """As sapply does: a vector if each is one value, the columns of a matrix if they are equally long."""
    if names is None and set(map(type, results)) == {float}:
        return simple(np.array(results))
    if skipped := [result for result in results if type(result) is Skipped]:
        return skipped[0]
    sizes = set(map(length, results))
    if len(sizes) != 1 or 0 in sizes:
        return Structured(objects(results), names, is_list=True)
    if sizes == {1}:
        joined = combine(results, () if names is None else list(names))
        return joined if length(joined) == len(results) else Structured(objects(results), names, is_list=True)
    first, listed = results[0], any(map(is_list, results))
    if any(kind_of(result) == "factor" for result in results):
        return Skipped("Factors are not simplified to a matrix. Use as.character.", None)
    current().check_size(len(results) * length(first))
    cells = data(
        combine(
            [make(data(each), None, is_list(each)) if type(each) is Structured else each for each in results]
        )
    )
    if higher and dim_of(first) and {dim_of(result) for result in results} == {extents(first)}:
        return Structured(
            cells,
            None,
            (*extents(first), len(results)),
            (*(all_dimnames(first)), names),
        )
    return Structured(cells, None, (length(first), len(results)), (names_of(first), names), is_list=listed)


def _finished(results: list[Value], names: Array | None, simplify: Value) -> Value:
    if (simplify := opened(simplify)) != "array" and not flag(simplify):
        return Structured(objects(results), names, is_list=True)
    return simplified(results, names, simplify == "array")


@builtin(lazy=True)
def sapply(
    scope: Scope, X: Value, FUN: Value, dots: Dots, simplify: Value = True, USE_NAMES: Value = True
) -> Value:
    call, x = _caller(FUN, dots, scope), opened(X)
    if type(x) is Skipped and not acts(FUN, dots):
        return x
    return _finished(_results(map(call, elements(x))), _own_names(x, flag(opened(USE_NAMES))), simplify)


@builtin(lazy=True)
def lapply(scope: Scope, X: Value, FUN: Value, dots: Dots) -> Value:
    return sapply(scope, X, FUN, dots, False, False)


@builtin(lazy=True)
def vapply(
    scope: Scope, X: Value, FUN: Value, FUN_VALUE: Value, dots: Dots, USE_NAMES: Value = True
) -> Value:
    x, model, named = opened(X), opened(FUN_VALUE), flag(opened(USE_NAMES))
    results = _results(map(_caller(FUN, dots, scope), elements(x)))
    if any(length(result) != length(model) or rank(result) > rank(model) for result in results):
        raise Fault("In vapply, a value is not of the length and type of FUN.VALUE. Match them.")
    names, cells = (
        _own_names(x, True) if named else None,
        cast(combine([data(each) for each in results]), rank(model)),
    )
    if length(model) == 1:
        return make(cells, names)
    rows = names_of(model) if names_of(model) is not None or not results else names_of(results[0])
    shape = (*(dim_of(model) or (length(model),)), len(results))
    return Structured(cells, None, shape, (rows, names) if named and len(shape) == 2 else None)


def _passes_dots(node: Node) -> bool:
    if node.kind == "function" and DOTS in node.names:
        return False
    inner = [*node.arguments, *([node.value] if node.kind in ("call", "function") else [])]
    return (node.kind == "name" and node.value == DOTS) or any(map(_passes_dots, inner))


@builtin(lazy=True)
def replicate(n: Value, expr: Value, simplify: Value = "array") -> Value:
    """The expression is the body of a function, so what it assigns is lost."""
    current().check_objects(times := count(opened(n), "The number of replicates"))
    if type(expr) is not Promise or (code := expr.code) is None:
        return _finished([opened(expr)] * times, None, simplify)

    if _passes_dots(expr.node):
        raise Unsupported(
            "R does not pass the outer '...' to this expression. Use sapply(1:n, function(i) …) instead."
        )

    def once(_: int) -> Value:
        inner = scope_under(expr.scope)
        try:
            return code(inner)
        except Return as returned:
            if returned.scope is not inner:
                raise
            return returned.value

    return _finished(_results(map(once, range(times))), None, simplify)


@builtin(lazy=True)
def mapply(
    scope: Scope,
    FUN: Value,
    dots: Dots,
    MoreArgs: Value = None,
    SIMPLIFY: Value = True,
    USE_NAMES: Value = True,
) -> Value:
    values, more = list(map(opened, dots.values)), opened(MoreArgs)
    call, columns = _caller(FUN, _as_dots(more), scope, dots.names), list(map(elements, values))
    size = max(map(len, columns), default=0) * all(columns)
    results = _results(call(*(column[i % len(column)] for column in columns)) for i in range(size))
    names = (
        _own_names(values[0], True) if size and flag(opened(USE_NAMES)) and len(columns[0]) == size else None
    )
    return _finished(results, names, SIMPLIFY)


def _as_dots(members: Value) -> Dots:
    values = elements(members)
    return Dots(
        values,
        ("",) * len(values) if (names := names_of(members)) is None else tuple(n or "" for n in names),
    )


builtin("Map", lazy=True)(lambda scope, f, dots: mapply(scope, f, dots, None, False))


@builtin("do.call", pure=False)
def do_call(scope: Scope, what: Value, args: Value) -> Value:
    return as_function(what, scope)(*_as_dots(args), scope)


@builtin("Vectorize", pure=False)
def vectorize(scope: Scope, FUN: Value, vectorize_args: Value = ABSENT) -> Value:
    if type(FUN) is not Closure or DOTS in FUN.node.names:
        raise Unsupported("It takes one of the recipe's own functions, without '...'.")
    formals = FUN.node.names
    varied = set(formals if vectorize_args is ABSENT else texts(vectorize_args))

    def vectorised(dots: Dots) -> Value:
        given = {
            f: dots.values[i] for f, i in zip(formals, match(formals, dots.names)[0], strict=True) if i >= 0
        }
        each, fixed = (
            {f: v for f, v in given.items() if (f in varied) == wanted} for wanted in (True, False)
        )
        return mapply(
            scope, FUN, Dots(list(each.values()), tuple(each)), list_of(list(fixed.values()), fixed)
        )

    return Builtin(vectorised, "Vectorize", False, False, acts(FUN))


@builtin(lazy=True)
def apply(scope: Scope, X: Value, MARGIN: Value, FUN: Value, dots: Dots) -> Value:
    call, x = _caller(FUN, dots, scope), opened(X)
    if type(x) is Skipped and not acts(FUN, dots):
        return x
    x = as_matrix(x) if kind_of(x) == "data.frame" else x
    if attribute(x, ONE_WAY):
        x = Structured(data(x), None, (length(x), 1))
    if length(x) >= 0 and not dim_of(x):
        raise Fault("apply needs a matrix. Use sapply, or keep the matrix with drop = FALSE.")
    kept = [count(axis) - 1 for axis in elements(opened(MARGIN))]
    rest, sides = (
        [axis for axis in range(len(extents(x))) if axis not in kept],
        all_dimnames(x),
    )
    inner, outer = (tuple(extents(x)[axis] for axis in axes) for axes in (rest, kept))
    current().check_objects(math.prod(outer))
    slices = np.ascontiguousarray(grid(x).transpose(kept[::-1] + rest[::-1])).reshape(math.prod(outer), -1)
    labels = tuple(sides[axis] for axis in rest)
    if len(rest) > 1:
        results = _results(
            call(Structured(tidy(each), None, inner, labels, is_list=is_list(x))) for each in slices
        )
    else:
        results = _results(call(make(tidy(each), labels[0] if rest else None, is_list(x))) for each in slices)
    names = sides[kept[0]] if len(kept) == 1 else None
    if any(map(is_list, results)):
        return Structured(objects(results), names, is_list=True)
    joined = simplified(
        [simple(data(r)) if type(r) is Structured and length(r) == 1 else r for r in results], names
    )
    if len(kept) == 1 or type(joined) is Skipped:
        return joined
    lead = dim_of(joined)[:1] if dim_of(joined) else ()  # type: ignore[index]
    return Structured(
        data(joined),
        None,
        lead + outer,
        (*[None] * len(lead), *(sides[a] for a in kept)),
        is_list=is_list(joined),
    )


@builtin(lazy=True)
def tapply(scope: Scope, X: Value, INDEX: Value, FUN: Value, dots: Dots) -> Value:
    parts, call = BUILTINS["split"]([X, INDEX]), _caller(FUN, dots, scope)
    if type(parts) is Skipped and not acts(FUN, dots):
        return parts
    results = _results(call(part) if length(part) else NA for part in data(parts))
    if any(type(result) is Skipped or length(result) != 1 for result in results):
        return Structured(objects(results), names_of(parts), is_list=True)
    return simplified([simple(data(result)) for result in results], names_of(parts))


@builtin(lazy=True)
def outer(scope: Scope, X: Value, Y: Value, FUN: Value = "*", dots: Dots = NO_DOTS) -> Value:
    X, Y = opened(X), opened(Y)
    a, b = length(X), length(Y)
    current().check_size(a * b, data(X))
    result = _caller(FUN, dots, scope, ("", ""))(
        pick(X, np.tile(np.arange(a), b)), pick(Y, np.repeat(np.arange(b), a))
    )
    if type(result) is Skipped:
        return result
    if length(result) != a * b:
        raise Fault("outer needs a function that works on whole vectors. Wrap it in Vectorize.")
    sides = [side for v in (X, Y) for side in ((all_dimnames(v)) if dim_of(v) else [names_of(v)])]
    return Structured(data(result), None, (*(dim_of(X) or (a,)), *(dim_of(Y) or (b,))), tuple(sides))


builtin("%o%", pure=False)(lambda scope, X, Y: outer(scope, X, Y))


@builtin(pure=False)
def sweep(scope: Scope, x: Value, MARGIN: Value, STATS: Value, FUN: Value = "-") -> Value:
    x, axis = as_matrix(x) if is_list(x) else x, count(MARGIN) - 1
    others = [each for each in range(len(extents(x))) if each != axis]
    spread = recycled(data(STATS), length(x)).reshape(
        [extents(x)[each] for each in (axis, *others)], order="F"
    )
    return _caller(FUN, Dots(), scope, ("", ""))(x, matrix_of(np.moveaxis(spread, 0, axis)))


@builtin(lazy=True)
def combn(
    scope: Scope, x: Value, m: Value, FUN: Value = None, simplify: Value = True, dots: Dots = NO_DOTS
) -> Value:
    x, m, function = opened(x), opened(m), opened(FUN)
    if (skipped := next((each for each in (x, m) if type(each) is Skipped), None)) and not acts(FUN, dots):
        return skipped
    if function is None and flag(opened(simplify)) and not is_list(x) and not kind_of(x):
        return combinations(x, m)
    if is_list(x) or kind_of(x) or length(x) == 1:
        x = BUILTINS["seq_len"].function(x) if length(x) == 1 and rank(x) < TEXT else _plain_only()
    places = grid(combinations(np.arange(length(x)), m)).T
    call = _caller(BUILTINS["identity"], NO_DOTS, scope) if function is None else _caller(FUN, dots, scope)
    results = _results(call(pick(x, at)) for at in places)
    if not flag(opened(simplify)):
        return list_of(results)
    if any(dim_of(each) or is_list(each) or length(each) != length(results[0]) for each in results):
        raise Unsupported("FUN must give vectors of one length. Use simplify = FALSE.")
    return simplified([simple(data(each)) for each in results], None)


def _plain_only() -> Value:
    raise Unsupported("It takes a plain vector. Choose among positions, and index with them.")


@builtin("Reduce", pure=False)
def fold(
    scope: Scope, f: Value, x: Value, init: Value = ABSENT, right: Value = False, accumulate: Value = False
) -> Value:
    call, items = _caller(f, Dots(), scope, ("", "")), elements(x)[:: -1 if flag(right) else 1]
    step = (lambda total, item: call(item, total)) if flag(right) else call
    steps = itertools.accumulate(items if init is ABSENT else [init, *items], step)
    if not flag(accumulate):
        return reduce(lambda _, last: last, steps, None)
    results = _results(steps)[:: -1 if flag(right) else 1]
    return (
        combine(results) if results and all(length(result) == 1 for result in results) else list_of(results)
    )


@builtin("Filter", pure=False)
def keep(scope: Scope, f: Value, x: Value) -> Value:
    return pick(
        x, np.flatnonzero(truths(combine(_results(map(_caller(f, Dots(), scope), elements(x))))) == 1)
    )


@builtin(lazy=True)
def ave(scope: Scope, x: Value, dots: Dots, FUN: Value = "mean") -> Value:
    (by,), result, call = dots.values, opened(x), _caller(FUN, Dots(), scope)
    for at in data(split(np.arange(1, length(result) + 1), opened(by))):
        result = replace(result, [at], call(subset(opened(x), [at])))
    return result


builtin("Position", pure=False)(
    lambda scope, f, x: next(
        (i for i, item in enumerate(elements(x), 1) if flag(_caller(f, Dots(), scope)(item))), NA_REAL
    )
)
builtin("simplify2array")(lambda x: simplified(elements(x), names_of(x), True))

"""Attributes of the recipe's own, and S3 classes as far as homework uses them."""

from variates.errors import quoted
from variates.recipes.builtins.attributes import dim, dimnames, with_dim, with_dimnames, with_names
from variates.recipes.faults import Fault, Skipped, Unsupported
from variates.recipes.interpreter import methods
from variates.recipes.interpreter.functions import BUILTINS, Dots, Return, builtin, find_function
from variates.recipes.interpreter.scope import Scope, opened
from variates.recipes.values.coercion import note_if_blurred, text, texts
from variates.recipes.values.vectors import (
    DOUBLE,
    INTEGER,
    LIST,
    Structured,
    Value,
    data,
    dim_of,
    extents,
    kind_of,
    length,
    objects,
    rank,
    simple,
    word,
)

_STRUCTURAL = {"names": with_names, ".Names": with_names, "dim": with_dim, "dimnames": with_dimnames}
_R_CLASSES = (
    "table",
    "factor",
    "data.frame",
    "matrix",
    "array",
    "ts",
    "numeric",
    "integer",
    "list",
    "character",
)
_TYPES = ("logical", "integer", "double", "character", "list")


@builtin("attr<-", pure=False)
def with_attribute(scope: Scope, x: Value, which: Value, value: Value) -> Value:
    if type(x) is Skipped:
        return x
    if (name := text(which)) in _STRUCTURAL:
        return _STRUCTURAL[name](x, value)
    if name == "levels" or callable(x) or x is None:
        raise Unsupported(f"The attribute {quoted(name)} cannot be set here. Do without it.")
    for own in texts(value) if name == "class" else ():
        methods.give_class(own)
        if own in _R_CLASSES:
            raise Unsupported(
                f"R's own functions would treat the class {quoted(own)} specially. Do without it."
            )
    marked = x.holding(x.data) if type(x) is Structured else Structured(data(x))
    marked.extra = (marked.extra or {}) | {name: value}
    return marked


builtin("class<-", pure=False)(lambda scope, x, value: with_attribute(scope, x, "class", value))
builtin("unclass", pure=False)(
    lambda scope, x: with_attribute(scope, x, "class", None) if not kind_of(x) else _unknown()
)


def _unknown() -> Value:
    raise Unsupported("It takes a plain vector or list.")


@builtin(pure=False)
def structure(scope: Scope, dots: Dots) -> Value:
    x = dots.values[0]
    for name, value in zip(dots.names[1:], dots.values[1:], strict=True):
        x = with_attribute(scope, x, name, value)
    return x


@builtin()
def attr(x: Value, which: Value) -> Value:
    readers = {"names": BUILTINS["names"].function, "dim": dim, "dimnames": dimnames}
    if text(which) in readers:
        return readers[word(which)](x)
    if length(x) < 0 or which not in (extra := getattr(x, "extra", None) or {}):
        raise Unsupported(f"No attribute {quoted(which)} is kept here. Put it in a list.")
    return extra[which]


def _type(x: Value) -> int:
    if rank(x) == DOUBLE:
        note_if_blurred(data(x)[:1000].tolist())
    return rank(x)


@builtin("class")
def class_(x: Value) -> Value:
    if callable(x) or x is None:
        return "NULL" if x is None else "function"
    if (own := (getattr(x, "extra", None) or {}).get("class")) is not None:
        return own
    if kind_of(x):
        return kind_of(x)
    if dim_of(x):
        return simple(objects(["matrix", "array"][len(extents(x)) != 2 :]))
    return _TYPES[_type(x)].replace("double", "numeric")


builtin("inherits")(lambda x, what: bool(set(texts(class_(x))) & set(texts(what))))
builtin("is.integer")(lambda x: _type(x) == INTEGER and kind_of(x) != "factor")
builtin("is.double")(lambda x: _type(x) == DOUBLE)
builtin("is.atomic")(lambda x: not callable(x) and rank(x) != LIST)


@builtin("UseMethod", pure=False)
def use_method(scope: Scope, generic: Value) -> Value:
    function, (arguments, names) = scope.own_function(), scope.call
    first = scope[function.node.names[0]]
    classes = texts(class_(opened(first.values[0] if type(first) is Dots else first)))
    for own in (*classes, *["numeric"] * ("integer" in classes), "default"):
        if callable(method := find_function(f"{text(generic)}.{own}", scope)):
            raise Return(scope, method(arguments, names, scope))
    raise Fault(f"There is no method of {quoted(generic)} for the class {quoted(classes[0])}. Define one.")

"""A recipe's S3 methods for R's own generics. We never dispatch to them, so those that matter are refused.

The class and its method can come in either order, so both are recorded.
"""

from variates.errors import quoted
from variates.recipes.faults import Unsupported
from variates.recipes.interpreter.evaluator import FORMS
from variates.recipes.interpreter.functions import BUILTINS
from variates.recipes.interpreter.output import NOT_COMPUTED, SHOWING, acts
from variates.recipes.machine import current
from variates.recipes.values.vectors import (
    Value,
)

_GROUPS = ("Ops", "Math", "Summary", "$<-", "[<-", "[[<-", "xtfrm")
_SKIPPED = {*SHOWING, *NOT_COMPUTED, "summary", "print", "format", "toString"}
_R_CLASSES = """
default numeric double integer logical character list function matrix array table factor data.frame
ts lm htest
""".split()  # noqa: SIM905
# With R's own classes only true generics count, since a name such as cor.matrix is seldom a method.
_GENERICS = """
mean median quantile summary weighted.mean rev sort unique duplicated diff seq t cut split scale head tail
subset transform with print plot lines points hist format as.matrix as.list as.data.frame t.test coef
predict Ops
""".split()  # noqa: SIM905


def readings(name: str) -> list[tuple[str, str]]:
    """Each generic and class that a function of this name would be a method for."""
    pairs = [(name[:i], name[i + 1 :]) for i, letter in enumerate(name[:200]) if letter == "."]
    return [pair for pair in pairs if pair[0] in BUILTINS or pair[0] in FORMS or pair[0] in _GROUPS]


def define(name: str, function: Value) -> None:
    machine = current()
    for generic, own in readings(name) if callable(function) else ():
        machine.methods.setdefault(own, {})[generic] = function
        if own in machine.classes or (own in _R_CLASSES and generic in _GENERICS):
            _check(generic, own, function)


def give_class(own: str) -> None:
    machine = current()
    machine.charge(0 if own in machine.classes else 200)
    machine.classes.add(own)
    for generic, function in machine.methods.get(own, {}).items():
        _check(generic, own, function)


def _check(generic: str, own: str, function: Value) -> None:
    if generic not in _SKIPPED or acts(function):
        raise Unsupported(
            f"R would call {quoted(f'{generic}.{own}')} as a method of {quoted(generic)}, and we would not. "
            "Give it a name without a dot, and call it by that name."
        )

"""Equal forms of a formula that keep their digits in doubles, and so spare it the slower ball arithmetic."""

from collections.abc import Callable

from variates.formulas.formula import Builder, Formula, Step

_ONE = Step("number", (), 1.0)
_COMPLEMENTS = {"erf": "erfc", "_gamma_below": "_gamma_above", "_beta_below": "_beta_above"}
_COMPLEMENTS |= {above: below for below, above in _COMPLEMENTS.items()}
_DEEPEST_CHOICE = 3
_SYMMETRIC = {"pnorm", "_t_below"}
_LARGE_POWER = 1e3


def _rewritten(formula: Formula, rule: Callable[[Builder, str, list[int]], int | None]) -> Formula:
    builder, places, changed = Builder(), list[int](), False
    for step in formula.steps:
        operands = [places[i] for i in step.arguments]
        place = rule(builder, step.operation, operands) if operands else None
        changed |= place is not None
        places.append(builder.place(step._replace(arguments=tuple(operands))) if place is None else place)
    return builder.finish(places[-1]) if changed else formula


def stabilised(formula: Formula) -> Formula:
    return _rewritten(formula, _stable_form)


def _stable_form(builder: Builder, name: str, operands: list[int]) -> int | None:
    first, last = builder.steps[operands[0]], builder.steps[operands[-1]]
    if name == "-" and first == _ONE:
        return _complement(builder, last)
    if name == "-" and first.operation == last.operation != "-":
        below, above = (_complement(builder, step) for step in (last, first))
        if below is not None and above is not None:
            high = builder.apply(">", operands[1], builder.number(0.5))
            return builder.apply(
                "ifelse", high, builder.apply("-", below, above), builder.apply("-", *operands)
            )
    if name == "-" and first.operation == last.operation == "-" and first.arguments[0] == last.arguments[0]:
        return builder.apply("-", last.arguments[1], first.arguments[1])
    if (
        name == "log1p"
        and first.operation == "negate"
        and _is_one_less(builder, builder.steps[first.arguments[0]])
    ):
        return builder.apply("log", builder.steps[first.arguments[0]].arguments[1])
    if name == "qnorm" and _is_one_less(builder, first):
        return builder.apply("negate", builder.apply("qnorm", first.arguments[1]))
    if name == "^" and first.operation in ("+", "-") and builder.steps[first.arguments[0]] == _ONE:
        if not builder.varies[operands[1]] and abs(builder.finish(operands[1])()) < _LARGE_POWER:
            return None
        in_logs = builder.apply("exp", builder.apply("*", operands[1], builder.apply("log", operands[0])))
        positive = builder.apply(">", operands[0], builder.number(0))
        return builder.apply("ifelse", positive, in_logs, builder.apply("^", *operands))
    return None


def _complement(builder: Builder, step: Step, depth: int = 0) -> int | None:
    """1 less the step, where that has a form with digits of its own."""
    if depth and step in (_ONE, Step("number", (), 0.0)):
        return builder.number(1 - step.value)
    if step.operation == "ifelse" and depth < _DEEPEST_CHOICE:
        yes, no = (_complement(builder, builder.steps[i], depth + 1) for i in step.arguments[1:])
        return None if yes is None or no is None else builder.apply("ifelse", step.arguments[0], yes, no)
    if step.operation in _SYMMETRIC:
        return builder.apply(step.operation, builder.apply("negate", step.arguments[0]), *step.arguments[1:])
    if step.operation in _COMPLEMENTS:
        return builder.apply(_COMPLEMENTS[step.operation], *step.arguments)
    return step.arguments[1] if _is_one_less(builder, step) else None


def _is_one_less(builder: Builder, step: Step) -> bool:
    return step.operation == "-" and builder.steps[step.arguments[0]] == _ONE


def on_integers(formula: Formula) -> Formula:
    """Without the rounding of what is whole already, which would make a smooth formula look jagged."""

    def unrounded(builder: Builder, name: str, operands: list[int]) -> int | None:
        if name not in ("floor", "ceiling", "round"):
            return None
        steps = builder.finish(operands[0]).steps
        whole = all(
            step.operation in ("variable", "number", "+", "-", "*", "negate") and step.value % 1 == 0
            for step in steps
        )
        return operands[0] if whole else None

    return _rewritten(formula, unrounded)

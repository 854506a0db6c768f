"""The derivative of a formula, as another formula. Differences of a CDF would lose its tails."""

from functools import reduce

from variates.formulas.errors import FormulaError
from variates.formulas.formula import Builder, Formula
from variates.formulas.operations import OPERATIONS
from variates.formulas.parser import definition


def derivative(formula: Formula) -> Formula:
    builder = Builder()
    places = builder.insert(formula, [builder.variable(0)])
    slopes: dict[int, int] = {}  # for the steps that vary
    for position, step in enumerate(formula.steps):
        if step.operation == "variable":
            slopes[position] = builder.number(1)
        terms = []
        for which, argument in enumerate(step.arguments):
            partial = OPERATIONS[step.operation].partials[which]
            if argument not in slopes or partial == "0":
                continue
            if partial is None:
                raise FormulaError(
                    f"The derivative of '{step.operation.strip('_')}' is not available",
                    None,
                    "Give the pdf instead.",
                )
            factor = builder.insert(
                definition(partial, ("a", "b", "c")), [places[i] for i in step.arguments]
            )[-1]
            terms.append(builder.apply("*", factor, slopes[argument]))
        if terms:
            slopes[position] = reduce(lambda total, term: builder.apply("+", total, term), terms)
    return builder.finish(slopes.get(len(formula.steps) - 1, builder.number(0)))

"""An integral or an expectation, as the mean of a function on the unit cube."""

from abc import ABC, abstractmethod

import numpy as np

from variates.arrays import Array
from variates.distributions.base.univariate import Univariate
from variates.formulas.formula import Formula
from variates.montecarlo.averages import too_large
from variates.montecarlo.box import Box
from variates.montecarlo.integrand import Integrand
from variates.montecarlo.peaks import Peak, peaks
from variates.montecarlo.reference import Reference, expectation_reference, integral_reference
from variates.runtime.caching import SETUP


class Problem(ABC):
    dimension: int
    is_discrete = False

    @abstractmethod
    def place(self, uniforms: Array) -> tuple[Array, Array]:
        """The point for each row, and the factor that the function's value there gets."""

    @abstractmethod
    def measure(self, points: Array) -> tuple[Array, Array]:
        """At any points: the log of the density that the function is integrated against, and that factor."""

    @abstractmethod
    def reference(self, formula: Formula) -> Reference: ...

    def peaks(self, formula: Formula) -> list[Peak]:
        """Those that a reference does not account for."""
        return []

    def values(self, integrand: Integrand, uniforms: Array) -> Array:
        points, factors = self.place(uniforms)
        values = integrand(points) * factors
        if not np.isfinite(values).all():
            raise too_large()
        return values


class Integral(Problem):
    def __init__(self, box: Box) -> None:
        self.box, self.dimension = box, box.dimension

    def place(self, uniforms: Array) -> tuple[Array, Array]:
        return self.box.place(uniforms)

    def measure(self, points: Array) -> tuple[Array, Array]:
        jacobian = self.box.jacobian_at(points)
        return np.where(jacobian > 0, 0.0, -np.inf), jacobian

    def reference(self, formula: Formula) -> Reference:
        value, notes = self._studied(formula)[0]
        return value, list(notes)

    def peaks(self, formula: Formula) -> list[Peak]:
        return self._studied(formula)[1]

    def _studied(self, formula: Formula) -> tuple[Reference, list[Peak]]:
        """This takes longer than the estimate, and a class asks for one integral under many seeds."""

        def study() -> tuple[Reference, list[Peak]]:
            found = peaks(formula, self.box) if self.dimension > 1 else []
            return integral_reference(formula, self.box, found), found

        return SETUP.get((formula, *self.box.sides, *self.box.formulas), study)


class Expectation(Problem):
    dimension = 1

    def __init__(self, law: Univariate) -> None:
        self.law, self.is_discrete = law, law.kind == "discrete"

    def place(self, uniforms: Array) -> tuple[Array, Array]:
        return self.law.quantile(uniforms), np.ones(len(uniforms))

    def measure(self, points: Array) -> tuple[Array, Array]:
        return self.law.log_pdf(points[:, 0]), np.ones(len(points))

    def reference(self, formula: Formula) -> Reference:
        return expectation_reference(formula, self.law)

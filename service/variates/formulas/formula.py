"""A parsed formula: a tree of operations, stored children first so that nothing need recurse."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from variates.arrays import Array
from variates.formulas.operations import OPERATIONS, WAVES, Signed
from variates.runtime import work

_TINY = 1e-290
_PERIODIC = {"mod", "floor", "ceiling", "round", *WAVES}
_CELLS_AT_ONCE = 1 << 20


class Step(NamedTuple):
    operation: str  # a key of OPERATIONS, or "number" or "variable"
    arguments: tuple[int, ...] = ()  # the positions of earlier steps
    value: float = 0.0  # the number, or which variable

    def varies(self, earlier: Sequence[bool]) -> bool:
        return self.operation == "variable" or any(earlier[i] for i in self.arguments)


class Value(NamedTuple):
    plain: Array
    log: Array | None = None  # kept only where some of `plain` overflowed or underflowed

    @property
    def log_size(self) -> Array:
        return np.log(np.abs(self.plain)) if self.log is None else self.log

    def signed(self, where: Array) -> Signed:
        plain = np.broadcast_to(self.plain, where.shape)[where]
        return Signed(
            plain,
            np.log(np.abs(plain)) if self.log is None else np.broadcast_to(self.log, where.shape)[where],
        )


@dataclass(frozen=True)
class Formula:
    """Intermediate results may leave the range of doubles: 100^k/k! is right at k = 500."""

    steps: tuple[Step, ...]
    read_as: str = field(default="", compare=False)
    ambiguities: tuple[str, ...] = field(default=(), compare=False)  # each gives two readings
    offset: float = 0.0  # what `log_size` takes off every log

    @property
    def nanoseconds(self) -> float:
        """A rough cost for each point."""
        return sum(OPERATIONS[step.operation].nanoseconds if step.arguments else 15.0 for step in self.steps)

    @property
    def varies(self) -> list[bool]:
        """For each step, whether it depends on a variable."""
        flags: list[bool] = []
        for step in self.steps:
            flags.append(step.varies(flags))
        return flags

    @property
    def is_jagged(self) -> bool:
        """Whether it may jump from each integer to the next, as k % 2 and (−1)^k do."""
        varies, values = self.varies, self.every_step(np.zeros(1))
        for place, (operation, arguments, _) in enumerate(self.steps):
            alternates = operation == "^" and not varies[arguments[0]] and values[arguments[0]][0] < 0
            if varies[place] and (alternates or operation in _PERIODIC):
                return True
        return False

    def __call__(self, *variables: Array) -> Array:
        return self._in_blocks(variables, lambda values: values[-1].plain, tidy=False)

    def log_size(self, x: Array) -> Array:
        """Two rows: the sign of the value, and the log of its size."""

        def sign_and_log(values: list[Value]) -> Array:
            return np.array([np.copysign(1.0, values[-1].plain), values[-1].log_size])

        return self._in_blocks((x,), sign_and_log, tidy=True, rows=2)

    def step_logs(self, variables: Sequence[Array], places: Sequence[int]) -> Array:
        """The log of the size of these steps, which must vary. One row each."""

        def logs(values: list[Value]) -> Array:
            return np.array([values[place].log_size for place in places])

        return self._in_blocks(variables, logs, tidy=True, rows=len(places)).reshape(
            len(places), *variables[0].shape
        )

    def every_step(self, x: Array) -> list[Array]:
        """The plain value of each step, for a few points."""
        results: list[Array] = []
        for step in self.steps:
            operands = [results[i] for i in step.arguments]
            results.append(OPERATIONS[step.operation].apply(*operands) if operands else _leaf(step, (x,)))
        return results

    def sure_steps(self, x: Array) -> list[Array]:
        """The same, with 0 for what is mere noise."""
        return self.every_step(x)

    def nanoseconds_at(self, x: Array) -> float:
        return self.nanoseconds

    def _in_blocks(
        self, variables: Sequence[Array], read: Callable[[list[Value]], Array], tidy: bool, rows: int = 1
    ) -> Array:
        shape = np.shape(variables[0]) if variables else ()
        flat = [np.asarray(variable, float).ravel() for variable in variables]
        result = np.empty((rows, math.prod(shape)))
        block = min(max(_CELLS_AT_ONCE // len(self.steps), 64), 1 << 14)
        with np.errstate(all="ignore"):
            for start in range(0, result.shape[1], block):
                work.checkpoint()
                part = [variable[start : start + block] for variable in flat]
                values: list[Value] = []
                for step in self.steps:
                    operands = [values[i] for i in step.arguments]
                    values.append(
                        evaluate(step.operation, operands, tidy) if operands else Value(_leaf(step, part))
                    )
                result[:, start : start + block] = read(values)
        return result.reshape((rows, *shape) if rows > 1 else shape)


def _leaf(step: Step, variables: Sequence[Array]) -> Array:
    return np.array([step.value]) if step.operation == "number" else variables[int(step.value)]


def evaluate(name: str, operands: list[Value], tidy: bool) -> Value:
    operation = OPERATIONS[name]
    plain = np.asarray(operation.apply(*(operand.plain for operand in operands)), float)
    if operation.in_logs is None:
        return Value(plain)
    size = np.abs(plain)
    suspect = ~((size > _TINY) & (size < np.inf))
    if name in "+-":
        # Beside an ordinary sum, a term that underflowed is lost in any case.
        suspect &= ~((plain == 0) & (np.abs(operands[0].plain) > _TINY))
        if tidy:  # a density that touches zero should not dip below it by rounding
            plain = np.where(size < 9e-16 * np.abs(operands[0].plain), 0.0, plain)
    else:
        for operand in operands:
            if operand.log is not None:
                suspect = suspect | (np.abs(operand.log) > 667) & np.isfinite(operand.log)
    if not suspect.any() or _only_indicators(name, operands, suspect):
        return Value(plain)
    sign, log = operation.in_logs(*(operand.signed(suspect) for operand in operands))
    logs = np.log(np.abs(plain))
    logs[suspect], plain[suspect] = log, sign * np.exp(log)
    return Value(plain, logs)


def _only_indicators(name: str, operands: list[Value], suspect: Array) -> bool:
    """Whether all that looks like an underflow is a plain zero, as in most terms of a piecewise formula."""
    if name not in ("+", "*", "ifelse") or any(operand.log is not None for operand in operands):
        return False
    zeros = [operand.plain == 0 for operand in operands]
    return name == "ifelse" or bool(
        np.all(~suspect | (zeros[0] & zeros[1] if name == "+" else zeros[0] | zeros[1]))
    )


class Builder:
    """Collects steps. Equal steps are shared, and a few that would cancel are put in a stable form."""

    def __init__(self) -> None:
        self.steps: list[Step] = []
        self.varies: list[bool] = []
        self._places: dict[Step, int] = {}

    def place(self, step: Step) -> int:
        if step not in self._places:
            self._places[step] = len(self.steps)
            self.steps.append(step)
            self.varies.append(step.varies(self.varies))
        return self._places[step]

    def number(self, value: float) -> int:
        return self.place(Step("number", (), float(value)))

    def variable(self, which: int) -> int:
        return self.place(Step("variable", (), which))

    def apply(self, operation: str, *arguments: int) -> int:
        one = Step("number", (), 1.0)
        first, last = self.steps[arguments[0]], self.steps[arguments[-1]]
        if operation == "^" and first == Step("number", (), math.e):
            return self.apply("exp", arguments[1])
        if operation == "-" and last == one and first.operation == "exp":
            return self.apply("expm1", *first.arguments)
        if operation == "-" and first == one and last.operation == "exp":
            return self.apply("negate", self.apply("expm1", *last.arguments))
        if operation == "-" and first == one and last.operation == "cos":
            half = self.apply("sin", self.apply("/", last.arguments[0], self.number(2)))
            return self.apply("*", self.number(2), self.apply("*", half, half))
        if operation == "log" and first.operation in ("+", "-"):
            left, right = first.arguments
            if self.steps[left] == one:
                return self.apply("log1p", right if first.operation == "+" else self.apply("negate", right))
            if self.steps[right] == one and first.operation == "+":
                return self.apply("log1p", left)
        return self.place(Step(operation, arguments))

    def insert(self, formula: Formula, variables: Sequence[int]) -> list[int]:
        """Copy in a formula with its variables replaced, and say where each of its steps went."""
        places: list[int] = []
        for step in formula.steps:
            if step.operation == "variable":
                places.append(variables[int(step.value)])
            else:
                places.append(self.place(step._replace(arguments=tuple(places[i] for i in step.arguments))))
        return places

    def finish(self, root: int) -> Formula:
        needed = {root}
        for place in range(root, -1, -1):
            if place in needed:
                needed.update(self.steps[place].arguments)
        moved = {old: new for new, old in enumerate(sorted(needed))}
        kept = (self.steps[old] for old in moved)
        return Formula(
            tuple(step._replace(arguments=tuple(moved[i] for i in step.arguments)) for step in kept)
        )

"""A call of a defined function, written out in the steps of its definition."""

import math
import re
from collections.abc import Callable, Sequence

from lark import Token

from variates.errors import quoted, suggest
from variates.formulas.definitions import DEFINED, Parametrisation
from variates.formulas.errors import FormulaError
from variates.formulas.formula import Builder, Formula, Step

ReadDefinition = Callable[[str, tuple[str, ...]], Formula]
_SWITCHES = ("log", "log.p", "lower.tail", "cumulative")


class Call:
    """`arguments` are each a keyword, or "", and a step. As in R, keywords are matched first."""

    def __init__(
        self, function: Token, arguments: Sequence[tuple[str, int]], builder: Builder, read: ReadDefinition
    ) -> None:
        self._function, self._builder, self._read = function, builder, read
        self._definition = DEFINED[function]
        self._defaults = dict(part.partition("=")[::2] for part in self._definition.parameters.split())
        self._given: dict[str, int] = {}
        self._used: set[str] = set()
        for keyword, step in arguments:
            if keyword and (keyword not in self._defaults or keyword in self._given):
                cure = "Give it once." if keyword in self._given else suggest(keyword, self._defaults)
                raise self._fault(f"cannot take {quoted(keyword)}", cure)
            self._given |= {keyword: step} if keyword else {}
        steps = [step for keyword, step in arguments if not keyword]
        free = [name for name in self._defaults if name not in self._given]
        if len(steps) > len(free):
            raise self._fault(f"has {len(arguments)} arguments", self._usage())
        self._given |= dict(zip(free, steps, strict=False))

    def expand(self) -> int:
        law = self._definition.law
        result = self._of_law(law) if law else self._write(self._definition.formula)
        if unused := sorted(self._given.keys() - self._used):
            cure = (
                "Use a named noncentral law." if unused[0] == "ncp" else "Another argument already sets it."
            )
            raise self._fault(f"cannot take '{unused[0]}' here", cure)
        return result

    def _fault(self, problem: str, cure: str) -> FormulaError:
        return FormulaError(f"'{self._function}' {problem}", self._function.start_pos, cure)

    def _usage(self) -> str:
        shown = (
            name
            for name, default in self._defaults.items()
            if name != "ncp" and not (name in _SWITCHES and default)
        )
        return f"Write {self._function}({', '.join(shown)})."

    def _value(self, name: str) -> int:
        self._used.add(name)
        if name in self._given:
            return self._given[name]
        if not self._defaults[name]:
            raise self._fault("lacks an argument", self._usage())
        return self._write(self._defaults[name])

    def _write(self, text: str, values: dict[str, int] | None = None) -> int:
        """A formula in the parameters, or else in these values."""
        if values is None:
            names = [name for name in re.findall(r"[a-z]\w*\b(?!\()", text) if name in self._defaults]
            values = {name: self._value(name) for name in names}
        return self._builder.insert(self._read(text, tuple(values)), list(values.values()))[-1]

    def _switch(self, name: str, usual: bool) -> bool:
        if name not in self._defaults:
            return usual
        step = self._builder.steps[self._value(name)]
        if step not in (Step("number", (), 0.0), Step("number", (), 1.0)):
            raise self._fault(f"needs TRUE or FALSE for '{name}'", self._usage())
        return bool(step.value)

    def _of_law(self, law: Parametrisation) -> int:
        builder, family = self._builder, law.family
        point = self._value(next(iter(self._defaults)))
        shapes = dict(zip("abc", map(self._write, law.shapes.split()), strict=False))
        location, scale = self._write(law.location or "0"), self._write(law.scale or "1")
        *logged, kind = self._definition.formula.split()
        in_logs = self._switch("log", self._switch("log.p", bool(logged)))
        upper = not self._switch("lower.tail", kind not in ("above", "isf"))

        def unless(neutral: float, operation: str, first: int, second: int) -> int:
            is_neutral = builder.steps[second] == Step("number", (), neutral)
            return first if is_neutral else builder.apply(operation, first, second)

        if kind in ("quantile", "isf"):
            p = builder.apply("exp", point) if in_logs else point
            z = self._write(
                family.quantile, {"z": builder.apply("-", builder.number(1), p) if upper else p} | shapes
            )
            result = unless(0, "+", unless(1, "*", z, scale), location)
        else:
            values = {"z": unless(1, "/", unless(0, "-", point, location), scale)} | shapes
            if self._switch("cumulative", kind != "density"):
                result = self._write(family.above if upper else family.below, values)
            else:
                result = unless(1, "/", self._write(family.density, values), scale)
            result = builder.apply("log", result) if in_logs else result
        return self._guarded(result, self._write(f"{family.valid} and s > 0", shapes | {"s": scale}))

    def _guarded(self, result: int, valid: int) -> int:
        builder = self._builder
        if builder.varies[valid]:
            return builder.apply("ifelse", valid, result, builder.number(math.nan))
        if builder.finish(valid)() != 1:
            raise self._fault("has a parameter outside its range", self._usage())
        return result

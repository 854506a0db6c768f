"""A model, read and checked: its columns in an order in which they can be made."""

import graphlib
from dataclasses import dataclass, field

import numpy as np

from variates.arrays import Json
from variates.contract.requests import ModelRequest
from variates.distributions.base.law import Note
from variates.distributions.texts.syntax import arguments_of, enclosed, split
from variates.errors import TooCostly, quoted, suggest
from variates.models.correlations import joined
from variates.models.expressions import Expression, Kind, Scope, numeric
from variates.models.given import read_constants, read_data
from variates.models.laws import ColumnLaw
from variates.models.lines import BadModel, Definition, Pair, read_lines
from variates.runtime import work
from variates.streams.cells import SOBOL_COLUMNS

MOST_COLUMNS, DEEPEST = SOBOL_COLUMNS, 400


@dataclass
class Column:
    """A formula, a law, or the sum of `count` draws of a law."""

    definition: Definition
    kind: Kind
    formula: Expression | None = None
    law: ColumnLaw | None = None
    count: Expression | None = None
    parents: list[str] = field(default_factory=list)
    are_rows_alike: bool = True  # whether its rows are independent draws of one law, under a random design

    @property
    def expressions(self) -> list[Expression]:
        return [each for each in (self.formula, self.count) if each] + (
            self.law.expressions if self.law else []
        )

    @property
    def nanoseconds(self) -> float:
        return (
            5 + sum(each.nanoseconds for each in self.expressions) + (self.law.nanoseconds if self.law else 0)
        )


def _compound(definition: Definition, inner: str, scope: Scope) -> Column:
    parts = split(inner, ",")
    if len(parts) != 2 or arguments_of(inner)[1]:
        raise BadModel(
            "A compound takes a count and then a law, with no names: compound(claims, lognormal(5, 1.2))."
        )
    count, law = numeric(parts[0], scope), ColumnLaw(parts[1], scope)
    if law.kind.labels:
        raise BadModel("Labels cannot be summed. Give the compound a law of numbers.")
    kind = law.kind._replace(
        may_be_missing=law.kind.may_be_missing or count.kind.may_be_missing,
        portable=law.kind.portable and count.kind.portable,
    )
    return Column(definition._replace(text=f"compound({parts[0]}, {law.text})"), kind, law=law, count=count)


def _column(definition: Definition, scope: Scope) -> Column:
    if not definition.is_drawn:
        formula = Expression(definition.text, scope)
        return Column(definition, formula.kind, formula)
    if (inner := enclosed(definition.text, r"compound\s*\(")) is not None:
        column = _compound(definition, inner, scope)
    else:
        law = ColumnLaw(definition.text, scope)
        column = Column(definition._replace(text=law.text), law.kind, law=law)
    if definition.per:
        if definition.per not in scope.kinds:
            raise BadModel(
                f"There is no column {quoted(definition.per)} to draw 'per'. "
                f"{suggest(definition.per, scope.kinds)}"
            )
        group = scope.kinds[definition.per]
        column.kind = column.kind._replace(
            may_be_missing=column.kind.may_be_missing or group.may_be_missing,
            portable=column.kind.portable and group.portable,
        )
    return column


def _in_order(definitions: dict[str, Definition]) -> list[str]:
    graph = {
        name: [other for other in each.mentions if other in definitions] for name, each in definitions.items()
    }
    try:
        order = list(graphlib.TopologicalSorter(graph).static_order())
    except graphlib.CycleError as error:
        circle = error.args[1][::-1]
        with definitions[circle[0]].place.blamed():
            raise BadModel(
                f"It depends on itself: {' needs '.join(circle[:12])}. A row cannot read earlier rows; "
                f"give each step a name of its own."
            ) from None
    depths: dict[str, int] = {}
    for name in order:
        depths[name] = 1 + max((depths[parent] for parent in graph[name]), default=0)
        if depths[name] > DEEPEST:
            with definitions[name].place.blamed():
                raise TooCostly(
                    f"It ends a chain of more than {DEEPEST} columns. Join some of their formulas."
                )
    return sorted(definitions, key=depths.__getitem__)


class Model:
    """`columns` are in the order of their making, and `names` in that of the table."""

    def __init__(self, request: ModelRequest) -> None:
        work.heavy()
        size = len(str(request.model))
        if size > (longest := work.limits().max_recipe_length):
            raise TooCostly(
                f"The model has {size:,} characters, and the limit is {longest:,}. Shorten it.", field="model"
            )
        self._lines = read_lines(request.model)
        self.scope = Scope(read_constants(request.constants))
        self.data = read_data(request.data, request.rows, self.scope)
        definitions = self._definitions()
        self.names, self.columns, self.notes = [*self.data, *definitions], dict[str, Column](), list[Note]()
        with np.errstate(all="ignore"):
            for name in _in_order(definitions):
                with definitions[name].place.blamed():
                    work.checkpoint()
                    self._add(_column(definitions[name], self.scope))
            self.targets: dict[Pair, float] = {}
            for pair in (line for line in self._lines if isinstance(line, Pair)):
                with pair.place.blamed():
                    self.targets[pair] = self._target(pair)
        self.joined = list(joined(self.targets))

    def _definitions(self) -> dict[str, Definition]:
        found: dict[str, Definition] = {}
        for line in (line for line in self._lines if isinstance(line, Definition)):
            with line.place.blamed():
                if line.name in found or line.name in self.scope:
                    raise BadModel(
                        "That name is defined twice, here or among 'constants' and 'data'. Give each its own."
                    )
            found[line.name] = line
        if not found:
            raise BadModel("The model has no column. Define one, as in x ~ normal(0, 1).", field="model")
        if (count := len(found) + len(self.data)) > MOST_COLUMNS:
            raise TooCostly(
                f"The model has {count:,} columns, and the limit is {MOST_COLUMNS}. Split it.", field="model"
            )
        return found

    def _add(self, column: Column) -> None:
        name, per = column.definition.name, column.definition.per
        column.parents = list(dict.fromkeys(parent for each in column.expressions for parent in each.parents))
        column.are_rows_alike = not per and all(
            each in self.columns and self.columns[each].are_rows_alike for each in column.parents
        )
        self.columns[name], self.scope.kinds[name] = column, column.kind
        notes, self.scope.notes = [*self.scope.notes, *(column.law.notes if column.law else ())], []
        self.notes += [Note(note.code, f"{name}: {note.message}") for note in dict.fromkeys(notes)]

    def _target(self, pair: Pair) -> float:
        for name in (pair.first, pair.second):
            column = self.columns.get(name)
            if column is None and name not in self.data:
                raise BadModel(f"There is no column {quoted(name)}. {suggest(name, self.columns)}")
            if column is None or column.law is None or column.count:
                raise BadModel(
                    f"{quoted(name)} is not one draw of a law. Correlate the columns that it is made from."
                )
            if pair.measure == "pearson" and not column.law.is_normal:
                raise BadModel(f"pearson joins normal columns, and {quoted(name)} is not one. Use spearman.")
        if pair.first == pair.second or any(
            {pair.first, pair.second} == {each.first, each.second} for each in self.targets
        ):
            raise BadModel("Name each pair once, and make it of two different columns.")
        if self.columns[pair.first].definition.per != self.columns[pair.second].definition.per:
            raise BadModel("Correlated columns must be drawn 'per' the same column, or both for every row.")
        value = numeric(pair.text, self.scope)
        if value.parents or not -1 <= (target := float(value({})[0])) <= 1:
            raise BadModel(f"A correlation is one number from -1 to 1, and {quoted(pair.text)} is not.")
        return target

    def canonical(self) -> Json:
        """Laws that were found by a search are written out, so that they never depend on it again."""
        lines = (
            self.columns[line.name].definition if isinstance(line, Definition) else line
            for line in self._lines
        )
        return {"model": "\n".join(map(str, lines))}

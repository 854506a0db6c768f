"""Results with names: a record, a table's columns, or counts by label. They are matched by name."""

from collections import Counter
from collections.abc import Sequence
from contextlib import suppress
from typing import NamedTuple

from variates.scripts.values import Value

_USUALLY = 0.9  # the share of the solution's runs in which a name must stand
_ZERO = Value(numbers=[0.0], shape=[1])


def _plain(name: str) -> str:
    with suppress(ValueError):
        return repr(float(name))
    return name.lower().replace("_", ".")


def _by_name(value: Value) -> dict[str, Value]:
    found = {_plain(name): member for name, member in value.members or () if name}
    return found if len(found) == len(value.members or ()) else {}


class Layout(NamedTuple):
    """The names in the solution's result."""

    names: tuple[str, ...] = ()
    are_counts: bool = False  # whether a name is left out when nothing has that value

    @classmethod
    def of(cls, runs: Sequence[Value]) -> "Layout":
        seen = Counter(name for run in runs for name in _by_name(run))
        names = tuple(name for name, count in seen.items() if count >= _USUALLY * len(runs))
        return cls(names, any(count < len(runs) for count in seen.values()))

    def is_matched(self, value: Value) -> bool:
        """Whether the names leave one order alone."""
        return len(set(self.names) - set(_by_name(value))) < 2

    def arranged(self, value: Value) -> Value:
        """Its members in the solution's order. Those of other names fill the gaps in theirs."""
        own = _by_name(value)
        shared = set(own) & set(self.names)
        others = [member for name, member in own.items() if name not in shared]
        if shared and self.are_counts and all(len(each.numbers or ()) == 1 for each in own.values()):
            others = [_ZERO] * len(self.names)
        if not shared or len(shared) + len(others) < len(self.names):
            return value
        members = [(name, own[name] if name in own else others.pop(0)) for name in self.names]
        return value.model_copy(update={"members": members})

"""Which of a script's statements stand behind a name."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from variates.scripts.values import Parsed


class Trouble(NamedTuple):
    """`kind` is a failure's, or the limit at which the process was stopped."""

    kind: str
    message: str
    line: int = 0
    name: str = ""
    was_stopped: bool = False
    is_soft: bool = False


@dataclass(eq=False)
class Statement:
    parsed: Parsed
    chunk: int
    source: tuple[str, int, int]  # the text that it was parsed in, that text's line, and its place there
    is_last_of_chunk: bool = False
    trouble: Trouble | None = None
    drawn: dict[str, int] = field(default_factory=dict)
    changed: set[str] = field(default_factory=set)
    has_set_seed: bool = False
    has_run: bool = False
    output: str = ""

    def writes(self, name: str) -> bool:
        return name in self.changed or name in self.parsed.assigns

    def replaces(self, name: str) -> bool:
        return name in self.parsed.defines and name not in self.parsed.reads


class Flow(NamedTuple):
    statements: list[Statement]
    final: set[str]  # the names whose last value is the one used


def flow_to(names: Iterable[str], statements: Sequence[Statement]) -> Flow:
    """A function reads its globals when it is called, so those are followed from where it is used."""
    found: set[int] = set()
    waiting, seen = [(name, len(statements)) for name in names], set[tuple[str, int]]()
    while waiting:
        if (need := waiting.pop()) in seen:
            continue
        seen.add(need)
        name, used_at = need
        for place in reversed(range(used_at)):
            if (statement := statements[place]).writes(name):
                found.add(place)
                at = used_at if statement.parsed.is_function else place
                waiting += [(read, at) for read in statement.parsed.reads]
                if name in statement.parsed.defines and not statement.trouble:
                    break
    final = {name for name, used_at in seen if used_at == len(statements)}
    return Flow([statements[place] for place in sorted(found)], final)

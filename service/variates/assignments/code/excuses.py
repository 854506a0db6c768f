"""Why an answer that is absent or wrong may not be the student's fault, and the student's own errors."""

import difflib
import re
from collections.abc import Sequence
from typing import NamedTuple

from variates.assignments.code.observing import Observed
from variates.contract.bodies import Status
from variates.scripts.flow import Statement, Trouble
from variates.scripts.script import Script

_OF_THE_MACHINE = ("package", "file", "memory", "slow", "waiting", "output", "disk", "processes", "crash")
_NOT_FOUND = re.compile(r"could not find function|not found|NameError")


class Cause(NamedTuple):
    status: Status
    verdict: str
    packages: tuple[str, ...] = ()  # that the grader lacks


def told(trouble: Trouble, script: Script) -> str:
    place = script.document.place(trouble.line) if trouble.line else ""
    return f"{place.capitalize()}: {trouble.message}" if place else trouble.message


def _troubles(statements: Sequence[Statement]) -> list[Trouble]:
    return [each.trouble for each in statements if each.trouble]


def cause_of(observed: Observed, script: Script) -> Cause | None:
    """For an answer that did not pass. None if the answer itself is all there is to blame."""
    behind = _troubles(observed.flow.statements)
    troubles = [*behind, *([observed.trouble] if observed.trouble else [])]
    if any(_NOT_FOUND.search(each.message) for each in troubles) or (observed.unknown and not behind):
        # What was not found may be in a package or a file that could not be loaded.
        unloaded = _troubles([each for each in script.statements if each.parsed.prepares])
        troubles = [t for t in unloaded if t.kind == "file" or (t.kind == "package" and troubles)] + troubles
    if packages := tuple(dict.fromkeys(each.name for each in troubles if each.kind == "package")):
        return Cause("review", f"It needs {', '.join(packages)}, which the grader does not have.", packages)
    for trouble in troubles:
        if trouble.kind in _OF_THE_MACHINE or (trouble.was_stopped and trouble in behind):
            return Cause("review", f"It could not be run to its end here. {told(trouble, script)}")
    if doubt := _out_of_order(observed, script) or _defined_again(observed, script):
        return Cause("review", " ".join([doubt, *(told(trouble, script) for trouble in troubles[:1])]))
    if troubles:
        first = troubles[0]
        if first.kind == "syntax" and not first.line:
            return Cause("review", "The assignment's call is not written for this language.")
        advice = " Look for a loop that never ends." if first.kind == "time" else ""
        return Cause("error", f"Your code stopped. {told(first, script)}{advice}")
    return _absent(observed.unknown[0], script) if observed.unknown else None


def _out_of_order(observed: Observed, script: Script) -> str | None:
    statements = script.statements
    for failed in (each for each in observed.flow.statements if each.trouble and script.document.cells):
        for later in statements[statements.index(failed) + 1 :]:
            for name in later.parsed.assigns:
                if failed.trouble and re.search(
                    rf"'{re.escape(name)}'|\"{re.escape(name)}\"", failed.trouble.message
                ):
                    place = script.document.place(later.parsed.line)
                    return (
                        f"The notebook seems to have been run out of order: '{name}' is set only in {place}."
                    )
    return None


def _defined_again(observed: Observed, script: Script) -> str | None:
    for name in sorted(observed.flow.final):
        lines = [each.parsed.line for each in script.statements if each.replaces(name)]
        if len(lines) > 1:
            earlier, last = map(script.document.place, lines[-2:])
            return f"'{name}' is set at {earlier}, and again at {last}. The last was used, and does not pass."
    return None


def _absent(name: str, script: Script) -> Cause:
    def plainly(text: str) -> str:
        return re.sub(r"[_.]", "", text.lower())

    document = script.document
    sets = re.compile(rf"^\s*(def\s+{re.escape(name)}\b|{re.escape(name)}\s*(<<?-|=(?!=)))", re.MULTILINE)
    for chunk in document.chunks:
        if found := sets.search(chunk.text):
            place = document.place(chunk.line + chunk.text.count("\n", 0, found.end()))
            is_run = chunk.condition == "TRUE"
            where = "inside a function or a block" if is_run else "in a chunk that is not run"
            return Cause("review", f"'{name}' is set only {where}, at {place}.")
    own = {plainly(each): each for statement in script.statements for each in statement.parsed.assigns}
    if near := difflib.get_close_matches(plainly(name), own, 1, 0.8):
        return Cause(
            "review", f"There is no '{name}', but there is '{own[near[0]]}'. Use the name that was asked for."
        )
    return Cause("missing", f"Your code leaves no '{name}'. Define it under just that name.")

"""Marks that a person has given, in a file of their own so that they outlive a rerun."""

from collections.abc import Sequence
from typing import NamedTuple

from variates.assignments.assignment import Assignment
from variates.assignments.course.enrolment import Entry
from variates.assignments.course.sheets import Line, as_id, as_number, heading, id_key, read_sheet
from variates.errors import InvalidRequest, quoted, suggest

TOTAL = "total"  # in place of an exercise
_HEADINGS = {
    "id": ("id", "studentid", "sid", "student"),
    "exercise": ("exercise", "question"),
    "points": ("points", "score", "mark"),
    "comment": ("comment", "comments"),
}


class Override(NamedTuple):
    points: float | None  # None where there is only a comment
    comment: str


def filled_lines(content: bytes) -> list[tuple[int, dict[str, str]]]:
    """The lines that give points or a comment, with their numbers."""
    lines = read_sheet(content, "file of overrides")
    for place, line in enumerate(lines):
        columns = _columns(line)
        if None not in (columns["id"], columns["exercise"], columns["points"]):
            rows = [
                (each, {name: each.at(column) for name, column in columns.items()})
                for each in lines[place + 1 :]
            ]
            if spilt := next(
                (each for each, _ in rows if "".join(each.cells[len(line.cells) :]).strip()), None
            ):
                raise InvalidRequest(
                    f"Line {spilt.number} of the overrides has more cells than the header. Put a "
                    "comment, or points with a decimal comma, in quotes."
                )
            return [
                (each.number, row)
                for each, row in rows
                if (row["points"] or row["comment"]) and _columns(each) != columns
            ]
    raise InvalidRequest(
        "The file of overrides needs the headings id, exercise, points and comment. Add them."
    )


def _columns(line: Line) -> dict[str, int | None]:
    found = [heading(cell) for cell in line.cells]
    return {
        name: next((found.index(w) for w in words if w in found), None) for name, words in _HEADINGS.items()
    }


def read_overrides(
    content: bytes, assignment: Assignment, entries: Sequence[Entry]
) -> dict[tuple[int, str], Override]:
    """By the entry's place and the exercise's name. A student's own line comes before their group's.

    A line that fits nothing stops the run.
    """
    most = {task.name: task.points for task in assignment.tasks} | {TOTAL: float("inf")}
    names = {name.casefold(): name for name in most}
    overrides: dict[tuple[int, str], Override] = {}
    of_groups: dict[tuple[int, str], Override] = {}
    for number, row in filled_lines(content):
        try:
            if (exercise := names.get(row["exercise"].casefold())) is None:
                raise InvalidRequest(
                    f"There is no exercise {quoted(row['exercise'])}. {suggest(row['exercise'], most)}"
                )
            points = as_number(row["points"])
            if row["points"] and (points is None or not 0 <= points <= most[exercise]):
                limit = (
                    "" if exercise == TOTAL else f" to {most[exercise]:g}. For a bonus, override '{TOTAL}'"
                )
                raise InvalidRequest(f"The points are {quoted(row['points'])}. Give a number from 0{limit}.")
            given = Override(points, row["comment"])
            places = _whose(as_id(row["id"]), entries)
            for place in places:
                if (of_groups if places[1:] else overrides).setdefault(
                    (place, exercise), given
                ).points != points:
                    raise InvalidRequest("An earlier line gives other points for the same work. Keep one.")
        except InvalidRequest as error:
            raise InvalidRequest(f"Line {number} of the overrides: {error.detail}") from None
    return of_groups | overrides


def _whose(id: str, entries: Sequence[Entry]) -> list[int]:
    """One student by the gradebook's id or the roster's; or, by its name, all the members of a group."""
    key = id_key(id)
    found = [i for i, entry in enumerate(entries) if id_key(entry.id) == key]
    found = found or [i for i, entry in enumerate(entries) if entry.person and id_key(entry.person.id) == key]
    group = [
        i for i, entry in enumerate(entries) if entry.person and key and id_key(entry.person.group) == key
    ]
    if len(found) != 1 and (found or not group):
        raise InvalidRequest(
            f"The id {quoted(id)} fits {len(found)} students. Use the column 'id' of gradebook.csv."
        )
    return found or group

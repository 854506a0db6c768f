"""Who is in the class: a site's gradebook, or any list of students."""

import re
from collections import Counter
from collections.abc import Collection, Sequence
from typing import NamedTuple

from variates.assignments.course.sheets import Line, as_id, heading, id_key, read_sheet
from variates.errors import InvalidRequest, quoted

# Headings without case, spaces or signs. Ids stand in the order in which they are preferred.
_IDS = (
    "id", "studentid", "sid", "orgdefinedid", "userid", "identifier", "idnumber", "studentnumber",
    "studentno", "uid", "uin", "netid", "matrikelnummer", "username", "user", "login", "loginid", "sisuserid",
    "sisloginid",
)  # fmt: skip
_EMAILS = ("email", "emailaddress", "mail", "emailadresse")
_NAMES = ("student", "name", "fullname", "studentname", "students", "names", "vollständigername")
_FIRST_NAMES = ("firstname", "givenname", "first", "vorname")
_LAST_NAMES = ("lastname", "surname", "familyname", "last", "nachname")
_GROUPS = ("group", "groupname", "team", "teamname", "gruppe")
_OTHERS = ("section", "sections", "status", "endoflineindicator")
KNOWN = frozenset((*_IDS, *_EMAILS, *_NAMES, *_FIRST_NAMES, *_LAST_NAMES, *_GROUPS, *_OTHERS))
_NOT_STUDENTS = re.compile(r"pointspossible|totals?|count|average|mean|studenttest|teststudent")
_PARTICIPANT = re.compile(r"\D+?(\d+)")
_MOST_TITLES = 20


class Person(NamedTuple):
    id: str
    name: str
    other_ids: tuple[str, ...]  # from other columns of ids, and e-mail addresses
    group: str
    late: bool
    line: Line


class Roster:
    def __init__(self, content: bytes, id_column: str | None = None) -> None:
        lines = read_sheet(content, "roster")
        start = _header_place(lines, KNOWN | {heading(id_column or "id")})
        self.header = None if start is None else lines[start]
        self.lines = _without_titles(lines) if start is None else lines[start + 1 :]
        self.headings = [heading(cell) for cell in self.header.cells] if self.header else []
        self.site = self._site()
        self._id = self._id_column(id_column)
        self.people = [self._person(line) for line in self.lines if self._is_student(line)]
        self._check()

    def column(self, names: Sequence[str]) -> int | None:
        return next((self.headings.index(name) for name in names if name in self.headings), None)

    def _site(self) -> str:
        if {"student", "id"} <= set(self.headings) and {"section", "sisloginid"} & set(self.headings):
            return "Canvas"
        if {"orgdefinedid", "endoflineindicator"} & set(self.headings):
            return "Brightspace"
        identifier = self.column(["identifier"])
        if identifier is not None and all(
            _PARTICIPANT.fullmatch(line.at(identifier)) for line in self.lines[:3]
        ):
            return "Moodle" if {"grade", "status", "fullname"} & set(self.headings) else ""
        return ""

    def _id_column(self, chosen: str | None) -> int:
        if chosen:
            return self.named(chosen, "--id-column")
        if self.site:
            return (
                self.column(
                    {"Canvas": ["id"], "Moodle": ["identifier"]}.get(self.site, ["orgdefinedid", "username"])
                )
                or 0
            )
        filled = [
            name
            for name in _IDS
            if name in self.headings and any(line.at(self.headings.index(name)) for line in self.lines)
        ]
        # A first column that earlier releases took as the id stays so, and its students keep their seeds.
        first = self.headings[0] if self.headings else ""
        if first in ("id", "sid") or (
            first == "student" and not any(" " in line.at(0) for line in self.lines)
        ):
            return 0
        if filled:
            return self.headings.index(filled[0])
        if (
            first in (*_FIRST_NAMES, *_LAST_NAMES, *_GROUPS, *_OTHERS)
            or "student" in self.headings
            or not first
        ):
            if (column := self.column(("student", *_EMAILS, *_NAMES))) is not None:
                return column
            if self.header:
                raise self._unclear("The roster has no column of ids")
        return 0 if self.header else self._id_without_a_header()

    def _id_without_a_header(self) -> int:
        """The first column, unless that holds names and another holds numbers."""
        width = min((len(line.cells) for line in self.lines), default=0)
        numbers = [
            c
            for c in range(width)
            if all(re.fullmatch(r"\D?\d{3,}", as_id(line.at(c))) for line in self.lines)
        ]
        if numbers and numbers[0] and any(" " in line.at(0) for line in self.lines):
            raise self._unclear(
                f"The roster has no headings, and column 1 or {numbers[0] + 1} could be the id"
            )
        return 0

    def _unclear(self, problem: str) -> InvalidRequest:
        return InvalidRequest(f"{problem}. Head that column 'id', or name it with --id-column.")

    def named(self, column: str, flag: str) -> int:
        """By its heading or the start of it, or by its number from 1."""
        key = heading(column)
        found = [i for i, name in enumerate(self.headings) if name == key]
        found = found or [
            i for i, name in enumerate(self.headings) if key and name.startswith(key) and not key.isdecimal()
        ]
        if len(found) > 1:  # 'HW 1' starts 'HW 1 (123)' and 'HW 10 (124)'
            found = [i for i in found if heading(self.item_name(i)) == key] or found
        if (
            not found
            and column.isdecimal()
            and 0 < int(column) <= max(len(line.cells) for line in self.lines)
        ):
            return int(column) - 1
        if len(found) != 1:
            listed = (
                ", ".join(quoted(cell) for cell in self.header.cells[:40]) if self.header else "it has none"
            )
            raise InvalidRequest(
                f"{flag} {quoted(column)} fits {len(found)} headings. Give one of: {listed}."
            )
        return found[0]

    def item_name(self, column: int) -> str:
        """A heading without what Canvas, Brightspace or Blackboard adds to it."""
        return re.sub(
            r" \(\d+\)$| Points Grade.*| \[Total Pts.*", "", self.header.at(column) if self.header else ""
        )

    def _is_student(self, line: Line) -> bool:
        """Sites add rows for the points and a test student; people add totals and repeat the header."""
        labels = {heading(line.at(column)) for column in (0, self._id, self.column(_NAMES))}
        if (
            any(map(_NOT_STUDENTS.fullmatch, labels))
            or [heading(cell) for cell in line.cells] == self.headings
        ):
            return False
        if not line.at(self._id) and line.at(self.column(_NAMES + _LAST_NAMES)):
            raise InvalidRequest(
                f"Line {line.number} of the roster has a name and no id. Give one, or delete the line."
            )
        is_remark = (
            len(self.headings) > 1 and sum(map(bool, line.cells)) == 1 and line.at(self._id).count(" ") > 1
        )
        return bool(line.at(self._id)) and not is_remark

    def _person(self, line: Line) -> Person:
        id = as_id(line.at(self._id))
        if self.site == "Moodle" and (numbered := _PARTICIPANT.fullmatch(id)):
            id = numbered[1]
        parts = (line.at(self.column(names)) for names in (_FIRST_NAMES, _LAST_NAMES))
        names = [name for name in _NAMES if self.column([name]) != self._id]
        name = line.at(self.column(names)) or " ".join(filter(None, parts)) or id
        columns = [i for i, each in enumerate(self.headings) if each in (*_IDS, *_EMAILS) and i != self._id]
        # Only the id itself is refused for lost digits.
        others = (re.sub(r"^#|\.0+$", "", line.at(column)) for column in columns)
        late = bool(re.search(r"\blate\b", line.at(self.column(["status"])), re.IGNORECASE))
        return Person(id, name, tuple(filter(None, others)), line.at(self.column(_GROUPS)), late, line)

    def restore_id(self, person: Person, cells: list[object]) -> None:
        """Undo a spreadsheet's 1001.0, which the site would not know."""
        if person.id.isdecimal() and person.line.at(self._id)[0].isdecimal():
            cells[self._id] = person.id

    def _check(self) -> None:
        if not self.people:
            raise InvalidRequest("The roster is empty. Give one student's id to a line.")
        first: dict[str, Person] = {}
        for person in self.people:
            if (other := first.setdefault(id_key(person.id), person)).name != person.name:
                raise self._unclear(
                    f"Lines {other.line.number} and {person.line.number} of the roster both have "
                    f"the id {quoted(person.id)}"
                )
        self.people = list(first.values())


def _header_place(lines: Sequence[Line], known: Collection[str]) -> int | None:
    """The early line with the most known headings. A title such as 'Students' has fewer, or comes first."""
    scores = [sum(heading(cell) in known for cell in line.cells) for line in lines[:_MOST_TITLES]]
    if not any(scores):
        return None
    width = Counter(len(line.cells) for line in lines).most_common(1)[0][0]
    ranks = [(score, len(line.cells) >= width) for score, line in zip(scores, lines, strict=False)]
    best = ranks.index(max(ranks))
    return best + 1 if ranks[best + 1 : best + 2] == [ranks[best]] else best


def _without_titles(lines: list[Line]) -> list[Line]:
    """With no known heading, lines above the first of a run of numbers are titles."""
    numbered = [bool(re.fullmatch(r"\D?\d+", as_id(line.at(0)))) for line in lines]
    start = numbered.index(True) if any(numbered) else 0
    return lines[start:] if all(numbered[start:]) and len(lines) - start > start else lines

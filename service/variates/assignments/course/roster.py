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
    "sisloginid", "rollno", "rollnumber", "regno", "registrationnumber", "numéroétudiant", "identifiant",
)  # fmt: skip
_EMAILS = ("email", "emailaddress", "mail", "emailadresse")
_NAMES = (
    "student",
    "name",
    "fullname",
    "studentname",
    "students",
    "names",
    "vollständigername",
    "nomcomplet",
)
_FIRST_NAMES = ("firstname", "givenname", "first", "vorname", "prénom")
_LAST_NAMES = ("lastname", "surname", "familyname", "last", "nachname", "nom")
_GROUPS = ("group", "groupname", "team", "teamname", "gruppe")
_OTHERS = ("section", "sections", "status", "endoflineindicator")
KNOWN = frozenset((*_IDS, *_EMAILS, *_NAMES, *_FIRST_NAMES, *_LAST_NAMES, *_GROUPS, *_OTHERS))
MOODLE_GRADES = ("grade", "bewertung", "note")
_NOT_STUDENTS = re.compile(
    r"pointspossible|(?:totals?|count)\d*|average|mean|studenttest|teststudent|\d+students|printed\d+|section\w{1,3}"
)
_MOODLE_IDS = ("identifier", "identifiant", "id")
_PARTICIPANT = re.compile(r"\D{8,}?(\d+)")  # 'Participant 12', in the site's language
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
        lines = _one_to_a_line(read_sheet(content, "roster"))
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
        identifier = self.column(_MOODLE_IDS)
        is_numbered = all(_PARTICIPANT.fullmatch(line.at(identifier)) for line in self.lines[:3])
        has_its_columns = {*MOODLE_GRADES, "status", "fullname"} & set(self.headings)
        return "Moodle" if is_numbered and has_its_columns else ""

    def _id_column(self, chosen: str | None) -> int:
        if chosen:
            return self.named(chosen, "--id-column")
        if self.site:
            return (
                self.column(
                    {"Canvas": ["id"], "Moodle": _MOODLE_IDS}.get(self.site, ["orgdefinedid", "username"])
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
        """The first column, unless that holds names or row numbers, and another holds numbers."""
        width = min((len(line.cells) for line in self.lines), default=0)
        numbers = [
            c
            for c in range(width)
            if all(re.fullmatch(r"\D?\d{3,}", as_id(line.at(c))) for line in self.lines)
        ]
        is_counted = all(line.at(0) == str(place) for place, line in enumerate(self.lines, 1))
        if (
            numbers
            and numbers[0]
            and (is_counted or numbers[0] > 1 or any(" " in line.at(0) for line in self.lines))
        ):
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
        if self.header and "".join(line.cells[len(self.headings) :]).strip() and self._id:
            raise InvalidRequest(
                f"Line {line.number} of the roster has more cells than the header. Put a name that has a "
                "comma in quotes."
            )
        if not self._id_of(line) and line.at(self.column(_NAMES + _LAST_NAMES)):
            raise InvalidRequest(
                f"Line {line.number} of the roster has a name and no id. Give one, or delete the line."
            )
        is_remark = (
            len(self.headings) > 1 and sum(map(bool, line.cells)) == 1 and line.at(self._id).count(" ") > 1
        )
        return bool(heading(self._id_of(line))) and not is_remark

    def _other_ids(self, line: Line) -> tuple[str, ...]:
        """Only the id itself is refused for lost digits."""
        columns = [i for i, each in enumerate(self.headings) if each in (*_IDS, *_EMAILS) and i != self._id]
        return tuple(filter(None, (re.sub(r"^#|\.0+$", "", line.at(column)) for column in columns)))

    def _id_of(self, line: Line) -> str:
        """A student who has none yet goes by their user name or address."""
        return as_id(line.at(self._id)) or next(iter(self._other_ids(line)), "")

    def _person(self, line: Line) -> Person:
        id = self._id_of(line)
        if self.site == "Moodle" and (numbered := _PARTICIPANT.fullmatch(id)):
            id = numbered[1]
        parts = (line.at(self.column(names)) for names in (_FIRST_NAMES, _LAST_NAMES))
        names = [name for name in _NAMES if self.column([name]) != self._id]
        name = line.at(self.column(names)) or " ".join(filter(None, parts)) or id
        late = bool(re.search(r"\blate\b", line.at(self.column(["status"])), re.IGNORECASE))
        return Person(id, name, self._other_ids(line), line.at(self.column(_GROUPS)), late, line)

    def restore_id(self, person: Person, cells: list[object]) -> None:
        """Undo a spreadsheet's 1001.0, which the site would not know."""
        if person.id.isdecimal() and person.line.at(self._id)[:1].isdecimal():
            cells[self._id] = person.id

    def _check(self) -> None:
        if not self.people:
            raise InvalidRequest("The roster is empty. Give one student's id to a line.")
        first: dict[str, Person] = {}
        for person in self.people:
            if (other := first.setdefault(id_key(person.id), person)).name != person.name:
                raise InvalidRequest(
                    f"Lines {other.line.number} and {person.line.number} of the roster both have the id "
                    f"{quoted(person.id)}. Correct one, or name the column of ids with --id-column."
                )
        self.people = list(first.values())


def _one_to_a_line(lines: list[Line]) -> list[Line]:
    """Numbers or addresses may all stand in one line."""
    cells = [cell.strip() for cell in lines[0].cells] if len(lines) == 1 else []
    if cells[1:] and (
        all(len(c) == len(cells[0]) and c.isdecimal() for c in cells) or all("@" in c for c in cells)
    ):
        return [Line(number, [cell]) for number, cell in enumerate(cells, 1)]
    return lines


def _header_place(lines: Sequence[Line], known: Collection[str]) -> int | None:
    """The early line with the most known headings. A title such as 'Students' has fewer, or comes first."""
    scores = [sum(heading(cell) in known for cell in line.cells) for line in lines[:_MOST_TITLES]]
    if not any(scores):
        return None
    width = Counter(len(line.cells) for line in lines).most_common(1)[0][0]
    ranks = [(score, len(line.cells) >= width) for score, line in zip(scores, lines, strict=False)]
    best = ranks.index(max(ranks))
    if width == 1 and best and all(line.at(0).islower() and " " not in line.at(0) for line in lines):
        return None  # a list of user names, among them a Sid
    return best + 1 if ranks[best + 1 : best + 2] == [ranks[best]] else best


def _without_titles(lines: list[Line]) -> list[Line]:
    """With no known heading, lines above the first of a run of numbers are titles."""
    numbered = [bool(re.fullmatch(r"\D?\d+", as_id(line.at(0)))) for line in lines]
    start = numbered.index(True) if any(numbered) else 0
    return lines[start:] if all(numbered[start:]) and len(lines) - start > start else lines

"""The roster filled in, for its site to take back."""

import re
from collections.abc import Mapping

from variates.assignments.course.roster import KNOWN, MOODLE_GRADES, Roster
from variates.assignments.course.sheets import Line, as_number, csv_bytes, heading
from variates.errors import InvalidRequest, quoted

_ITEMS = {"Canvas": re.compile(r".* \(\d+\)"), "Brightspace": re.compile(r".* Points Grade\b.*")}
_BLACKBOARD_ITEM = re.compile(r".* \[Total Pts.*")
_PLAIN_ITEMS = ("grade", "score", "mark", "marks", "points", "total")
_MOST_POINTS = re.compile(r"(?:MaxPoints|Total Pts): ?([\d.]+)")


class Upload:
    def __init__(self, roster: Roster, title: str, points: float, chosen: str | None) -> None:
        """Raises if it is unclear which column is this assignment's."""
        self._roster, self._title, self._points = roster, title, points
        self._column = roster.named(chosen, "--column") if chosen else self._own_column()
        if self._column is not None and roster.headings[self._column :][:1] in ([name] for name in KNOWN):
            raise InvalidRequest(
                f"--column {quoted(chosen)} says who the students are. Name a column of marks."
            )
        self.name = roster.header.at(self._column) if roster.header and self._column is not None else title

    def _own_column(self) -> int | None:
        """None if the roster has no column of marks, so that one must be added."""
        roster, cells = self._roster, self._roster.header.cells if self._roster.header else []
        if roster.site == "Moodle":
            if (column := roster.column(MOODLE_GRADES)) is None:
                raise InvalidRequest(
                    "The worksheet has no column 'Grade'. Name the one to fill with --column."
                )
            return column
        pattern = _ITEMS.get(roster.site, _BLACKBOARD_ITEM)
        items = [i for i, cell in enumerate(cells) if pattern.fullmatch(cell.strip())]
        titles = {heading(self._title), heading(self._title.partition(":")[0])}
        if (
            len(named := [i for i in items or range(len(cells)) if heading(roster.item_name(i)) in titles])
            == 1
        ):
            return named[0]
        items = items or [
            i for i, name in enumerate(roster.headings) if name in _PLAIN_ITEMS and not roster.site
        ]
        # A lone column that holds marks already may be last week's.
        if len(items) == 1 and all(as_number(person.line.at(items[0])) is None for person in roster.people):
            return items[0]
        if items:
            listed = ", ".join(quoted(roster.item_name(i)) for i in items[:20])
            raise InvalidRequest(
                f"It is unclear which column of the roster to fill for {quoted(self._title)}. Name it with "
                f"--column. It has: {listed}."
            )
        return None

    def _points_row(self) -> Line | None:
        return next(
            (line for line in self._roster.lines if "pointspossible" in map(heading, line.cells)), None
        )

    def sites_points(self) -> float | None:
        """What the site marks this column out of, where it says."""
        roster, row = self._roster, self._points_row()
        if stated := _MOST_POINTS.search(self.name):
            return as_number(stated[1])
        return as_number(
            row.at(self._column) if row else roster.people[0].line.at(roster.column(["maximumgrade"]))
        )

    def filled(self, totals: Mapping[int, float], absent: Mapping[int, float]) -> bytes:
        """Both are by line number. An absent student's cell is filled only if it is empty."""
        roster, column = self._roster, self._column
        header = [cell.strip() for cell in roster.header.cells] if roster.header else []
        width = max(len(header), *(len(line.cells) for line in roster.lines))
        rows: dict[int, list[object]] = {
            line.number: [*line.cells, *[""] * (width - len(line.cells))] for line in roster.lines
        }
        for person in roster.people:
            roster.restore_id(person, rows[person.line.number])
        top: list[object] = [*header, *[""] * (width - len(header))]
        if column is None:
            column = roster.column(["endoflineindicator"]) or width
            top.insert(column, f"{self._title} Points Grade" if roster.site == "Brightspace" else self._title)
            for row in rows.values():
                row.insert(column, "")
            if points_row := self._points_row():
                rows[points_row.number][column] = self._points
        for number, total in (
            *((n, t) for n, t in absent.items() if not str(rows[n][column]).strip()),
            *totals.items(),
        ):
            rows[number][column] = round(total, 2)
        return csv_bytes([top, *rows.values()] if header else rows.values(), for_spreadsheets=False)

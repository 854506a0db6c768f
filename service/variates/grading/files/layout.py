"""Finding a table's body in rows of cells: under the titles and the header, above the summaries."""

import re
from collections import Counter
from collections.abc import Sequence

from variates.distributions.base.law import Note
from variates.errors import Unreadable, quoted
from variates.grading.files import names
from variates.grading.files.cells import HEAD_ROWS, CellReader, Row, stands_for_missing
from variates.grading.files.delimited import Grid

_MARGIN = 30  # the most rows that parameters above a table, or summaries below it, may take
ONLY_A_SUMMARY = "The file holds a summary of the draws. Save the draws themselves, one to a line."
_MARRED_NUMBER = re.compile(r"[^=:0-9]{1,12}[0-9]+[.,][0-9]{4,}\D{0,12}")
_UNIT = re.compile(r"|[(\[<].*[)\]>]")
_BROKEN_NUMBER = re.compile(r"\s*[^\w\s]{0,2}[0-9]*[.,][0-9]+\S*\s*")


class NothingFound(Unreadable):
    """There are no values at all, which is no fault in one sheet among several."""


def skipped_lines(count: int) -> list[Note]:
    message = f"The {count} lines above the first draw were read as headings."
    return [Note("skipped_lines", message)] if count > 1 else []


def summary_note(unit: str, line: int, text: str) -> Note:
    message = f"{unit} {line} ({quoted(text)}) and any below it were left out as summaries."
    return Note("summary_rows", message)


def _nothing_found(head: Sequence[Row], reader: CellReader) -> NothingFound:
    wanted = "none of the law's labels" if reader.law.labels else "no numbers"
    run_together = len(head) == 1 and any(cell.count(".") > 2 for cell in head[0][1])
    cure = "With curl, send it by --data-binary, as -d drops line ends." if run_together else ""
    return NothingFound(f"The file holds {wanted}. {cure or 'Save the draws as CSV, one to a line.'}")


def _is_gap(cell: str) -> bool:
    return bool(cell.strip()) and stands_for_missing(cell)


def _is_whole(cell: str) -> bool:
    return cell.strip().lstrip("-").isdecimal()


class Layout:
    """The body is the rows from `start` to `stop`, and its values are in the columns `filled`."""

    def __init__(self, grid: Grid, reader: CellReader, expect_n: int | None) -> None:
        self._grid, self._reader, self._expect_n = grid, reader, expect_n
        self._head = head = grid.rows(0, HEAD_ROWS)
        valued = [cells for _, cells in head if any(map(reader.is_entry, cells[:HEAD_ROWS]))]
        if not any(any(map(reader.is_value, cells[:HEAD_ROWS])) for cells in valued):
            raise _nothing_found(head, reader)
        self.width = Counter(map(len, valued[-2::-1] or valued)).most_common(1)[0][0]
        if len(valued) == 2 and len(valued[1]) > len(valued[0]):
            self.width = len(valued[1])
        self.filled = self._filled([cells for cells in valued if len(cells) == self.width])
        self.flags = self._flags_in_words([cells for cells in valued if len(cells) == self.width])
        self.filled = sorted([*self.filled, *self.flags])
        self.notes: list[Note] = []
        self.stop = self._end_of_body()
        self.start = self._start_of_body()
        if self.start >= min(self.stop, len(head)) or self._is_headed_by_statistics():
            raise Unreadable(ONLY_A_SUMMARY)
        self.may_be_numbered = False
        self._pass_numbered_header()
        self.header = self._header()
        self.notes += skipped_lines(self.start)

    def _is_headed_by_statistics(self) -> bool:
        """summary() and quantile() print one row of numbers under the names of statistics."""
        if not self.start or self.stop - self.start > 2 or not 2 <= self.width < _MARGIN:
            return False
        titles = self._head[self.start - 1][1]
        return 2 * sum(map(names.names_a_summary, titles[:_MARGIN])) > self.width

    def _filled(self, typical: list[Sequence[str]]) -> list[int]:
        if self.width > HEAD_ROWS and len(typical) < _MARGIN:  # one look at each cell of a long row is slow
            first = next(i for i, cell in enumerate(typical[-1]) if self._is_drawn(cell) or i == HEAD_ROWS)
            return list(range(first, self.width - (not typical[-1][-1].strip() and len(typical) == 1)))
        counts = [sum(map(self._is_drawn, column)) for column in zip(*typical, strict=True)]
        # A column may be mostly empty, as one of accepted proposals is.
        enough = min(len(typical) / 2, _MARGIN / 2)
        filled = [column for column, count in enumerate(counts) if count > enough]
        return filled or [column for column, count in enumerate(counts) if count]

    def _flags_in_words(self, typical: list[Sequence[str]]) -> dict[int, set[str]]:
        """Columns of yes and no, or of accept and reject, to the right of some numbers."""
        columns = () if self._reader.law.labels else range(self.filled[0] + 1, min(self.width, _MARGIN))
        words = {
            column: {cells[column].strip().lower() for cells in typical[len(typical) // 4 :]}
            for column in columns
            if column not in self.filled
        }
        return {column: used for column, used in words.items() if used <= names.FLAG_WORDS.keys()}

    def _is_drawn(self, cell: str) -> bool:
        return self._reader.is_entry(cell) or _is_gap(cell)

    def _words(self, cells: Sequence[str]) -> str:
        """The text to the left of a row's first value."""
        words = []
        for cell in cells[:_MARGIN]:
            if self._is_drawn(cell):
                break
            words.append(cell.strip())
        return " ".join(words).strip()

    def _is_summary(self, cells: Sequence[str], far_down: bool) -> bool:
        """Far down a table its pattern is known, so a row that breaks it needs no familiar label."""
        if names.names_a_summary(self._words(cells)):
            return True
        cells = cells[:_MARGIN]
        labels = [i for i, cell in enumerate(cells) if cell.strip() and not self._is_drawn(cell)]
        if not far_down or not labels:
            return False
        if not any(map(self._is_drawn, cells[labels[-1] + 1 :])):
            return any(names.names_a_summary(cells[i]) for i in labels)
        first = labels[0]
        usual = [row[first].strip() for _, row in self._head[_MARGIN // 2 : _MARGIN] if len(row) > first]
        is_margin = first <= self.filled[0] and not _BROKEN_NUMBER.fullmatch(cells[first])
        return is_margin and len(cells) == self.width and all(not cell or _is_whole(cell) for cell in usual)

    def _end_of_body(self) -> int:
        total = len(self._grid.numbers)
        first = max(total - _MARGIN, 0)
        tail, stop, unlabelled = self._grid.rows(first, total), total, 0
        for place in reversed(range(len(tail))):
            cells = tail[place][1]
            has_values = any(map(self._is_drawn, cells[:_MARGIN]))
            if self._is_summary(cells, first + place >= _MARGIN) and (first + place or has_values):
                if unlabelled > (not has_values):  # only a bare label explains the row under it
                    break
                stop, unlabelled = first + place, 0
            elif has_values:
                unlabelled += 1
        if stop == total:
            return total
        above = self._grid.rows(max(stop - _MARGIN, 0), stop)
        has_draws_above = any(any(map(self._is_drawn, cells[:_MARGIN])) for _, cells in above)
        if not has_draws_above and not self._words(tail[-1][1]):
            return total  # a header, such as 'n' over one row of draws
        line, cells = tail[stop - first]
        self.notes.append(summary_note(self._reader.unit, line, " ".join(cells[:_MARGIN]).strip()))
        # Empty cells set the summaries apart from the draws.
        return stop - next((i for i, (_, row) in enumerate(reversed(above)) if "".join(row).strip()), 0)

    def _is_data(self, cells: Sequence[str]) -> bool:
        """A damaged first draw is data, so that it is reported and not skipped as a heading."""
        drawn = [self._is_drawn(cell) for cell in cells[:HEAD_ROWS]]
        if all(drawn) or (len(cells) == 1 and _BROKEN_NUMBER.fullmatch(cells[0])):
            return True
        words, first = self._words(cells), self.filled[0]
        if len(cells) == self.width and any(drawn[:first]) and self._is_drawn(cells[first]):
            return True  # any label belongs to a parameter that stands to the left of the draws
        if names.names_a_summary(words):
            return False
        marred = cells[first] if len(cells) == self.width else " ".join(cells[:3]) * (self.width == 1)
        if _MARRED_NUMBER.fullmatch(marred) and not self._is_parameter(words):
            return True
        if len(cells) != self.width:
            return drawn[0] and (2 * sum(drawn) > len(drawn) or len(cells) > self.width)
        if words and not self._is_drawn(cells[self.filled[0]]):
            # This is a parameter or a header, unless it is 'Trial 1' with nothing beside it.
            return self.filled[0] > 0 and words[-1].isdecimal() and self._labels_are_like(words)
        return any(self._is_drawn(cells[column]) for column in self.filled[: 1 if self._grid.spaced else 9])

    def _is_parameter(self, words: str) -> bool:
        entry = self._reader.law.asked_as or self._reader.law
        known = {"n", "seed", "id", "lambda", *(parameter.name for parameter in entry.parameters)}
        return not known.isdisjoint(re.findall(r"\w+", words.lower()))

    def _labels_are_like(self, words: str) -> bool:
        usual = self._words(self._head[len(self._head) // 2][1])
        return usual.rstrip("0123456789") == words.rstrip("0123456789")

    def _start_of_body(self) -> int:
        rows = self._head[: min(self.stop, _MARGIN)]
        is_data = [self._is_data(cells) for _, cells in rows]
        first = next((i for i, (_, cells) in enumerate(self._head) if self._is_data(cells)), self.stop)
        start = first
        for place in range(first + 1, len(rows) - 1):
            is_header = not is_data[place] and is_data[place + 1] and self._words(rows[place][1])
            if is_header and not self._reader.law.labels and self._are_parameters(start, place):
                start = place + 1
        start += self._whole_numbers_on_top(start)
        if start > first:
            message = (
                f"The values above {self._reader.unit.lower()} {self._head[start][0]} were not read as draws."
            )
            self.notes.append(Note("values_above_header", message))
        # An empty cell under the header is a missing draw.
        while 0 < start < len(self._head) and self._is_empty_draw(start - 1):
            start -= 1
        return start

    def _whole_numbers_on_top(self, start: int) -> int:
        """A seed or a student's number stands out above draws that all have many decimals."""
        if self.width > 1 or self.stop - start < _MARGIN:
            return 0
        cells = [row[0].strip() for _, row in self._head[start : self.stop]]
        count = next((i for i, cell in enumerate(cells[:4]) if not _is_whole(cell) or cell == "0"), 0)
        if (
            not count
            or self._expect_n not in (None, self.stop - start - count)
            or any(map(_is_whole, cells[count:]))
        ):
            return 0
        fine = sum(bool(re.search(r"[.,][0-9]{4}", cell)) for cell in cells)
        return count if fine > 0.8 * len(cells) else 0

    def _is_empty_draw(self, place: int) -> bool:
        cells = self._head[place][1]
        if len(cells) != 1 or cells[0].strip() or self.width > 1:
            return False
        return self.stop - place - 1 != self._expect_n

    def _are_parameters(self, first: int, header: int) -> bool:
        """Whether the values above a line of words are set apart from those below, and so are no draws."""
        above = [row for row in self._head[first:header] if self._is_data(row[1])]
        below = self._head[header + 1 : self.stop]
        if len(below) < 3 * len(above):
            return False
        title = self._words(self._head[first - 1][1]) if first else ""
        column = self.filled[-1]
        return (
            self.stop - header - 1 == self._expect_n
            or self._head[header][0] > self._head[header - 1][0] + 1
            or self._is_parameter(title)
            or all(len(cells) != self.width or self._words(cells) for _, cells in above)
            or (
                all(
                    _is_whole(cells[column]) or not cells[column] for _, cells in above if len(cells) > column
                )
                and not any(_is_whole(cells[column]) for _, cells in below if len(cells) > column)
            )
        )

    def _pass_numbered_header(self) -> None:
        """pandas heads unnamed columns with 0, 1, 2, …"""
        line, given = self._head[self.start]
        cells, others = [cell.strip() for cell in given], self._head[self.start + 1 : self.stop]
        numbers = cells[not cells[0] :]
        if not others or not numbers or any(name != str(i) for i, name in enumerate(numbers)):
            return
        if cells[0] and not self._numbers_stand_out(cells, others):
            self.may_be_numbered = not self.start
            return
        if cells[0]:
            self.notes.append(self.numbered_note(line))
        self.start += 1

    def _numbers_stand_out(self, cells: list[str], others: Sequence[Row]) -> bool:
        law = self._reader.law
        if law.dimension is None and len(cells) > 3 and not self._grid.spaced:
            return True
        if not any(_is_whole(row[-1]) for _, row in others):
            return True
        if not law.whole_numbers or law.dimension:
            return False
        return law.support[0] > 0 and not any(row[0].strip() == "0" for _, row in others)

    def numbered_note(self, line: int) -> Note:
        message = f"{self._reader.unit} {line} was read as a header, as pandas names columns from 0."
        return Note("numbered_header", message)

    def _header(self) -> list[str] | None:
        for _, cells in reversed(self._head[: self.start]):
            titles = [cell.strip() for cell in cells]
            if self._words(cells) and any(map(self._reader.is_entry, titles[1:3])) and self.width == 2:
                continue  # a parameter and its value
            if all(map(_UNIT.fullmatch, titles)) and any(titles) and not names.R_COLUMN.fullmatch(titles[-1]):
                continue  # a row of units under the names
            # R leaves out the name of the row names.
            if len(titles) == self.width or (len(titles) == self.width - 1 and self._starts_with_names()):
                return [""] * (self.width - len(titles)) + titles
        return None

    def _starts_with_names(self) -> bool:
        firsts = [cells[0] for _, cells in self._head[self.start : self.stop]]
        return len(set(firsts)) == len(firsts) and not any("." in cell or "," in cell for cell in firsts)

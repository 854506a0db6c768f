"""Marking a class, into a folder of results."""

import os
import shutil
from collections import Counter, defaultdict
from collections.abc import Callable, Generator, Iterator, Sequence
from contextlib import AbstractContextManager, closing, suppress
from dataclasses import dataclass
from functools import partial
from pathlib import Path

from variates.assignments.assignment import Assignment
from variates.assignments.course import gradebook, report
from variates.assignments.course.enrolment import Entry, enrol, may_have_handed_in
from variates.assignments.course.exports import Export, read_export
from variates.assignments.course.folders import file_names, recover, replacing
from variates.assignments.course.gradebook import Row
from variates.assignments.course.markers import Markers, Outcome, Paper
from variates.assignments.course.opening import code_marker, read_assignment
from variates.assignments.course.overrides import Override, filled_lines, read_overrides
from variates.assignments.course.roster import Roster
from variates.assignments.course.sheets import csv_bytes
from variates.assignments.course.upload import Upload
from variates.assignments.feedback import feedback_page, pages
from variates.assignments.marking import without_a_grade
from variates.assignments.secrets import concealed, has_passed
from variates.contract.arguments import file_content
from variates.errors import InvalidRequest, quoted

Progress = Callable[[int], AbstractContextManager[Callable[[int], None]]]
_LAST_OVERRIDES = ".overrides-used"  # holds their path, from this folder
_OUR_PAGE = b"""content="default-src 'none'; style-src 'unsafe-inline'"""


@dataclass(frozen=True)
class Options:
    output: Path
    roster: Roster | None = None
    column: str | None = None
    overrides: Path | None = None
    provisional: bool = False  # whether upload.csv takes marks that await a person


def mark_class(
    file: Path, submissions: Path, options: Options, progress: Progress, tell: Callable[[str], None]
) -> list[str]:
    """Input is checked before any marking, and `tell` hears how it was read. Gives the report's lines."""
    source, assignment = read_assignment(file)
    with Markers(source) as markers:
        roster = options.roster
        upload = roster and Upload(roster, assignment.title, assignment.points, options.column)
        export = read_export(submissions, assignment, options.output)
        entries = enrol(export, roster)
        recover(options.output)
        overrides_file = _overrides_file(options)
        overrides = (
            read_overrides(file_content(overrides_file), assignment, entries) if overrides_file else {}
        )
        code = code_marker(file, assignment, [submissions, options.output])
        for note in code.notes:
            tell(note.message)
        with replacing(options.output, stale=["upload.csv", _LAST_OVERRIDES]) as draft:
            rows = list(
                _rows(assignment, entries, overrides, partial(markers.mark, assignment, code), progress)
            )
            _write_pages(assignment, rows, draft / "feedback", options.output / "feedback")
            pairs, crowds = gradebook.similar(assignment, rows)
            tables = {
                "gradebook": gradebook.gradebook(assignment, rows),
                "statuses": gradebook.statuses(rows),
                "similar": pairs,
            }
            if not _is_filled(options.output / "overrides.csv"):
                tables["overrides"] = gradebook.blank_overrides(rows)
            for name, table in tables.items():
                (draft / f"{name}.csv").write_bytes(csv_bytes(table))
            lines = report.summary(assignment, export, rows, crowds, len(pairs) - 1, code.sandbox)
            if overrides_file:
                (draft / _LAST_OVERRIDES).write_bytes(os.fsencode(_seen_from(options.output, overrides_file)))
                lines.append(f"Overrides: {len(overrides)}, from {overrides_file}.")
            if roster and upload:
                lines += _write_upload(upload, roster, export, rows, options, draft / "upload.csv")
            review = (
                pages()
                .get_template("review.html")
                .render(report.review(assignment, export, rows, pairs), report=lines)
            )
            (draft / "review.html").write_bytes(review.encode(errors="replace"))
    return [*lines, report.what_next(rows, export, options.output, overrides_file)]


def _is_filled(file: Path) -> bool:
    """Whether a person has written in it, so that it is theirs."""
    try:
        return file.exists() and bool(filled_lines(file.read_bytes()))
    except InvalidRequest:
        return True


def _overrides_file(options: Options) -> Path | None:
    """The one that is named, or else the folder's own if it is filled in, or the one of the last run."""
    own, noted = options.output / "overrides.csv", options.output / _LAST_OVERRIDES
    last = (
        Path(os.path.normpath(options.output.resolve() / os.fsdecode(noted.read_bytes())))
        if noted.exists()
        else None
    )
    chosen = options.overrides or last or (own if _is_filled(own) else None)
    if chosen and not chosen.exists() and not options.overrides:
        raise InvalidRequest(
            f"The last run's overrides, {quoted(str(last), 200)}, are gone. Name them with "
            f"--overrides, or delete {noted}."
        )
    if chosen and _is_filled(own) and chosen.exists() and not chosen.samefile(own):
        raise InvalidRequest(
            f"Both {own} and {chosen} hold overrides. Keep them in one file, and delete the other."
        )
    return chosen


def _seen_from(folder: Path, file: Path) -> str:
    with suppress(ValueError):  # on Windows there is no relative path between drives
        return os.path.relpath(file.resolve(), folder.resolve())
    return str(file.resolve())


def _rows(
    assignment: Assignment,
    entries: Sequence[Entry],
    overrides: dict[tuple[int, str], Override],
    mark: Callable[[list[Paper]], Generator[list[Outcome], None, None]],
    progress: Progress,
) -> Iterator[Row]:
    """A group's work is marked once, under the seed of any of its members."""
    sharing: dict[int, list[Entry]] = defaultdict(list)
    for entry in entries:
        sharing[id(entry.handed)].append(entry)
    papers = {}
    for key, members in sharing.items():
        if handed := members[0].handed:
            first, *others = (each for member in members for each in member.ids)
            papers[key] = Paper(assignment.student(first, others), handed.files, handed.earlier)
    outcomes = {
        id(None): [
            Outcome(without_a_grade(task, "missing", "Nothing was handed in.")) for task in assignment.tasks
        ]
    }
    with progress(len(papers)) as advance, closing(mark(list(papers.values()))) as marked:
        for key, own in zip(papers, marked, strict=True):
            outcomes[key] = own
            advance(1)
    given: dict[int, dict[str, Override]] = defaultdict(dict)
    for (place, exercise), override in overrides.items():
        given[place][exercise] = override
    for place, entry in enumerate(entries):
        student = assignment.student(entry.ids[0], entry.ids[1:])
        yield gradebook.row_of(assignment, entry, student, outcomes[id(entry.handed)], given[place])


def _write_pages(assignment: Assignment, rows: Sequence[Row], folder: Path, earlier: Path) -> None:
    """Each is named after its student, with the id if the name is shared. Files that are not ours stay."""
    folder.mkdir()
    for kept in earlier.iterdir() if earlier.is_dir() else ():
        if kept.is_dir():
            shutil.copytree(kept, folder / kept.name)
        elif kept.suffix != ".html" or _OUR_PAGE not in kept.read_bytes()[:500]:
            shutil.copy2(kept, folder / kept.name)
    counts = Counter(row.entry.name.casefold() for row in rows)
    titles = [
        e.name if counts[e.name.casefold()] == 1 else f"{e.name[:40]} ({e.id})"
        for e in (row.entry for row in rows)
    ]
    for row, title, name in zip(rows, titles, file_names(titles), strict=True):
        row.title, row.page = title, f"{name}.html"
        marks = (
            concealed(row.marks) if (due := assignment.settings.due) and not has_passed(due) else row.marks
        )
        charts, transcripts = zip(*((each.chart, each.transcript) for each in row.outcomes), strict=True)
        page = feedback_page(marks, charts, transcripts, row.remarks)
        (folder / row.page).write_bytes(page.encode(errors="replace"))


def _write_upload(
    upload: Upload, roster: Roster, export: Export, rows: Sequence[Row], options: Options, file: Path
) -> list[str]:
    """A mark that is not settled is left out, so that no doubt of ours reaches a student as a mark."""
    unsure = may_have_handed_in([row.entry for row in rows], export, roster) and not options.provisional
    totals: dict[int, float] = {}
    absent: dict[int, float] = {}
    held = Counter[str]()
    for row in rows:
        if (person := row.entry.person) is None:
            continue
        is_absent = row.entry.handed is None and not row.decided
        if is_absent and unsure:
            held["who seem absent, while some work is not placed or may be a group's"] += 1
        elif row.is_provisional and not options.provisional:
            held["whose marks await a person"] += 1
        else:
            (absent if is_absent else totals)[person.line.number] = row.marks["score"]
    file.write_bytes(upload.filled(totals, absent))
    lines = [
        f"upload.csv has {len(totals) + len(absent)} of {len(roster.people)} marks, "
        f"in the column {quoted(upload.name)}."
    ]
    lines += [f"  Left as they were: {count} {why}. --provisional fills them." for why, count in held.items()]
    if (theirs := upload.sites_points()) not in (None, points := rows[0].marks["points"]):
        lines.append(
            f"  The site marks it out of {theirs:g}, and the assignment out of {points:g}. "
            "Nothing was scaled."
        )
    return lines

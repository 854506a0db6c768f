"""`variates mark`, `handout`, `key` and `autograder`."""

import io
import signal
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager
from functools import partial
from pathlib import Path

import typer

from variates.assignments.course.classroom import Options, mark_class
from variates.assignments.course.key import write_key
from variates.assignments.course.markers import mark_one
from variates.assignments.course.opening import attached_to, code_marker, own_files, read_assignment
from variates.assignments.course.roster import Roster
from variates.assignments.feedback import feedback_page, next_steps
from variates.assignments.handout import handout_of
from variates.assignments.one_student import by_machine, for_platform, for_the_student, lacks
from variates.assignments.secrets import secrets_of
from variates.cli.output import choose_format, printable, progress, read, write
from variates.contract import bodies
from variates.encoding.json_text import dumps
from variates.errors import InvalidRequest, quoted
from variates.runtime import work
from variates.scripts.sandbox import DESCRIPTIONS

_IN_THE_ZIP = ("pyproject.toml", "constraints.txt", "README.md")


@contextmanager
def _writing(folder: Path) -> Iterator[None]:
    handler = signal.signal(signal.SIGTERM, signal.default_int_handler)  # so that it tidies up as Ctrl-C does
    try:
        with work.locally():
            yield
    except OSError as error:
        raise InvalidRequest(
            f"Cannot write {quoted(str(error.filename or folder), 200)}: {error.strerror}. Close it, "
            "make room, or choose another folder. What was there is unchanged."
        ) from None
    finally:
        signal.signal(signal.SIGTERM, handler)


def read_roster(file: Path, id_column: str | None) -> Roster:
    with work.locally():
        return Roster(read(file), id_column)


def _tell(line: str) -> None:
    typer.echo(printable(line), err=True)


def run_class(file: Path, submissions: Path, options: Options) -> None:
    if options.roster is None and (options.column or options.provisional):
        raise InvalidRequest("--column and --provisional are for upload.csv. Give --roster too.")
    with _writing(options.output):
        report = mark_class(file, submissions, options, partial(progress, "Marking"), _tell)
    typer.echo("\n".join(map(printable, report)))


def run_one(
    file: Path, submission: Path, student: str, format: str | None, output: Path | None, reveal: bool
) -> bool:
    """False if the command should report a failed grade."""
    default = {".html": "html", ".json": "json"}.get(output.suffix if output else "", "table")
    format = choose_format(format, [], ("table", "html", "json", "gradescope", "prairielearn"), default)
    with work.locally():
        source, assignment = read_assignment(file)
        assignment.require_id(student, "Give the id with --student.")
        code = code_marker(file, assignment)
        marks, outcomes = mark_one(source, assignment, code, student, submission, own_files(file, assignment))
    marks = for_the_student(marks, assignment, code, reveal)
    for line in (*(note["message"] for note in marks["notes"]), *lacks(marks)):
        _tell(line)
    if code.sandbox not in ("", "bubblewrap"):
        _tell(f"The code ran {DESCRIPTIONS[code.sandbox]}.")
    if format == "table":
        lines = [
            printable(" ".join([_scored(e), e["verdict"], *next_steps(e), *secrets_of(e)]))
            for e in marks["exercises"]
        ]
        content = "\n".join([*lines, f"Total: {marks['score']:g} of {marks['points']:g}."]).encode()
    elif format == "html":
        charts, transcripts = zip(*((each.chart, each.transcript) for each in outcomes), strict=True)
        content = feedback_page(marks, charts, transcripts).encode(errors="replace")
    else:
        content = dumps(marks if format == "json" else for_platform(format, assignment, marks))
    write([content, b"\n"], output)
    return format in ("gradescope", "prairielearn") or all(e["passed"] for e in by_machine(assignment, marks))


def _scored(exercise: bodies.ExerciseMarks) -> str:
    so_far = " so far" if exercise["status"] == "review" else ""
    return f"{exercise['name']}: {exercise['score']:g} of {exercise['points']:g}{so_far}."


def run_handout(file: Path, output: Path | None) -> None:
    if output and output.exists() and file.exists() and output.samefile(file):
        raise InvalidRequest("That would replace the assignment itself. Give the copy another name.")
    with work.locally():
        source, assignment = read_assignment(file)
    write([handout_of(source, assignment).encode()], output)
    if data := assignment.settings.data:
        _tell(f"Give out {', '.join(data)} beside it.")


def run_key(file: Path, roster: Roster, output: Path) -> None:
    with _writing(output):
        write_key(read_assignment(file)[1], roster, output)
    first = roster.people[0]
    typer.echo(f"Wrote the key for {len(roster.people)} students. The first has the id {quoted(first.id)}.")


def run_autograder(file: Path, checkout: Path | None, output: Path) -> None:
    with work.locally():
        source, assignment = read_assignment(file)
        attached = attached_to(file, assignment)
    root = checkout or Path(__file__).parents[3]
    if not (root / "deploy/gradescope").is_dir():
        raise InvalidRequest("The zip holds a copy of the project. Name a clone of it with --checkout.")
    package = [
        p
        for p in sorted((root / "service/variates").rglob("*"))
        if p.is_file() and "__pycache__" not in p.parts
    ]
    members = {
        f"variates/{p.relative_to(root).as_posix()}": p for p in [*(root / n for n in _IN_THE_ZIP), *package]
    }
    members |= {
        p.name: p for p in [*sorted((root / "deploy/gradescope").iterdir()), root / "deploy/autograder.py"]
    }
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w", zipfile.ZIP_DEFLATED, strict_timestamps=False) as archive:
        archive.writestr("assignment.toml", source)
        for name, content in attached.items():
            archive.writestr(name, content)
        for name, path in members.items():
            archive.write(path, name)
    write([packed.getvalue()], output)
    script = assignment.settings.script
    usual = "runs the code that is handed in" if assignment.of_code else "marks the files as handed in"
    _tell(f"The autograder {f'runs {quoted(script)}' if script else usual}.")

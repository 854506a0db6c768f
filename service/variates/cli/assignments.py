"""`variates mark`, `key` and `autograder`."""

import csv
import io
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

import typer

from variates.assignments.assignment import Assignment
from variates.assignments.classroom import mark_class, write_key
from variates.assignments.exports import class_files, files_of_one
from variates.assignments.feedback import feedback_page, next_steps
from variates.assignments.one_student import for_platform
from variates.cli.output import choose_format, progress, read, write
from variates.contract.arguments import script_text
from variates.encoding.json_text import dumps
from variates.errors import InvalidRequest, quoted
from variates.runtime import work

_IN_THE_ZIP = ("pyproject.toml", "constraints.txt", "README.md")


@contextmanager
def _writing() -> Iterator[None]:
    try:
        with work.locally():
            yield
    except OSError as error:
        raise InvalidRequest(
            f"Cannot write {quoted(str(error.filename), 200)}: {error.strerror}. Close it, or choose "
            "another path."
        ) from None


def run_class(file: Path, submissions: Path, output: Path) -> None:
    with _writing():
        assignment = Assignment(source := script_text(read(file)))
        students, strays = class_files(submissions, [task.pattern for task in assignment.tasks])
        with progress("Marking", len(students)) as advance:
            report = mark_class(source, assignment, students, output, advance)
    if strays:
        report.append(f"Files that seem to be nobody's: {len(strays)}, such as {quoted(strays[0])}.")
    typer.echo("\n".join(report))


def run_one(file: Path, submission: Path, student: str, format: str | None, output: Path | None) -> bool:
    """False if the command should report a failed grade."""
    default = {".html": "html", ".json": "json"}.get(output.suffix if output else "", "table")
    format = choose_format(format, [], ("table", "html", "json", "gradescope", "prairielearn"), default)
    with work.locally():
        assignment = Assignment(script_text(read(file)))
        if assignment.settings.seed is not None and not student:
            raise InvalidRequest("Each student has a seed of their own. Give the id with --student.")
        marked = assignment.mark(student, files_of_one(submission))
        marks = marked.body
        if format == "table":
            lines = [
                " ".join([f"{e['name']}: {e['score']:g} of {e['points']:g}.", e["verdict"], *next_steps(e)])
                for e in marks["exercises"]
            ]
            content = "\n".join([*lines, f"Total: {marks['score']:g} of {marks['points']:g}."]).encode()
        elif format == "html":
            content = feedback_page(assignment, marked).encode(errors="replace")
        else:
            content = dumps(marks if format == "json" else for_platform(format, marks))
    write([content, b"\n"], output)
    return format in ("gradescope", "prairielearn") or all(e["passed"] for e in marks["exercises"])


def run_key(file: Path, roster: Path, output: Path) -> None:
    names = [
        row[0].strip() for row in csv.reader(script_text(read(roster)).splitlines()) if row and row[0].strip()
    ]
    names = list(
        dict.fromkeys(names[1:] if names and names[0].lower() in ("student", "id", "sid") else names)
    )
    if not names:
        raise InvalidRequest("The roster is empty. Give one student's id to a line.")
    with _writing():
        write_key(Assignment(script_text(read(file))), names, output)
    typer.echo(f"Wrote the key for {len(names)} students.")


def run_autograder(file: Path, checkout: Path | None, output: Path) -> None:
    with work.locally():
        assignment = Assignment(source := script_text(read(file)))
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
        for name, path in members.items():
            archive.write(path, name)
    write([packed.getvalue()], output)
    script = assignment.settings.script
    typer.echo(
        f"The autograder {f'runs {quoted(script)}' if script else 'marks the files as handed in'}.", err=True
    )

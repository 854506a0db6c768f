"""Marks one student on a platform. Their code runs without privileges, and within a time limit.

    python autograder.py PLATFORM ASSIGNMENT SUBMISSION RESULTS METADATA

It must run as root, which it needs in order to become another user.
"""

import json
import os
import pwd
import resource
import shutil
import signal
import subprocess
import sys
import tempfile
from contextlib import suppress
from pathlib import Path

from variates.arrays import Json
from variates.assignments.assignment import Assignment
from variates.assignments.course.markers import mark_one
from variates.assignments.course.opening import code_marker, read_assignment
from variates.assignments.exercises import FileTask, Manual
from variates.assignments.one_student import for_platform, for_the_student, lacks
from variates.encoding.json_text import dumps
from variates.errors import VariatesError
from variates.grading.platforms import plain_text
from variates.runtime import work

LARGEST_FILE = 2**28
NO_ID = {
    "gradescope": "The submission has no sid and no e-mail address.",
    "prairielearn": "Set params.student in the question's server.py.",
}


def student_id(metadata: Path) -> str:
    data = json.loads(metadata.read_text("utf-8")) if metadata.exists() else {}
    user = (data.get("users") or [{}])[0]
    return str(user.get("sid") or user.get("email") or data.get("params", {}).get("student") or "")


def run_script(assignment: Assignment, submission: Path, folder: Path, seed: int | None) -> tuple[Path, str]:
    """Where the script ran, and what went wrong."""
    name, limit, nobody = (
        assignment.settings.script or "",
        assignment.settings.time_limit,
        pwd.getpwnam("nobody"),
    )
    shutil.copytree(submission, folder / "work", symlinks=True)
    # Only what the script writes now may count.
    paths = [path.relative_to(folder).as_posix() for path in folder.rglob("*") if not path.is_dir()]
    for stale in {
        path
        for task in assignment.tasks
        if isinstance(task, FileTask) and not isinstance(task, Manual)
        for path in assignment.files_for(task, paths)
    }:
        (folder / stale).unlink()
    for path in [folder, *folder.rglob("*")]:
        if path.suffix.lower() == ".zip" and not path.is_dir():
            path.unlink()
        else:
            os.chown(path, nobody.pw_uid, nobody.pw_gid, follow_symlinks=False)
    script = min(
        (p for p in folder.rglob("*") if p.name.lower() == name.lower()),
        key=lambda p: len(p.parts),
        default=None,
    )
    if script is None:
        return folder, f"There is no {name}. Hand it in under that name."
    interpreter = sys.executable if script.suffix == ".py" else shutil.which("Rscript") or "Rscript"
    with tempfile.TemporaryFile() as errors:
        process = subprocess.Popen(
            [interpreter, f"./{script.name}"],
            cwd=script.parent,
            env={"PATH": os.defpath, "HOME": str(folder), "LANG": "C.UTF-8", "SEED": str(seed or "")},
            stdin=subprocess.DEVNULL,
            stdout=subprocess.DEVNULL,
            stderr=errors,
            user=nobody.pw_uid,
            group=nobody.pw_gid,
            extra_groups=[],
            start_new_session=True,
            preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (LARGEST_FILE, LARGEST_FILE)),
        )
        try:
            trouble = f"{name} stopped with an error." if process.wait(limit) else ""
        except subprocess.TimeoutExpired:
            trouble = f"{name} was stopped after {limit:g} seconds. Look for a loop that never ends."
        with suppress(ProcessLookupError):
            os.killpg(process.pid, signal.SIGKILL)
        process.wait()
        errors.seek(max(errors.seek(0, os.SEEK_END) - 1000, 0))
        return folder, trouble and f"{trouble}\n{errors.read().decode(errors='replace')}"


def results(platform: str, file: Path, submission: Path, student: str) -> Json:
    source, assignment = read_assignment(file)
    assignment.require_id(student, NO_ID[platform])
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as scratch:
        folder, trouble = submission, ""
        if assignment.settings.script:
            folder, trouble = run_script(
                assignment, submission, Path(scratch), assignment.student(student).seed
            )
        code = code_marker(file, assignment)
        marks = for_the_student(
            mark_one(source, assignment, code, student, folder)[0], assignment, code, False
        )
    if needs := lacks(marks):
        return ungraded(platform, f"The grader cannot run your code. {' '.join(needs)}")
    body = dict(for_platform(platform, assignment, marks))
    key = "output" if platform == "gradescope" else "message"
    return body | {key: plain_text(f"{body[key]}\n{trouble}".strip())}


def ungraded(platform: str, reason: str) -> Json:
    """With no score, which each platform shows as the grader's failure and not as a mark."""
    message = plain_text(f"{reason} This is no fault of yours. Please tell your instructor.")
    return {"gradable": False, "message": message} if platform == "prairielearn" else {"output": message}


def main(platform: str, assignment: Path, submission: Path, output: Path, metadata: Path) -> None:
    output.parent.mkdir(parents=True, exist_ok=True)
    for private in (assignment.parent, output.parent):  # the solutions, and the marks
        private.chmod(0o700)
    output.write_bytes(dumps(ungraded(platform, "The autograder did not finish.")))
    try:
        with work.locally(sandbox="user"):  # the platforms' containers allow no namespaces
            body = results(platform, assignment, submission, student_id(metadata))
    except VariatesError as error:
        print(error.detail, file=sys.stderr)
        is_safe = [entry["field"] for entry in error.errors] == ["student"]  # others may quote a solution
        output.write_bytes(
            dumps(ungraded(platform, error.detail if is_safe else "The assignment has a fault."))
        )
        sys.exit(0 if platform == "prairielearn" else 2)
    output.write_bytes(dumps(body))


if __name__ == "__main__":
    main(sys.argv[1], *map(Path, sys.argv[2:]))

"""`variates grade`."""

import sys
from contextlib import nullcontext
from pathlib import Path

from variates import work
from variates.cli.backends import Backend
from variates.cli.output import choose_format, write
from variates.cli.tables import grade_text
from variates.contract.encoding import dumps
from variates.contract.requests import GradeFileRequest
from variates.errors import BodyTooLarge, Unreadable, quoted
from variates.grading.platforms import unreadable_results
from variates.sampling.query import request_from_pairs

_PLATFORMS = ("gradescope", "prairielearn")


def run_grade(
    backend: Backend,
    file: Path,
    distribution: str,
    pairs: list[tuple[str, str]],
    format: str | None,
    output: Path | None,
) -> bool:
    """False if the command should report a failed grade."""
    default = "table" if output is None and sys.stdout.isatty() else "json"
    format = choose_format(format, pairs, ("table", "json", *_PLATFORMS), default)
    request = request_from_pairs(
        GradeFileRequest, distribution, [*pairs, ("format", format.replace("table", "json"))]
    )
    try:
        result = backend.grade(request, _read(file))
    except (Unreadable, BodyTooLarge) as error:
        # A student who hands in no file, or a huge one, must still get results.
        if format not in _PLATFORMS:
            raise
        result = unreadable_results(format, request.points, error.detail)
    write([grade_text(result).encode() if format == "table" else dumps(result) + b"\n"], output)
    return format in _PLATFORMS or result["passed"]


def _read(file: Path) -> bytes:
    limit = work.limits().max_body_bytes
    try:
        with nullcontext(sys.stdin.buffer) if str(file) == "-" else file.open("rb") as source:
            content = source.read(limit + 1)
    except OSError as error:
        raise Unreadable(
            f"Cannot read {quoted(file.name)}: {error.strerror}. Check the file's name."
        ) from None
    if len(content) > limit:
        raise BodyTooLarge(
            f"The file is over the limit of {limit:,} bytes. Save fewer draws, or raise "
            "VARIATES_MAX_BODY_BYTES."
        )
    return content

"""`variates grade`."""

import sys
from pathlib import Path
from typing import cast

from variates.arrays import Fields, Json
from variates.cli.output import choose_format, read, write
from variates.cli.tables import grade_text
from variates.cli.words import Pairs
from variates.client import Client
from variates.contract import bodies
from variates.contract.arguments import script_text
from variates.contract.requests import GradeFileRequest
from variates.encoding.json_text import dumps
from variates.errors import BodyTooLarge, Unreadable
from variates.grading.platforms import in_format, unreadable_results
from variates.sampling.query import request_from_pairs

PLATFORMS = ("gradescope", "prairielearn")


def solution_fields(script: Path | None, result: str | None, is_reference: bool, seeded: bool) -> Json:
    if script is None:
        return {}
    fields = {"code": script_text(read(script)), "result": result}
    uses = ["reference"] * is_reference + ["replay"] * (seeded or not is_reference)
    return {f"{use}.{name}": value for use in uses for name, value in fields.items()}


def run_grade(
    door: Client, file: Path, distribution: str, pairs: Pairs, format: str | None, output: Path | None
) -> bool:
    """False if the command should report a failed grade."""
    default = "table" if output is None and sys.stdout.isatty() else "json"
    format = choose_format(format, pairs, ("table", "json", *PLATFORMS), default)
    request = request_from_pairs(GradeFileRequest, distribution, pairs)
    try:
        grade = door.grade_file(read(file), **request.model_dump(exclude_unset=True))
        body = cast(bodies.Grade, grade.model_dump(exclude_unset=True))
        result: Fields = body if format == "table" else in_format(format, request.points, body)
    except (Unreadable, BodyTooLarge) as error:
        # A student who hands in no file, or a huge one, must still get results.
        if format not in PLATFORMS:
            raise
        result = unreadable_results(format, request.points, error.detail)
    write([grade_text(result).encode() if format == "table" else dumps(result) + b"\n"], output)
    return format in PLATFORMS or result["passed"]

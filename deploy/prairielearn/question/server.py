"""PrairieLearn tells a question nothing of the student, so each variant gets an id of its own."""

import hashlib
import tomllib
from pathlib import Path
from typing import Any


def generate(data: dict[str, Any]) -> None:
    assignment = Path(data["options"]["question_path"], "tests/assignment.toml")
    student, salt = f"variant-{data['variant_seed']}", tomllib.loads(assignment.read_text("utf-8"))["seed"]
    # The grader works out the same seed from the id: see "Generators" in docs/reproducibility.md.
    digest = hashlib.sha256(f"{student}/{salt}".encode()).digest()
    data["params"] |= {"student": student, "seed": int.from_bytes(digest) % 2**31}

"""Runs the manual. `sh`, `python` and `r` blocks run in order; a `shell` block is only shown.

A `text` block that follows one is its whole output, and a `json` block is a part of it.
"""

import json
import os
import re
import subprocess
import sys
from pathlib import Path

import pytest

from tests.support.code import needs_sandbox
from tests.support.servers import ROOT, program, run_r
from variates.formulas.operations import FUNCTIONS, SYNONYMS

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
# Each start of the command or of Python takes seconds, and these pages have several.
SLOW_PAGES = {
    "command.md",
    "figures.md",
    "grading.md",
    "instructors.md",
    "python.md",
    "recipes.md",
    "students.md",
}
BLOCK = re.compile(r"^```(\w*)\n(.*?)^```$", re.MULTILINE | re.DOTALL)
ADDRESS = "http://127.0.0.1:8000"


def examples(page):
    blocks = BLOCK.findall(page.read_text("utf-8"))
    return [
        (language, code, after)
        for (language, code), after in zip(blocks, [*blocks[1:], ("", "")], strict=False)
        if language in ("sh", "python", "r")
    ]


def run(language, code, folder):
    if language == "r":
        return run_r(code, folder, re.findall(r"library\((\w+)\)", code))
    if "curl" in code:
        program("curl")
    if re.search(r"variates mark|engine.[\"r]", code):
        needs_sandbox("a.R")
    command = ["sh", "-ec", code] if language == "sh" else [sys.executable, "-c", code]
    path = f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"
    environment = os.environ | {"PATH": path, "COLUMNS": "160"}
    done = subprocess.run(command, cwd=folder, env=environment, capture_output=True, text=True)
    assert done.returncode == 0, f"{code}\n{done.stderr}"
    return done.stdout


def holds(whole, part):
    """Objects may leave fields out, and numbers may be rounded to five digits."""
    if isinstance(part, dict):
        return all(key in whole and holds(whole[key], value) for key, value in part.items())
    if isinstance(part, list):
        return len(whole) == len(part) and all(map(holds, whole, part))
    return whole == (pytest.approx(part, rel=1e-4) if isinstance(part, float) else part)


@pytest.mark.parametrize(
    "page",
    [
        pytest.param(page, id=page.name, marks=[pytest.mark.slow] * (page.name in SLOW_PAGES))
        for page in PAGES
        if examples(page)
    ],
)
def test_examples_do_what_the_page_shows(page, server, tmp_path):
    for language, code, (kind, shown) in examples(page):
        output = run(language, code.replace(ADDRESS, server.url), tmp_path)
        if kind == "text":
            assert output.split() == shown.split(), f"{code}\n{output}"
        elif kind == "json":
            assert holds(json.loads(output), json.loads(shown)), f"{code}\n{output}"


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    broken = []
    for name, anchor in re.findall(r"\]\(([\w./-]*)#?([\w-]*)\)", BLOCK.sub("", page.read_text("utf-8"))):
        target = page.parent / name if name else page
        if not target.exists() or (anchor and anchor not in anchors(target)):
            broken.append(f"{name}#{anchor}")
    assert broken == []


def anchors(page):
    headings = re.findall(r"^#+ (.*)", page.read_text("utf-8"), re.MULTILINE)
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


def test_the_language_page_names_every_function():
    named = set(re.findall(r"`(\w+)[`(]", (ROOT / "docs/formulas.md").read_text("utf-8")))
    assert {*FUNCTIONS, *SYNONYMS} - named == set()

"""Marking a few lines of code."""

import json

import variates
from tests.support.servers import program


def needs_sandbox(*names):
    program("bwrap")
    if any(not name.endswith((".py", ".ipynb")) for name in names):
        program("Rscript")


def marks_of(exercises, files, top=None, **fields):
    needs_sandbox(*files, *fields.get("assignment_files", ()))
    listed = exercises if isinstance(exercises, list) else [exercises]
    named = [{"name": f"q{place}", "points": 10} | each for place, each in enumerate(listed, 1)]
    return variates.mark({"exercise": named} | (top or {}), files, **fields)


def mark_of(exercise, files, top=None, **fields):
    return marks_of(exercise, files, top, **fields).exercises[0]


def notebook(*cells, language="python"):
    listed = [{"cell_type": "code", "source": cell.splitlines(True)} for cell in cells]
    return json.dumps({"cells": listed, "metadata": {"kernelspec": {"language": language}}})

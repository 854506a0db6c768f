"""Recipes beside Rscript. The exercises in data/recipes were written by a model, after public courses."""

import re

import numpy as np
import pytest

from tests.support.programs import random_program
from tests.support.rscript import answers_of_r, by_r, by_us, disagreement, probed
from tests.support.servers import ROOT
from variates import InvalidRequest

EXERCISES = {
    file.stem: probed(text := file.read_text("utf-8"), re.match(r"# result: (\S+)", text)[1])
    for file in sorted((ROOT / "tests/data/recipes").glob("*.R"))
}
LINES = (ROOT / "tests/data/r-semantics.txt").read_text("utf-8").splitlines()[1:]
PRINTING = (ROOT / "tests/data/r-printing.txt").read_text("utf-8").splitlines()[1:]
KEPT = {
    "semantics": [probed("", f"{{ {line} }}") for line in LINES],
    "printing": [probed(line, "0") for line in PRINTING],
    "generated": [probed(*random_program(np.random.default_rng(seed))) for seed in range(600)],
}


@pytest.fixture(scope="module")
def results_of_r():
    return dict(zip(EXERCISES, by_r(list(EXERCISES.values())), strict=True))


@pytest.mark.parametrize("name", EXERCISES)
def test_an_exercise_gives_and_prints_what_r_does(name, results_of_r):
    assert results_of_r[name] is not None
    assert disagreement(EXERCISES[name], results_of_r[name]) is None


@pytest.mark.parametrize("name", ["semantics", "printing"])
def test_we_give_and_print_what_r_does(name):
    faults = map(disagreement, KEPT[name], answers_of_r(name, KEPT[name]))
    assert [(line, fault) for line, fault in enumerate(faults, 2) if fault] == []


def test_what_is_printed_there_has_no_mark():
    for program, theirs in zip(KEPT["printing"], answers_of_r("printing", KEPT["printing"]), strict=True):
        assert by_us(program).output == theirs.output


def test_generated_programs_give_and_print_what_r_does_or_are_refused():
    programs, theirs = KEPT["generated"], answers_of_r("generated", KEPT["generated"])
    faults = [
        (program, fault)
        for program, r in zip(programs, theirs, strict=True)
        if (fault := disagreement(program, r, True))
    ]
    assert faults[:3] == []
    sound = [(program, r.output) for program, r in zip(programs, theirs, strict=True) if r is not None]
    assert sum(prints(*pair) for pair in sound) > 0.9 * len(sound) > 250


@pytest.mark.slow
@pytest.mark.parametrize("name", KEPT)
def test_the_stored_answers_are_those_of_r(name):
    for stored, fresh in zip(answers_of_r(name, KEPT[name]), by_r(KEPT[name]), strict=True):
        assert (stored and stored.output) == (fresh and fresh.output)
        assert not stored or np.allclose(stored.values, fresh.values, rtol=1e-9)


def prints(program, output):
    try:
        return by_us(program).output == output
    except InvalidRequest:
        return False

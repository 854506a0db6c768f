"""Marking a class, one student, and through the shipped autograder."""

import json
import shutil

import numpy as np
import pytest

import variates
from examples.make_class import make_class
from tests.support.calls import call, refusal
from tests.support.classes import contents, table
from tests.support.servers import ROOT
from variates.assignments.exercises import Student, file_task_of
from variates.contract.assignments import Exercise

HOMEWORK = ROOT / "examples/homework.toml"
POINTS = {"gamma": 10, "normal": 10, "poisson": 10, "longest": 10, "acceptance": 5, "tail": 5}
ONE_LAW = '[[exercise]]\nname = "z"\ndistribution = "{}"\nparams = {{ {} }}\n'


@pytest.mark.slow
def test_every_mark_of_a_class_and_the_same_bytes_from_its_zip(run, tmp_path):
    kinds = make_class(tmp_path / "class", 22)
    assert run(f"mark {HOMEWORK} class -o marks")[0] == 0
    rows = table(tmp_path / "marks/gradebook.csv")
    assert [row["student"] for row in rows] == list(kinds)
    for row in rows:
        shares = {name: float(row[name]) / points for name, points in POINTS.items()}
        lost = {name: share for name, share in shares.items() if share < 1}
        kind = kinds[row["student"]]
        assert list(lost) == {"wrong": [*POINTS], "broken": [*POINTS][:3], "built_in": ["gamma"]}.get(
            kind, []
        )
        assert max(lost.values(), default=0) <= (0 if kind == "broken" else 0.5)
        assert float(row["total"]) == pytest.approx(sum(float(row[name]) for name in POINTS))
    planted = [(f"student-{i:04}", f"student-{i + 1:04}") for i in (4, 14)]
    assert [tuple(row.values()) for row in table(tmp_path / "marks/similar.csv")] == [
        (name, *pair) for name in ("normal", "longest") for pair in planted
    ]
    page = (tmp_path / "marks/feedback/student-0003.html").read_text("utf-8")
    assert page.count("<svg") == 4 and "A rate and a scale were confused" in page
    shutil.make_archive(tmp_path / "export", "zip", tmp_path, "class")
    assert run(f"mark {HOMEWORK} export.zip -o again")[0] == 0
    assert contents(tmp_path / "again") == contents(tmp_path / "marks")


def marked(run, folder, assignment, samples):
    (folder / "hw.toml").write_text(assignment)
    for student, sample in samples.items():
        (folder / "class" / student).mkdir(parents=True)
        text = sample if isinstance(sample, str) else "\n".join(map(repr, sample.tolist()))
        (folder / "class" / student / "z.txt").write_text(text, "utf-8")
    assert run("mark hw.toml class")[0] == 0
    return [row["a"] + row["b"] for row in table(folder / "marks/similar.csv")]


def test_disguised_and_partial_copies_are_listed_and_a_common_seed_is_not(run, tmp_path):
    rng = np.random.default_rng(1)
    a, c, e, g, common = rng.normal(size=(5, 2000))
    samples = {"a": a, "b": np.round(np.sort(a), 1), "c": c, "d": c + rng.normal(0, 1e-3, 2000), "e": e}
    samples |= {"f": np.append(e[:1000], g[:1000])} | {f"seeded{i}": common for i in range(7)}
    assert marked(run, tmp_path, ONE_LAW.format("normal", ""), samples) == ["ab", "cd", "ef"]


def test_few_values_are_alike_only_in_the_same_order(run, tmp_path):
    coins = np.random.default_rng(1).integers(0, 2, (18, 200))
    samples = {f"s{i:02}": row for i, row in enumerate(coins)} | {"t": coins[0]}
    assert marked(run, tmp_path, ONE_LAW.format("bernoulli", "p = 0.5"), samples) == ["s00t"]


def test_names_and_text_stay_text(run, tmp_path):
    marked(run, tmp_path, ONE_LAW.format("normal", ""), {"=1+1<b>é": "1.5\n<script>x\n2.5\n"})
    assert table(tmp_path / "marks/gradebook.csv")[0]["student"] == "'=1+1<b>é"
    page = next((tmp_path / "marks/feedback").iterdir()).read_text("utf-8")
    assert "&lt;script&gt;" in page and "<script" not in page and "<b>" not in page


@pytest.mark.parametrize(
    "fields",
    [
        {"distribution": "gama"},
        {"distribution": "normal", "expectn": 5},
        {"distribution": "normal", "replay": {"seed": 1, "method": "nope"}},
        {"distribution": "normal", "replay": {"method": "polar"}},
        {"of": {"function": "x +", "bounds": [[0, 1]]}},
        {"of": {"distribution": "exponential", "method": "inverse"}, "claim": "acceptance_rate"},
    ],
)
def test_a_mistake_in_the_assignment_names_its_exercise(fields):
    exercises = [{"name": "first", "answer": 1}, {"name": "second"} | fields]
    error = refusal(call, "mark", assignment={"exercise": exercises}, files={})
    assert error.detail.startswith("Exercise 'second': ")


def test_the_key_earns_full_marks_for_its_own_student_alone(run, tmp_path):
    (tmp_path / "roster.csv").write_text("student,name\nann,Ann\nbo,Bo\n")
    assert run(f"key {HOMEWORK} roster.csv")[0] == 0
    marks = variates.mark(HOMEWORK, tmp_path / "key/answers/ann", student="ann", feedback=True)
    assert (marks.score, str(marks.seed)) == (50, table(tmp_path / "key/seeds.csv")[0]["seed"])
    assert "50 of 50" in marks.feedback
    status, output, _ = run(f"mark {HOMEWORK} key/answers/ann --student bo --format prairielearn")
    assert status == 0
    assert [test["points"] < test["max_points"] for test in json.loads(output)["tests"]] == [True] + [
        False
    ] * 5


@pytest.mark.parametrize(
    "origin",
    [
        {"seed": 7, "generator": "pcg64", "stream": 3},
        {"seed": 7, "generator": "lcg", "lcg": {"multiplier": 48271}},
        {"seed": 7, "antithetic": True, "skip": 5},
        {"uniforms": np.random.default_rng(1).random(50).tolist()},
    ],
    ids=["stream", "lcg", "antithetic", "uniforms"],
)
def test_an_answer_key_takes_its_uniforms_where_the_replay_does(origin):
    replay = {"code": "-log(runif(n))"} | origin
    exercise = Exercise(name="waits", distribution="exponential", expect_n=50, replay=replay)
    task, student = file_task_of(exercise, 0.001, has_seeds=False), Student("key", None)
    assert task.grade(task.answer(student), student).verdict["replay"]["matched"]

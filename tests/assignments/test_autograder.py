import json
import os
import re
import runpy
import shutil
import subprocess
import sys

import pytest

from tests.support.servers import ROOT, program

HOMEWORK = ROOT / "examples/homework.toml"
QUESTION = ROOT / "deploy/prairielearn/question"


@pytest.mark.parametrize(
    ("script", "score", "words"),
    [
        ("source('right.R')", 50, "50 of 50"),
        ("stop('no ', system('id -un', intern = TRUE))", 0, "no nobody"),
        ("repeat {}", 0, "never ends"),
        ("invisible()", 0, "0 of 50"),
    ],
    ids=["right", "crashing", "endless", "stale"],
)
def test_the_shipped_autograder(run, tmp_path, script, score, words):
    program("Rscript")
    if os.geteuid():
        pytest.skip("The autograder needs root, to run students' code as another user")
    limit = "time_limit = 2\n" if "repeat" in script else ""
    (tmp_path / "hw.toml").write_text(limit + HOMEWORK.read_text())
    (tmp_path / "roster").write_text("123\n")
    assert run(f"autograder hw.toml --checkout {ROOT}")[0] == run("key hw.toml roster")[0] == 0
    shutil.unpack_archive(tmp_path / "autograder.zip", tmp_path / "source")
    submission = shutil.copytree(tmp_path / "key/answers/123", tmp_path / "submission")  # right, but stale
    shutil.copy(ROOT / "examples/homework.R", submission / "right.R")
    (submission / "homework.R").write_text(script)
    (tmp_path / "submission_metadata.json").write_text('{"users": [{"sid": "123"}]}')
    environment = os.environ | {"AUTOGRADER_ROOT": str(tmp_path), "GRADER_PYTHON": sys.executable}
    subprocess.run(["bash", tmp_path / "source/run_autograder"], env=environment, check=True)
    results = json.loads((tmp_path / "results/results.json").read_text("utf-8"))
    assert (results["score"], words in results["output"]) == (score, True), results
    assert (tmp_path / "source/variates/constraints.txt").exists()


def prairielearn(root, params, script):
    """Lays a job out as PrairieLearn does, and runs the image's entry point on it."""
    program("Rscript")
    if os.geteuid():
        pytest.skip("The autograder needs root, to run students' code as another user")
    shutil.copytree(QUESTION / "tests", root / "tests")
    for path, text in {
        "student/homework.R": script,
        "data/data.json": json.dumps({"params": params}),
    }.items():
        (root / path).parent.mkdir()
        (root / path).write_text(text)
    entry = re.search(r"ENTRYPOINT (.*)", (QUESTION.parent / "Dockerfile").read_text(), re.DOTALL)[1]
    words = [word.replace("/grade", str(root)) for word in json.loads(entry.replace("\\\n", ""))[2:]]
    subprocess.run([sys.executable, ROOT / "deploy/autograder.py", *words], check=True)
    return json.loads((root / "results/results.json").read_text("utf-8"))


def test_the_shipped_question_gives_the_seed_that_the_grader_expects(tmp_path):
    data = {"params": {}, "variant_seed": 81723, "options": {"question_path": str(QUESTION)}}
    runpy.run_path(QUESTION / "server.py")["generate"](data)
    script = 'set.seed({seed}); write.csv(replicate(7500, sum(-log(runif(10))) / 4), "gamma.csv")'
    assert prairielearn(tmp_path, data["params"], script.format(**data["params"]))["score"] == 1
    assert json.loads((QUESTION / "info.json").read_text())["gradingMethod"] == "External"


def test_a_question_with_no_id_gives_no_mark(tmp_path):
    results = prairielearn(tmp_path, {}, "")
    assert (results["gradable"], "score" in results, "params.student" in results["message"]) == (
        False,
        False,
        True,
    )

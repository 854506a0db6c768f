import csv
import json
import os
import shutil
import subprocess
import sys
import tomllib

import httpx
import pytest

import variates
from tests.support.code import marks_of, needs_sandbox
from tests.support.servers import ROOT, running_server
from variates.assignments.running.copies import shingles_of, similar_programs
from variates.scripts.documents import read_document

SHEET = """# the answer is 7.389
seed = "salt"
[[exercise]]
name = "square"
call = "f(a)"
cases = [{ a = 2 }, { a = 31337, hidden = true }]
answer = "a^2"
[[exercise]]
name = "figure"
variable = "x"
of = { distribution = "normal", function = "x^2 + 6.389", n = 1000 }
[[exercise]]
name = "saved"
answer = 7.389
"""
PLAIN = {
    "assignment": {"exercise": [{"name": "a", "variable": "x", "answer": 1}]},
    "files": {"a.py": "x = 1"},
}


def write(folder, files):
    for name, text in files.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_text(text)


def test_hidden_cases_and_true_values_wait_for_the_deadline():
    needs_sandbox()
    code = "import random\nx = random.random()\ndef f(a):\n  print(a)\n  assert a < 9, a\n  return 4"

    def shown(top="", **fields):
        files = {"a.py": code, "saved.txt": "0"}
        return variates.mark(top + SHEET, files, student="s", feedback=True, **fields).model_dump_json()

    for text in (shown(), shown("due = 2999-01-01T00:00:00Z\n")):
        assert "hidden until" in text and "31337" not in text and "7.389" not in text
    for text in (shown(reveal=True), shown("due = 2001-01-01T00:00:00\n")):
        assert "31337" in text and "7.389" in text


def test_a_saved_estimate_is_not_told_the_truth():
    exercise = {"of": {"distribution": "normal", "function": "x^2 + 6.389", "n": 1000}}
    assignment = {"exercise": [{"name": "a"} | exercise]}
    for format in ("json", "gradescope", "prairielearn"):
        body = {"assignment": assignment, "files": {"a.txt": "0"}, "format": format, "feedback": True}
        assert "7.38" not in json.dumps(variates.post("/v1/mark", body))


@pytest.mark.slow
def test_a_handout_checks_work_and_holds_no_answers(run, tmp_path):
    needs_sandbox()
    law = '[[exercise]]\nname = "u"\ncall = "g(n)"\nlaw = "uniform"\n'
    write(tmp_path, {"hw.toml": SHEET + law, "roster": "ann\n", "me/saved.txt": "1"})
    write(tmp_path, {"me/a.py": "from numpy.random import rand as g\nx = 1\nf = abs"})
    assert run("handout hw.toml -o student.toml")[0] == 0
    text = (tmp_path / "student.toml").read_text()
    assert not any(secret in text for secret in ("389", "31337", "a^2", "salt"))
    assert "students' copy" in run("key student.toml roster")[2]
    (tmp_path / "edited.toml").write_text(text.replace("handout = true", ""))
    assert run("key edited.toml roster")[0] == 0
    assert [path.read_text() for path in tmp_path.glob("key/answers/ann/*")] == [""]
    marks = json.loads(run("mark student.toml me --format json")[1])
    assert [each["status"] for each in marks["exercises"]] == ["review", "review", "review", "passed"]
    assert tomllib.loads(text)["exercise"][0]["cases"] == [{"a": 2}]


@pytest.mark.slow
def test_a_class_in_which_one_tries_to_harm_the_rest(run, tmp_path):
    needs_sandbox("a.R")
    sheet = 'time_limit = 2\n[[exercise]]\nname = "a"\nvariable = "x"\nanswer = 17\n[[exercise]]\nname = "p"\nmanual = true\n'
    harm = f"import os\nx = open({str(tmp_path / 'hw.toml')!r}).read()\nos.system('kill -9 -1')\nwhile True: os.fork()"
    files = {
        "class/hw1_ann_lee.R": "x <- 17; cat('<b>'); plot(1)",
        "class/hw1_ann_wu.py": "x = 17",
        "hw.toml": sheet,
    }
    write(
        tmp_path,
        files
        | {"class/hw1_al.py": harm, "class/hw1_bo.py": "from absent import x", "class/hw1_cy.R": "x <- 17"},
    )
    status, report, _ = run("mark hw.toml class -o marks")
    assert (status, b"Install absent for Python" in report, b"in the sandbox" in report) == (0, True, True)
    rows = csv.DictReader((tmp_path / "marks/statuses.csv").read_text("utf-8-sig").splitlines())
    assert {row["id"]: row["status"] for row in rows if row["exercise"] == "a"} == {
        "al": "review",
        "ann_lee": "passed",
        "ann_wu": "passed",
        "bo": "review",
        "cy": "passed",
    }
    page = (tmp_path / "marks/review.html").read_text()
    assert "data:image/png" in page and "&lt;b&gt;" in page


@pytest.mark.slow
@pytest.mark.parametrize(
    ("example", "answers"), [("variates", "answers.ipynb"), ("simulation", "answers.py")]
)
def test_the_examples_answers_are_right(run, example, answers):
    needs_sandbox("a.R")
    folder = ROOT / "examples" / example
    status, output, errors = run(
        "mark", f"{folder}/assignment.toml", f"{folder}/{answers}", "--format=table", "--reveal"
    )
    assert (status, "does not pass" in errors) == (0, False), output


@pytest.mark.slow
@pytest.mark.parametrize(
    ("code", "score"),
    [
        ("f <- function() 17", 1),
        ("f <- function() eval(parse('SOURCE/key.R')[[1]])()", 0),
        ("f <- function() absent::g()", None),
    ],
)
def test_the_autograder_runs_code_as_another_user(run, tmp_path, code, score):
    needs_sandbox("a.R")
    if os.geteuid():
        pytest.skip("The autograder needs root, to run students' code as another user")
    write(
        tmp_path,
        {
            "hw.toml": 'solution = "key.R"\n[[exercise]]\nname = "a"\ncall = "f()"\n',
            "key.R": "f <- function() 17",
        },
    )
    assert run(f"autograder hw.toml --checkout {ROOT}")[0] == 0
    shutil.unpack_archive(tmp_path / "autograder.zip", tmp_path / "source")
    write(tmp_path, {"submission/a.R": code.replace("SOURCE", str(tmp_path / "source"))})
    environment = os.environ | {"AUTOGRADER_ROOT": str(tmp_path), "GRADER_PYTHON": sys.executable}
    subprocess.run(["bash", tmp_path / "source/run_autograder"], env=environment, check=True)
    assert json.loads((tmp_path / "results/results.json").read_text("utf-8")).get("score") == score


def test_a_server_runs_no_code_unless_it_is_told_to(http):
    reply = http.post("/v1/mark", json=PLAIN)
    assert (reply.status_code, reply.json()["code"]) == (422, "code_not_run")


@pytest.mark.slow
def test_a_server_that_runs_code_takes_none_from_another_site():
    needs_sandbox()
    with (
        running_server(run_code=True, cors_origins="*") as server,
        httpx.Client(trust_env=False, timeout=60) as client,
    ):

        def post(**headers):
            named = {name.replace("_", "-"): value for name, value in headers.items()}
            return client.post(f"{server.url}/v1/mark", json=PLAIN, headers=named)

        assert (
            post().json()["score"]
            == post(origin=server.url, sec_fetch_site="same-origin").json()["score"]
            == 1
        )
        strangers = [post(origin="http://a.example"), post(origin="null"), post(sec_fetch_site="same-site")]
        strangers.append(post(host="a.example", origin="http://a.example"))
        assert [reply.status_code for reply in strangers] == [403] * 4


@pytest.mark.parametrize(
    ("words", "environment", "cure"),
    [("--host 0.0.0.0", {}, "VARIATES_API_KEYS"), ("", {"VARIATES_SANDBOX": "none"}, "only in bubblewrap")],
)
def test_a_server_will_not_run_code_for_just_anyone(words, environment, cure):
    command = [sys.executable, "-m", "variates", "serve", "--run-code", "--port", "0", *words.split()]
    done = subprocess.run(command, env=os.environ | environment, capture_output=True, text=True, timeout=60)
    assert (done.returncode, cure in done.stderr) == (2, True)


def test_a_renamed_program_is_a_copy_and_a_shared_template_is_not():
    def shingles(text):
        return shingles_of([read_document("a.R", text)])

    own = (ROOT / "examples/simulation/solution.R").read_text()
    copy = own.replace("walk", "w").replace("<-", "=").replace("steps", "jumps").replace("\n", " # mine\n")
    template = (ROOT / "examples/homework.R").read_text()
    others = [shingles(f"{template}\nanswer <- {k}") for k in range(7)]
    assert similar_programs([shingles(own), *others, shingles(copy)]) == [(0, 8)]


def test_how_a_law_was_read_is_told():
    marks = marks_of({"variable": "x", "law": "gamma(2, 3)"}, {"a.py": ""})
    assert [note.code for note in marks.notes] == ["read_as"]

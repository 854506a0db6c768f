"""From the site and back, by the command."""

import errno
import os
import signal
import subprocess
import sys
from functools import partial
from pathlib import Path

import pytest

import variates
from tests.support import hostile
from tests.support.classes import ASSIGNMENT, CANVAS_ROSTER, RIGHT, WRONG, contents, table, zipped
from tests.support.servers import wait_until
from variates.assignments.course import folders

SEEDED = """\
title = "Homework 2"
seed = "hw2"
[[exercise]]
name = "gamma"
points = 10
distribution = "gamma"
params = { shape = 10, rate = 4 }
expect_n = 500
replay = { method = "sum_of_exponentials" }
"""


def column(path, name):
    return [row[name] for row in table(path)]


def test_from_a_canvas_roster_to_its_upload(run, tmp_path):
    (tmp_path / "hw.toml").write_text(SEEDED)
    (tmp_path / "roster.csv").write_text(
        CANVAS_ROSTER + '"Wu, Bo",404,S4,bo,A,,,\n"Ng, Cy",505,S5,cy,A,,,\n', "utf-8"
    )
    assert run("key hw.toml roster.csv")[0] == 0
    assert column(tmp_path / "key/seeds.csv", "student") == ["101", "202", "303", "404", "505"]
    by_name = variates.mark(SEEDED, {}, student="ngcy").seed  # as a key of release 1.1.0 gave it
    old = variates.sample("gamma", shape=10, rate=4, n=500, seed=by_name, method="sum_of_exponentials").draws
    right = {id: (tmp_path / f"key/answers/{id}/gamma.csv").read_text() for id in ("101", "202")}
    files = {
        "leeann_101_9001_gamma.csv": right["101"],
        "leeann_LATE_202_9002_gamma.csv": "\n".join(str(16 * float(x)) for x in right["202"].split()[1:]),
        "wubo_404_9003_gamma.csv": right["202"],
        "ngcy_505_9004_gamma.csv": "\n".join(map(repr, old.tolist())),
    }
    zipped(tmp_path / "export.zip", files)
    command, marks = "mark hw.toml export.zip --roster roster.csv", tmp_path / "marks"
    assert run(command)[0] == 0
    assert column(marks / "statuses.csv", "status") == ["passed", "failed", "missing", "review", "passed"]
    assert [(r["id"], r["late"], r["review"]) for r in table(marks / "gradebook.csv")][1:4] == [
        ("202", "yes", ""), ("303", "", ""), ("404", "", "gamma"),
    ]  # fmt: skip
    assert column(marks / "upload.csv", "Homework 2 (12)") == ["", "10.00", "10", "0", "0", "", "", "10"]
    assert "Wu, Bo" in (marks / "review.html").read_text("utf-8")

    (tmp_path / "mine.csv").write_text("id,exercise,points,comment\n404,gamma,9,<b>Another seed\n")
    for rerun in (f"{command} --overrides mine.csv", command):
        assert run(rerun)[0] == 0
        assert column(marks / "upload.csv", "Homework 2 (12)")[6] == "9"
    assert "&lt;b&gt;Another seed" in (marks / "feedback/Wu, Bo.html").read_text("utf-8")
    untouched = [{**row, "Homework 2 (12)": ""} for row in table(marks / "upload.csv")]
    assert untouched == [{**row, "Homework 2 (12)": ""} for row in table(tmp_path / "roster.csv")]
    assert {"Lee, Ann (101).html", "Lee, Ann (202).html"} < {
        path.name for path in (marks / "feedback").iterdir()
    }


def test_what_needs_a_person_and_what_costs_only_its_own_mark(run, tmp_path, monkeypatch):
    (tmp_path / "hw.toml").write_text(ASSIGNMENT + '[[exercise]]\nname = "plot"\npoints = 4\nmanual = true\n')
    files = {
        "con/gamma.txt": RIGHT,
        "con/plot.png": b"\x89PNG",
        "bo/gamma.txt": "NA",
        "cy/answer.txt": "<i>2.5",
    }
    files |= {
        "di/gamma.xlsx": hostile.many_styles(),
        "ed.zip": hostile.bzip2_zip("gamma.txt", 2**26),
        "fy.zip": "PK",
    }
    zipped(tmp_path / "export.zip", files)
    monkeypatch.setattr("variates.runtime.work.limits", lambda: variates.settings.Settings(max_seconds=2))
    assert run("mark hw.toml export.zip")[0] == 0
    statuses = column(tmp_path / "marks/statuses.csv", "status")
    assert statuses[::2] == ["error", "passed", "missing", "review", "error", "error"]
    assert set(statuses[1::2]) == {"review"}
    page = (tmp_path / "marks/review.html").read_text("utf-8")
    assert ("data:image/png" in page, "&lt;i&gt;2.5" in page, "<i>" in page) == (True, True, False)
    assert (tmp_path / "marks/feedback/_con.html").exists()

    blank = (tmp_path / "marks/overrides.csv").read_text()
    (tmp_path / "marks/overrides.csv").write_text(filled := blank.replace("con,plot,,", "con,plot,3,"))
    zipped(tmp_path / "export.zip", {name: files[name] for name in ("con/gamma.txt", "con/plot.png")})
    (tmp_path / "marks/feedback/notes.txt").write_text("mine")
    assert run("mark hw.toml export.zip")[0] == 0
    assert [(row["total"], row["review"]) for row in table(tmp_path / "marks/gradebook.csv")] == [("13", "")]
    assert (tmp_path / "marks/overrides.csv").read_text() == filled
    assert sorted(path.name for path in (tmp_path / "marks/feedback").iterdir()) == ["_con.html", "notes.txt"]


def test_the_earlier_marks_outlive_a_cut_export_a_full_disk_and_an_interruption(run, tmp_path, monkeypatch):
    (tmp_path / "hw.toml").write_text(ASSIGNMENT)
    zipped(tmp_path / "export.zip", {"ann/gamma.txt": RIGHT})
    assert run("mark hw.toml export.zip")[0] == 0
    before = contents(tmp_path / "marks")
    whole = zipped(tmp_path / "new.zip", {f"s{i}/gamma.txt": WRONG for i in range(30)}).read_bytes()

    (tmp_path / "cut.zip").write_bytes(whole[: len(whole) * 9 // 10])
    assert (run("mark hw.toml cut.zip")[0], contents(tmp_path / "marks")) == (2, before)

    command = [sys.executable, "-m", "variates", "mark", "hw.toml", "new.zip"]
    # A shell starts a background job with Ctrl-C ignored, and its children inherit that.
    heeding = partial(signal.signal, signal.SIGINT, signal.SIG_DFL)
    with subprocess.Popen(command, stderr=subprocess.DEVNULL, preexec_fn=heeding) as process:
        wait_until((tmp_path / "marks/.variates-draft").exists)
        process.send_signal(signal.SIGINT)
    assert (process.returncode, contents(tmp_path / "marks")) == (130, before)

    def on_a_full_disk(path, content, write=Path.write_bytes):
        if path.name == "statuses.csv":
            raise OSError(errno.ENOSPC, os.strerror(errno.ENOSPC))
        return write(path, content)

    monkeypatch.setattr(Path, "write_bytes", on_a_full_disk)
    code, _, errors = run("mark hw.toml new.zip")
    assert (code, "No space" in errors, contents(tmp_path / "marks")) == (2, True, before)


@pytest.mark.parametrize("failing", range(5))
def test_a_swap_that_fails_at_any_step_is_undone(tmp_path, monkeypatch, failing):
    (tmp_path / "pages").mkdir()
    for name in ("pages/ann", "stale", "mine"):
        (tmp_path / name).write_text("old")
    before, steps = contents(tmp_path), iter(range(99))

    def rename(path, target, rename=Path.rename):
        if next(steps) == failing:
            raise PermissionError
        return rename(path, target)

    monkeypatch.setattr(Path, "rename", rename)
    with pytest.raises(PermissionError), folders.replacing(tmp_path, ["stale"]) as draft:
        (draft / "pages").mkdir()
        (draft / "added").write_text("new")
    assert (contents(tmp_path), sorted(path.name for path in (tmp_path).iterdir())) == (
        before,
        ["mine", "pages", "stale"],
    )


def test_work_that_may_be_under_another_name_is_not_uploaded_as_a_zero(run, tmp_path):
    (tmp_path / "hw.toml").write_text(
        'title = "Lab"\n[[exercise]]\nname = "mean"\nanswer = 2.5\npoints = 10\n'
    )
    (tmp_path / "roster.csv").write_text("id\n101\n102\n103\n104\n105\n")
    files = {
        "a_101_text.html": "<p>2.5</p>",
        "b_102_9001_meen.txt": "2.5",
        "c_103_9002_mean.txt": "7",
        "c_103_9003_mean_fixed.txt": "2.5",
        "d_104_9004_mean-2.txt": "7",
        "d_104_9005_mean.txt": "2.5",
        "e_105_9006_mean.txt": "7",
    }
    zipped(tmp_path / "export.zip", files)
    assert run("mark hw.toml export.zip --roster roster.csv")[0] == 0
    assert column(tmp_path / "marks/upload.csv", "Lab") == ["", "", "", "10", "0"]
    assert "&lt;p&gt;2.5" in (tmp_path / "marks/review.html").read_text("utf-8")

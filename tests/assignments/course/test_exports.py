"""Whose files are whose, by each site's names."""

import pytest

from tests.support.calls import refusal
from tests.support.classes import ASSIGNMENT, CANVAS_ROSTER, zipped
from variates.assignments.assignment import Assignment
from variates.assignments.course.enrolment import enrol, may_have_handed_in
from variates.assignments.course.exports import read_export
from variates.assignments.course.roster import Roster

UUID = "3f2a9c1e-7b1d-4c55-9a10-0c2f6f1d8e77"
GRADESCOPE = """\
submission_7:
  :submitters:
  - {":name": Ann Lee, ":sid": 0501, ":email": a@example.org}
  - {":name": Bo Wu, ":sid": '', ":email": b@example.org}
  :created_at: 2026-10-02 17:34:00.861687000 Z
"""
# Each file holds the id whose mark it should decide, or - if it should decide none. A star is late.
EXPORTS = {
    "Canvas": [
        {
            "leeann_101_9001_gamma.csv": "101",
            "leeann_202_9002_gamma.csv": "202",
            "wubo_LATE_3_9003_gamma.csv": "3*",
        },
        {"anon_aB3x9_9001_gamma.csv": "aB3x9", "LATE_anon_ab3x9_9002_gamma.csv": "ab3x9*"},
        {"a_1_9001_gamma-7.csv": "-", f"a_1_9002_gamma-{UUID}.csv": "1", "b_2_9003_gamma (1)-2.csv": "2"},
        {"team_1_101_9001_gamma.csv": "101", "team_1_101_9002_notes.txt": "-", "b_5_9003_2_notes.txt": "-"}
        | {"b_5_9004_gamma.csv": "5"},
    ],
    "Moodle": [
        {
            "Participant_11_assignsubmission_file/gamma.csv": "11",
            "Participant_12_assignsubmission_file_/gamma.csv": "12",
        },
        {
            "Ann Lee_11_assignsubmission_file_gamma.csv": "11",
            "Ann Lee_12_assignsubmission_file_gamma.csv": "12",
        },
        {"export/Ann Lee_11_assignsubmission_file/hw/gamma.csv": "11"},
    ],
    "Blackboard": [
        {"Homework_2_20261234_attempt_2026-10-01-10-00-00_gamma.csv": "20261234"},
        {
            "HW_2_a_lee_attempt_2026-10-01-10-00-00_gamma.csv": "-",
            "HW_2_a_lee_attempt_2026-10-03-09-00-00_gamma.csv": "a_lee*",
        }
        | {"HW_2_b_attempt_2026-10-01-10-00-00_gamma.csv": "b"},
        {
            "HW_s_1_attempt_2026-10-01-10-00-00_gamma.csv": "s_1",
            "HW_s_1_attempt_2026-10-01-10-00-00.txt": "Name: Ann Lee (s_1)",
        },
    ],
    "Brightspace": [
        {
            "1-5 - Ann Lee - Sep 30, 2026 1122 PM/gamma.csv": "-",
            "1-5 - Ann Lee - Oct 1, 2026 900 AM/gamma.csv": "1",
        }
        | {"1-5 - Ann Lee - Oct 1, 2026 1215 AM/gamma.csv": "-", "index.html": "-"},
        {
            "1-5 - Ann Lee-Wu - 1 October, 2026 111 PM - gamma.csv": "1",
            "1-5 - Ann Lee-Wu - 1 October, 2026 1101 AM - gamma.csv": "-",
        },
    ],
    "Gradescope": [{"x/submission_7/gamma.csv": "0501*", "x/submission_metadata.yml": GRADESCOPE}],
    "": [
        {
            "jane_doe_Gamma.CSV": "jane_doe",
            "gamma-bo.wu.csv": "bo.wu",
            "__MACOSX/._x": "-",
            "cy/hw/gamma.csv": "cy",
        }
    ],
}
HOMEWORK = "due = 2026-10-02T12:00:00\n" + ASSIGNMENT


@pytest.mark.parametrize(("site", "files"), [(site, files) for site in EXPORTS for files in EXPORTS[site]])
def test_each_student_is_known_by_the_sites_id(tmp_path, site, files):
    assignment = Assignment(HOMEWORK)
    export = read_export(zipped(tmp_path / "all.zip", files), assignment)
    marked = {
        each.id + "*" * each.late: each.files[
            assignment.files_for(assignment.tasks[0], list(each.files))[0]
        ]().decode()
        for each in export.handed
    }
    due = [text for text in files.values() if text != "-" and ":" not in text]
    assert (export.site, marked, export.strays) == (site, dict(zip(due, due, strict=True)), [])


def placed(tmp_path, names, roster):
    files = {name: GRADESCOPE if name.endswith(".yml") else "1" for name in names}
    export, roster = (
        read_export(zipped(tmp_path / "all.zip", files), Assignment(ASSIGNMENT)),
        Roster(roster.encode()),
    )
    entries = enrol(export, roster)
    rows = [(entry.person and entry.person.id, entry.handed and entry.handed.id) for entry in entries]
    return rows, may_have_handed_in(entries, export, roster)


def test_a_namesake_who_has_left_is_not_taken_for_one_who_stayed(tmp_path):
    rows = [("101", None), ("202", None), ("303", "303"), (None, "777")]
    assert placed(tmp_path, ["leeann_777_9001_gamma.csv", "mullerzoe_303_9002_gamma.csv"], CANVAS_ROSTER) == (
        rows,
        False,
    )


def test_names_join_only_those_who_have_no_namesake(tmp_path):
    names = [
        f"{id}-5 - {name} - Oct 1, 2026 900 AM/gamma.csv" for id, name in ((1, "Ann Lee"), (2, "Zoe Muller"))
    ]
    roster = "OrgDefinedId,Last Name,First Name\n#7,Lee,Ann\n#8,Lee,Ann\n#9,Müller,Zoë\n"
    assert placed(tmp_path, names, roster) == ([("7", None), ("8", None), ("9", "2"), (None, "1")], True)


def test_a_sites_number_that_is_a_strangers_id_does_not_join_them(tmp_path):
    names = ["Ann Lee_11_assignsubmission_file/gamma.csv", "Bo Lee_12_assignsubmission_file/gamma.csv"]
    roster = "id,name\n10,Ann Lee\n11,Bo Lee\n12,Cy Wu\n"
    assert placed(tmp_path, names, roster)[0] == [("10", "11"), ("11", "12"), ("12", None)]


def test_a_placeholder_for_an_id_joins_nobody(tmp_path):
    entry = "submission_{0}:\n  :submitters:\n  - :sid: N/A\n    :email: {0}@example.org\n"
    files = {f"submission_{i}/gamma.csv": "1" for i in (1, 2)}
    files["submission_metadata.yml"] = entry.format(1) + entry.format(2)
    export = read_export(zipped(tmp_path / "all.zip", files), Assignment(ASSIGNMENT))
    assert [handed.id for handed in export.handed] == ["1@example.org", "2@example.org"]


def test_a_groups_work_goes_to_its_members(tmp_path):
    roster = "id,name,group\n101,Ann,Team 1\n102,Bo,Team 1\n103,Cy,Team 2\n"
    assert placed(tmp_path, ["team_1_102_9001_gamma.csv"], roster)[0] == [
        ("101", "102"),
        ("102", "102"),
        ("103", None),
    ]
    names = ["submission_7/gamma.csv", "submission_metadata.yml"]
    assert placed(tmp_path, names, "id,email\n501,\n502,b@example.org\n")[0] == [
        ("501", "0501"),
        ("502", "0501"),
    ]


def test_a_group_that_the_roster_does_not_tell_of_makes_absence_doubtful(tmp_path):
    assert placed(tmp_path, ["team_1_101_9001_gamma.csv"], CANVAS_ROSTER)[1]


@pytest.mark.parametrize("damage", ["cut", "cut in a student's zip", "flipped", "empty"])
def test_a_damaged_export_is_refused(tmp_path, damage):
    inner = zipped(tmp_path / "inner", {"gamma.csv": "2.5"}).read_bytes()
    whole = zipped(
        tmp_path / "all.zip", {"a/gamma.csv": "x" * 500, "b.zip": inner, "c/gamma.csv": "2.5"}
    ).read_bytes()
    cuts = {
        "cut": len(whole) * 9 // 10,
        "cut in a student's zip": whole.index(inner) + len(inner),
        "empty": 0,
    }
    (tmp_path / "all.zip").write_bytes(
        whole[: cuts[damage]] if damage in cuts else whole.replace(b"xxx", b"xyx", 1)
    )
    assert refusal(read_export, tmp_path / "all.zip", Assignment(ASSIGNMENT)).code == "damaged_export"

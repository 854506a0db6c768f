"""Rosters and overrides in the forms that sites and spreadsheets give them."""

import csv
import io

import openpyxl
import pytest

from tests.support.calls import refusal
from tests.support.classes import ASSIGNMENT, CANVAS_ROSTER
from variates.assignments.assignment import Assignment
from variates.assignments.course.enrolment import Entry
from variates.assignments.course.overrides import read_overrides
from variates.assignments.course.roster import Roster
from variates.assignments.course.upload import Upload

MOODLE = (
    'Identifier,"Full name",Status,Grade,"Maximum Grade","Last modified (grade)"\n'
    '"Participant 11","Ann Lee","Submitted for grading - 2 hours late",,20.00,-\n'
)
BRIGHTSPACE = (
    "OrgDefinedId,Username,Homework 2 Points Grade <Numeric MaxPoints:10>,End-of-Line Indicator\n"
    "#07,#ann,,#\n"
)


def saved(rows, separator=",", encoding="utf-8", **options):
    csv.writer(text := io.StringIO(), delimiter=separator, **options).writerows(rows)
    return text.getvalue().encode(encoding)


def workbook(rows):
    book, file = openpyxl.Workbook(), io.BytesIO()
    for row in rows:
        book.active.append([float(cell) if cell.isdecimal() else cell for cell in row])
    book.save(file)
    return file.getvalue()


FORMS = {
    "plain": saved,
    "semicolons": lambda rows: saved(rows, ";", "cp1252"),
    "tabs": lambda rows: saved(rows, "\t", "utf-16"),
    "quoted": lambda rows: saved(rows, encoding="utf-8-sig", quoting=csv.QUOTE_ALL),
    "declared": lambda rows: b"sep=;\r" + saved(rows, ";", lineterminator="\r"),
    "titles": lambda rows: saved(
        [["Students"], ["Autumn, 2026"], [], *rows, [], ["Total", "3"]][: len(rows) + 4], ";"
    ),
    "reversed": lambda rows: saved([row[::-1] for row in rows]),
    "margins": lambda rows: saved([["", *(f" {cell} " for cell in row), ""] for row in rows]),
    "floats": lambda rows: saved(
        [[f"{cell}.0" if cell.isdecimal() else cell for cell in row] for row in rows]
    ),
    "capitals": lambda rows: saved([[cell.upper() for cell in rows[0]], *rows[1:]]),
    "workbook": workbook,
}


@pytest.mark.parametrize("form", FORMS)
@pytest.mark.parametrize(
    "text", [CANVAS_ROSTER, 'id,name\n101,"Lee, Ann"\n202,"Lee, Ann"\n303,"Müller, Zoë"\n']
)
def test_a_roster_in_any_form(form, text):
    roster = Roster(FORMS[form](list(csv.reader(text.splitlines()))))
    people = [(person.id, person.name) for person in roster.people]
    assert people == [("101", "Lee, Ann"), ("202", "Lee, Ann"), ("303", "Müller, Zoë")]


@pytest.mark.parametrize(
    ("text", "ids"),
    [
        ("ann\nbo\nann\n", ["ann", "bo"]),
        ("student,name\nann,Ann Lee\n", ["ann"]),
        ("Ann Lee\nBo Wu\n", ["Ann Lee", "Bo Wu"]),
        ("Statistics 101\n1001\n1002\n", ["1001", "1002"]),
        ("1001;Lee, Ann\n1002;Wu, Bo\n", ["1001", "1002"]),
        ("id\n1001\nTotal\n", ["1001"]),
        ("ann\nsid\nbo\n", ["ann", "sid", "bo"]),
        ("101,102,103\n", ["101", "102", "103"]),
        ("Nom;Prénom;Numéro étudiant\nLee;Ann;101\n", ["101"]),
        ("id\nSection B\n101\n2 students\nCount: 2\n", ["101"]),
        ("SID,Email\n101,a@example.org\n,b@example.org\n", ["101", "b@example.org"]),
        ("OrgDefinedId,Username,Last Name\n#,#bk,Kim\n", ["bk"]),
        ("ID,Vollständiger Name,Status,Bewertung\nTeilnehmer/in11,Ann Lee,,\n", ["11"]),
        (MOODLE, ["11"]),
        (BRIGHTSPACE, ["07"]),
    ],
)
def test_other_lists_of_students(text, ids):
    assert [person.id for person in Roster(text.encode()).people] == ids


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("id\n2.02612E+11\n", "lost digits"),
        ("Ann Lee,1001\nBo Wu,1002\n", "--id-column"),
        ("id,name\n1,Ann\n1,Bo\n", "both have the id"),
        ("id,name\n1,Ann\n,Bo\n", "no id"),
        ('id,name\n1,"Ann\n2,Bo\n', "never closed"),
        ("id\n", "empty"),
        ("name,id\nKim, Bo,102\n", "more cells"),
        ("Lee,Ann,101\nWu,Bo,102\n", "--id-column"),
        ("1,Ann,20261\n2,Bo,20262\n", "--id-column"),
    ],
)
def test_a_roster_that_leaves_doubt_is_refused(text, words):
    assert words in refusal(Roster, text.encode()).detail


@pytest.mark.parametrize("form", FORMS)
def test_overrides_in_any_form(form):
    rows = [
        ["id", "exercise", "points", "comment"],
        ["101", "Gamma", "7,5", "Très bien, mais"],
        ["202", "total", "12", ""],
    ]
    entries = [Entry(id, "Ann", None) for id in ("101", "202")]
    overrides = read_overrides(FORMS[form](rows), Assignment(ASSIGNMENT), entries)
    assert overrides == {(0, "gamma"): (7.5, "Très bien, mais"), (1, "total"): (12, "")}


@pytest.mark.parametrize(
    "line", ["9,gamma,1,", "1,gama,1,", "1,gamma,11,", "1,gamma,ten,", "1,gamma,7,5,late", "1,gamma,3,"]
)
def test_an_override_that_fits_nothing_is_refused_with_its_line(line):
    content = f"id,exercise,points,comment\n1,gamma,2,\n{line}\n".encode()
    assert refusal(
        read_overrides, content, Assignment(ASSIGNMENT), [Entry("1", "Ann", None)]
    ).detail.startswith("Line 3 ")


@pytest.mark.parametrize(
    ("text", "filled", "points"),
    [
        (MOODLE, MOODLE.replace(",,20", ",7.5,20"), 20),
        (BRIGHTSPACE, BRIGHTSPACE.replace(",,#", ",7.5,#"), 10),
        (
            "OrgDefinedId,End-of-Line Indicator\n#7,#\n",
            "OrgDefinedId,Homework 2 Points Grade,End-of-Line Indicator\n#7,7.5,#\n",
            None,
        ),
        ("id;name\n7.0;=1+1\n", "id,name,Homework 2\n7,'=1+1,7.5\n", None),
    ],
)
def test_the_upload_is_the_roster_with_one_column_filled(text, filled, points):
    upload = Upload(Roster(text.encode()), "Homework 2", 10, None)
    made = upload.filled({2: 7.5}, {}).decode()
    assert (list(csv.reader(made.splitlines())), upload.sites_points()) == (
        list(csv.reader(filled.splitlines())),
        points,
    )


def test_a_member_may_be_an_exception_to_a_groups_override():
    roster = Roster(b"id,group\n1,G1\n2,G1\n")
    entries = [Entry(person.id, person.name, None, person) for person in roster.people]
    given = read_overrides(b"id,exercise,points\n2,gamma,1\nG1,gamma,4\n", Assignment(ASSIGNMENT), entries)
    assert [given[place, "gamma"].points for place in (0, 1)] == [4, 1]


def test_an_unclear_column_is_never_guessed():
    roster = Roster(CANVAS_ROSTER.encode())
    assert "--column" in refusal(Upload, roster, "Random variates", 10, None).detail
    assert "fits 2" in refusal(Upload, roster, "Random variates", 10, "Homework").detail
    assert "who the students are" in refusal(Upload, roster, "Random variates", 10, "Section").detail
    assert Upload(roster, "Random variates", 10, "homework 1").name == "Homework 1 (11)"

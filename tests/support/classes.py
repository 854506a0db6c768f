"""Small classes to mark."""

import csv
import zipfile

ASSIGNMENT = 'title = "Homework 2"\n[[exercise]]\nname = "gamma"\npoints = 10\nanswer = 2.5\n'
RIGHT, WRONG = "2.5", "40"
CANVAS_ROSTER = """\
Student,ID,SIS User ID,SIS Login ID,Section,Homework 1 (11),Homework 2 (12),Current Score
,,,,,Manual Posting,,
    Points Possible,,,,,10.00,10.00,(read only)
"Lee, Ann",101,S1,alee,A,9.00,,90
"Lee, Ann",202,S2,alee2,A,-1.00,,0
"Müller, Zoë",303,S3,zoe,A,8.00,,80
"Student, Test",999,,4fe1,A,,,
"""


def table(path):
    return list(csv.DictReader(path.read_text("utf-8-sig").splitlines()))


def contents(folder):
    return {path.relative_to(folder): path.read_bytes() for path in folder.rglob("*") if path.is_file()}


def zipped(path, files):
    with zipfile.ZipFile(path, "w") as archive:
        for name, content in files.items():
            archive.writestr(name, content)
    return path

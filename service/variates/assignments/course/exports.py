"""Finding each student's work in a folder or a zip."""

import re
from collections import Counter, defaultdict
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from datetime import datetime
from pathlib import Path
from typing import NamedTuple

from variates.assignments.assignment import Assignment
from variates.assignments.course.sites import SITES, Label
from variates.assignments.course.stored import Stored, listing
from variates.assignments.patterns import without_copy_marks
from variates.errors import InvalidRequest, quoted
from variates.scripts.documents import is_code

_SITES_OWN = ("index.html",)


@dataclass(frozen=True)
class Handed:
    """What one student or group handed in."""

    id: str
    name: str
    files: dict[str, Stored]  # of the latest attempt
    earlier: dict[str, Stored]  # of the attempts before it
    recency: tuple[float, int] = (0.0, 0)
    late: bool = False
    attempts: int = 1
    people: tuple[tuple[str, ...], ...] = ()


class Export(NamedTuple):
    site: str  # empty for plain folders and files
    handed: list[Handed]
    strays: list[str]  # files that seem to be nobody's


def read_export(source: Path, assignment: Assignment, output: Path | None = None) -> Export:
    files = _unwrapped(listing(source, output), assignment.asks_for)
    site, labels = _recognised(files, assignment)
    grouped: dict[tuple[str, str], dict[str, Label]] = defaultdict(dict)
    for name, label in labels.items():
        if label.id:
            # In Moodle a group and a student may have one number, so there the name counts too.
            grouped[label.id, label.name if site == "Moodle" else ""][name] = label
    if not grouped:
        raise InvalidRequest(
            f"No student's work was found in {quoted(source.name)}. Give a folder for each student, or files "
            "named like STUDENT_FILE. For one student's own folder, add --student."
        )
    handed = [_handed(own, files, assignment) for own in grouped.values()]
    strays = [
        name for name in files if name not in (*_SITES_OWN, "") and name not in labels and name[-1] != "/"
    ]
    return Export(site, sorted(handed, key=lambda each: (each.name, each.id)), strays)


def _unwrapped(files: dict[str, Stored], wanted: Callable[[str], bool]) -> dict[str, Stored]:
    """Without a folder that merely holds the class."""
    while len({name.partition("/")[0] for name in files}) == 1 and all("/" in name for name in files):
        inner = {name.partition("/")[2]: stored for name, stored in files.items() if name.partition("/")[2]}
        is_students = any(SITES[site](files, wanted) for site in ("Moodle", "Brightspace"))
        is_sites = not is_students and any(read(inner, wanted) for read in SITES.values())
        if not inner or is_students or (not is_sites and any(wanted(n) for n in inner if "/" not in n)):
            break
        files = inner
    return files


def _recognised(files: Mapping[str, Stored], assignment: Assignment) -> tuple[str, dict[str, Label]]:
    """The site that accounts for most of the export. Files that it does not are read as plain ones."""
    plain = {name: label for name in files if (label := _plainly(name, assignment))}
    if any(task.pattern[0] == "*" for task in assignment.of_code):
        plain |= _named_alike([name for name in plain if "/" not in name and is_code(name)])
    tops = {name.partition("/")[0] for name in files} - {*_SITES_OWN}
    for site, read in SITES.items():
        labels = read(files, assignment.asks_for)
        explained = {name.partition("/")[0] for name in labels}
        # Canvas's form is loose enough to be met by chance, as in ann_2026_10_gamma.csv.
        if labels and (
            site != "Canvas"
            or 2 * len(explained) >= len(tops & {n.partition("/")[0] for n in (*plain, *labels)})
        ):
            ids = {label.id for label in labels.values()}
            return site, {name: label for name, label in plain.items() if label.id not in ids} | labels
    return "", plain


def _plainly(name: str, assignment: Assignment) -> Label | None:
    """STUDENT/FILE, STUDENT_FILE, FILE_STUDENT, or STUDENT.zip."""
    folder, slash, rest = name.partition("/")
    if slash:
        return Label(folder, folder, rest)
    stem, dot, suffix = name.rpartition(".")
    cuts = list(re.finditer(r"[ _.-]+", stem))
    splits = [(stem[: cut.start()], name[cut.end() :]) for cut in cuts]
    splits += [(stem[cut.end() :], stem[: cut.start()] + dot + suffix) for cut in reversed(cuts)]
    for student, file in splits:
        if student and assignment.asks_for(file):
            return Label(student, student, file)
    takes_any_name = any(
        task.pattern[0] == "*" and assignment.files_for(task, [name]) for task in assignment.tasks
    )
    return Label(stem, stem, name) if suffix.lower() == "zip" or takes_any_name else None


def _named_alike(names: list[str]) -> dict[str, Label]:
    """Where a file may have any name, the student is what is left without the words that most names share."""
    words = {name: re.findall(r"[^ _.-]+", name.rpartition(".")[0]) for name in names}
    counts = Counter(word for own in words.values() for word in set(map(str.lower, own)))
    labels = {}
    for name, own in words.items():
        rare = [word for word in own if counts[word.lower()] <= max(len(names) / 2, 1)] or own or [name]
        student = name[
            name.index(rare[0]) : name.rindex(rare[-1], 0, max(name.rfind("."), 0) or None) + len(rare[-1])
        ]
        labels[name] = Label(student, student, name)
    return labels


def _handed(labels: Mapping[str, Label], stored: Mapping[str, Stored], assignment: Assignment) -> Handed:
    def recency(name: str) -> tuple[float, int]:
        date = labels[name].attempt
        return date.timestamp() if date else 0.0, labels[name].order

    names = sorted(labels, key=recency, reverse=True)
    last = labels[names[0]]
    files: dict[str, Stored] = {}
    earlier: dict[str, Stored] = {}
    for name in names:
        file = labels[name].file
        # Canvas gives no dates, and its file ids say more of which came last than a name's -2 does.
        is_replaced = labels[name].order and any(_is_same_work(file, later, assignment) for later in files)
        own = files if labels[name].attempt == last.attempt and not is_replaced else earlier
        if file and not file.endswith("/"):
            own[f"{name}/{file}" if file in own else file] = stored[name]
    late = any(label.late for label in labels.values()) or _is_after(last.attempt, assignment.settings.due)
    attempts = len({label.attempt for label in labels.values()})
    return Handed(last.id, last.name, files, earlier, recency(names[0]), late, attempts, last.people)


def _is_same_work(one: str, other: str, assignment: Assignment) -> bool:
    return (
        without_copy_marks(one.lower()) == without_copy_marks(other.lower())
        and all(
            len(assignment.files_for(task, [one])) == len(assignment.files_for(task, [other]))
            for task in assignment.tasks
        )
        and assignment.asks_for(one)
    )


def _is_after(date: datetime | None, due: datetime | None) -> bool:
    """Unless both name their zone, they are compared as written."""
    if date is None or due is None:
        return False
    return date > due if date.tzinfo and due.tzinfo else date.replace(tzinfo=None) > due.replace(tzinfo=None)

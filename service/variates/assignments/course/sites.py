"""How each course site names the files of a download."""

import re
from collections import Counter
from collections.abc import Callable, Iterable, Mapping, Sequence
from contextlib import suppress
from datetime import datetime
from typing import Any, NamedTuple, TypeAlias

import yaml

from variates.assignments.course.stored import DamagedExport, Stored


class Label(NamedTuple):
    """What a file's name tells of it."""

    id: str
    name: str
    file: str  # as the student named it; empty for the site's own receipt
    attempt: datetime | None = None
    order: int = 0  # of files within an attempt
    late: bool = False
    people: tuple[tuple[str, ...], ...] = ()  # where the site lists them: each one's id, name and e-mail


Wanted: TypeAlias = Callable[[str], bool]  # whether the assignment asks for a file of this name
Reader: TypeAlias = Callable[[Mapping[str, Stored], Wanted], dict[str, Label]]

_BLACKBOARD = re.compile(r"(?P<head>[^/]+?)_attempt_(?P<date>\d{4}(?:-\d\d){5})(?:_(?P<file>.+)|\.txt)")
_TYPED_IN_A_RECEIPT = re.compile(rb"Submission Field:\s*(?!There is no |Comments:|Files:)\S")
_MOODLE = re.compile(
    r"(?P<name>[^/]*?)_(?P<id>\d+)_assignsubmission_(?:file|onlinetext|comments)_?/?(?P<file>.*)"
)
_BRIGHTSPACE = re.compile(
    r"(?P<id>\d+)-\d+ - ?(?P<name>[^/]+?) ?- (?P<date>[^/]*?\d{4}[^/]*?)(?:/| - )(?P<file>.*)"
)
_CANVAS_ANONYMOUS = re.compile(r"(?P<late>LATE_)?anon_(?P<id>[A-Za-z\d]{5})_(?P<order>\d+)_(?P<file>[^/]+)")
_CANVAS_IDS = re.compile(
    r"(?=(?P<late>_(?i:late))?_(?P<id>\d+)_(?:(?P<order>\d+)_|(?=(?:text|link)\.html$)))"
)
_BRIGHTSPACE_DATES = [
    f"{day} {time}"
    for day in ("%b %d %Y", "%B %d %Y", "%d %b %Y", "%d %B %Y")
    for time in ("%I%M %p", "%H%M")
]


def _matches(pattern: re.Pattern[str], names: Iterable[str]) -> dict[str, re.Match[str]]:
    return {name: match for name in names if (match := pattern.fullmatch(name))}


def _moodle(files: Mapping[str, Stored], _wanted: Wanted) -> dict[str, Label]:
    return {name: Label(m["id"], m["name"], m["file"]) for name, m in _matches(_MOODLE, files).items()}


def _blackboard(files: Mapping[str, Stored], _wanted: Wanted) -> dict[str, Label]:
    found = _matches(_BLACKBOARD, files)
    cut = _title_length(
        [match["head"] for match in found.values()], [files[n] for n, m in found.items() if not m["file"]]
    )
    labels = {}
    for name, match in found.items():
        with suppress(ValueError):
            date = datetime.strptime(match["date"], "%Y-%m-%d-%H-%M-%S")
            user = "_".join(match["head"].split("_")[cut:])
            is_typed = not match["file"] and _TYPED_IN_A_RECEIPT.search(files[name]())
            labels[name] = Label(user, user, "text.html" if is_typed else match["file"] or "", date)
    return labels


def _title_length(heads: Sequence[str], receipts: Sequence[Stored]) -> int:
    """In parts between underscores. A receipt names its user; otherwise it is what all the names share."""
    parts = [head.split("_") for head in heads]
    for receipt in receipts[:5]:
        if user := re.match(rb"\W*\w+: .*\((\S+)\)", receipt()):
            ending = f"_{user[1].decode(errors='replace')}"
            if head := next((head for head in heads if head.endswith(ending)), None):
                return head.removesuffix(ending).count("_") + 1
    columns = zip(*(each[:-1] for each in parts), strict=False)
    shortest = min(map(len, parts), default=1) - 1
    return next((place for place, column in enumerate(columns) if len(set(column)) > 1), shortest)


def _brightspace(files: Mapping[str, Stored], _wanted: Wanted) -> dict[str, Label]:
    found = _matches(_BRIGHTSPACE, files)
    dates = {text: _brightspace_date(text) for text in {match["date"] for match in found.values()}}
    attempts = Counter(id for id, _ in {(match["id"], match["date"]) for match in found.values()})
    for match in found.values():
        if dates[match["date"]] is None and attempts[match["id"]] > 1:
            raise DamagedExport(
                f"The date {match['date']!r} is in no form that we know, so the latest attempt cannot be "
                "told. Download with the site's language set to English, or delete the earlier attempts."
            )
    return {name: Label(m["id"], m["name"], m["file"], dates[m["date"]]) for name, m in found.items()}


def _brightspace_date(text: str) -> datetime | None:
    # 900 is 9:00, where strptime would try 90 first, and 111 as 11:01.
    text = re.sub(
        r"(\d{4},?) (\d\d?)[:_.]?(\d\d)\b", lambda m: f"{m[1]} {m[2]:0>2}{m[3]}", " ".join(text.split())
    )
    for form in _BRIGHTSPACE_DATES:
        with suppress(ValueError):
            return datetime.strptime(text.replace("Sept ", "Sep ").replace(".", "").replace(",", ""), form)
    return None


def _canvas(files: Mapping[str, Stored], wanted: Wanted) -> dict[str, Label]:
    labels = {
        name: Label(m["id"], m["id"], m["file"], order=int(m["order"]), late=bool(m["late"]))
        for name, m in _matches(_CANVAS_ANONYMOUS, files).items()
    }
    ways = {name: found for name in files if name not in labels and (found := _canvas_readings(name))}
    # The group team_1, or a file 2_gamma.csv, allows two readings. File ids are alike in size, and large.
    sizes = Counter(len(str(found[0].order)) for found in ways.values() if len(found) == 1)
    sure = {label[:2] for found in ways.values() for label in found if wanted(label.file)}

    def likelihood(label: Label) -> tuple[bool | int, ...]:
        return label.late, sizes[len(str(label.order))], wanted(label.file), label[:2] in sure, int(label.id)

    return labels | {name: max(found, key=likelihood) for name, found in ways.items()}


def _canvas_readings(name: str) -> list[Label]:
    return [
        Label(
            m["id"],
            name[: m.start()] or m["id"],
            name[m.end("order" if m["order"] else "id") + 1 :],
            order=int(m["order"] or 0),
            late=bool(m["late"]),
        )
        for m in _CANVAS_IDS.finditer(name)
        if "/" not in name
    ]


def _gradescope(files: Mapping[str, Stored], _wanted: Wanted) -> dict[str, Label]:
    if (metadata := files.get("submission_metadata.yml")) is None:
        return {}
    try:
        # The base loader builds only text, lists and mappings, so 0501 keeps its zero.
        loader = getattr(yaml, "CBaseLoader", yaml.BaseLoader)
        entries = {key: _submitters(entry) for key, entry in yaml.load(metadata.whole(), loader).items()}
    except (yaml.YAMLError, AttributeError, TypeError):
        raise DamagedExport("The export's submission_metadata.yml is damaged. Download it again.") from None
    addresses = {person[::2] for people, _ in entries.values() for person in people}
    holders = Counter(id for id, email in addresses if email)  # several may have typed N/A for an id
    labels = {"submission_metadata.yml": Label("", "", "")}
    for name in files:
        folder, _, file = name.partition("/")
        if folder.startswith("submission_") and name not in labels:
            people, date = entries.get(folder, ((), None))
            people = tuple((p[2] or p[0], *p[1:]) if holders[p[0]] > 1 else p for p in people)
            id, shown = people[0][:2] if people else (folder, folder)
            labels[name] = Label(id, shown, "" if file == "metadata.yml" else file, date, people=people)
    return labels


def _submitters(entry: Any) -> tuple[tuple[tuple[str, ...], ...], datetime | None]:
    people = tuple(
        (
            each.get(":sid") or each.get(":email") or each.get(":name", ""),
            each.get(":name", ""),
            each.get(":email", ""),
        )
        for each in entry.get(":submitters") or ()
    )
    with suppress(ValueError):
        return people, datetime.fromisoformat(re.sub(r" (?=[-+Z])", "", entry.get(":created_at", "")))
    return people, None


# The most distinctive first, since the names of others can look like Canvas's.
SITES: dict[str, Reader] = {
    "Gradescope": _gradescope,
    "Moodle": _moodle,
    "Blackboard": _blackboard,
    "Brightspace": _brightspace,
    "Canvas": _canvas,
}

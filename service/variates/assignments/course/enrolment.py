"""Whose work is whose: the export beside the roster."""

import re
import unicodedata
from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, replace

from variates.assignments.course.exports import Export, Handed
from variates.assignments.course.roster import Person, Roster
from variates.assignments.course.sheets import id_key
from variates.errors import quoted


@dataclass(frozen=True)
class Entry:
    """A row of the gradebook."""

    id: str
    name: str
    handed: Handed | None
    person: Person | None = None
    email: str = ""
    doubt: str = ""  # about whose work this is

    @property
    def late(self) -> bool:
        return bool(self.handed and (self.handed.late or (self.person and self.person.late)))

    @property
    def ids(self) -> list[str]:
        """All that it is known by, and so all that a seed may have come from. The roster's id comes first."""
        person, handed = self.person, self.handed
        listed = [person.id] if person else []
        own = [self.id, handed.name if handed else self.name]
        return list(dict.fromkeys(filter(None, [*listed, *own, person.line.at(0) if person else self.email])))


def _letters(name: str) -> list[str]:
    """A name's words, without case, accents and signs, which sites drop from the names of files."""
    return re.findall(
        r"[^\W_]+",
        "".join(c for c in unicodedata.normalize("NFKD", name.casefold()) if not unicodedata.combining(c)),
    )


def _name_keys(name: str) -> set[str]:
    """Sites put the family name first or last, and Canvas leaves out the spaces."""
    words = _letters(name)
    return {"".join(words[i:] + words[:i]) for i in range(len(words))}


def _could_be(entry: Entry, person: Person, people: Sequence[Person]) -> bool:
    """Whether the names allow it: they are one, or they share a word and the entry's is nobody else's."""
    own = "".join(_letters(entry.name))
    if person.name == person.id or entry.name == entry.id or own in _name_keys(person.name):
        return True
    shares_a_word = any(len(word) > 1 and word in own for word in _letters(person.name))
    return shares_a_word and not any(own in _name_keys(other.name) for other in people)


def _other_keys(person: Person) -> set[str]:
    ids = (person.id, *person.other_ids)
    ids += tuple(re.findall(r"^\d{3,}(?= )|(?<=<)\S+@\S+(?=>)", person.id))  # a line that holds the name too
    return {id_key(each) for id in ids for each in (id, id.partition("@")[0])}


def enrol(export: Export, roster: Roster | None) -> list[Entry]:
    """An entry for each submitter and for each student of the roster. Nothing is merged by guess."""
    entries = [
        Entry(id, name or id, handed, email=email)
        for handed in export.handed
        for id, name, email in handed.people or [(handed.id, handed.name, "")]
    ]
    if roster is None:
        return entries
    in_groups, entries = _of_groups(entries, roster.people)
    free = [person for person in roster.people if all(entry.person is not person for entry in in_groups)]
    # Where both come from one site its id decides: a namesake who has left is not the one who stayed.
    is_one_site = export.site == roster.site and export.site in ("Canvas", "Moodle")
    # A site's own number can equal a stranger's on another list.
    may_collide = not is_one_site and export.site in ("Canvas", "Moodle", "Brightspace")
    entries = _paired(entries, free, lambda e: {id_key(e.id)}, lambda p: {id_key(p.id)}, may_collide)
    if not is_one_site:
        entries = _paired(
            entries, free, lambda e: {id_key(e.id), id_key(e.email)} - {""}, _other_keys, may_collide
        )
        if not export.site or 2 * sum(bool(entry.person) for entry in entries) <= len(entries):
            entries = _paired(
                entries, free, lambda e: {"".join(_letters(e.name))}, lambda p: _name_keys(p.name)
            )
    placed = {entry.person.id: entry for entry in (*in_groups, *entries) if entry.person}
    listed = [
        placed.get(person.id) or Entry(person.id, person.name, None, person) for person in roster.people
    ]
    unknown = "This work matches nobody on the roster, or more than one."
    return listed + [replace(entry, doubt=entry.doubt or unknown) for entry in entries if not entry.person]


def _paired(
    entries: Sequence[Entry],
    people: Sequence[Person],
    entry_keys: Callable[[Entry], Iterable[str]],
    person_keys: Callable[[Person], Iterable[str]],
    checks_names: bool = False,
) -> list[Entry]:
    """Joins those who fit each other and nobody else."""
    holders: dict[str, set[int]] = defaultdict(set)
    for place, person in enumerate(people):
        for key in person_keys(person):
            holders[key].add(place)
    fits = [
        set() if entry.person else set().union(*(holders[key] for key in entry_keys(entry)))
        for entry in entries
    ]
    if checks_names:
        fits = [
            {place for place in found if _could_be(entry, people[place], people)}
            for entry, found in zip(entries, fits, strict=True)
        ]
    claims = [place for found in fits for place in found]
    taken = {entry.person.id for entry in entries if entry.person}
    joined = list(entries)
    for position, found in enumerate(fits):
        if len(found) == 1 and claims.count(place := min(found)) == 1 and people[place].id not in taken:
            entry, person = entries[position], people[place]
            joined[position] = replace(
                entry, name=entry.name if person.name == person.id else person.name, person=person
            )
    return joined


def _of_groups(entries: Sequence[Entry], people: Sequence[Person]) -> tuple[list[Entry], list[Entry]]:
    """The members' entries for work that bears the name of a roster's group; and the other entries."""
    members: dict[str, list[Person]] = defaultdict(list)
    for person in people:
        members["".join(_letters(person.group))].append(person)
    groups: dict[str, list[Entry]] = defaultdict(list)
    others: list[Entry] = []
    for entry in entries:
        key = "".join(_letters(entry.name))
        (
            groups[key] if key and key in members and entry.handed and not entry.handed.people else others
        ).append(entry)
    shared = []
    for key, own in groups.items():
        *before, latest = sorted(own, key=lambda entry: entry.handed.recency if entry.handed else ())
        shared += [Entry(person.id, person.name, latest.handed, person) for person in members[key]]
        others += [
            replace(
                each, id=f"{each.id} (earlier)", doubt=f"The group {quoted(each.name)} handed in later work."
            )
            for each in before
        ]
    return shared, others


def may_have_handed_in(entries: Sequence[Entry], export: Export, roster: Roster) -> bool:
    """Whether a student who seems absent could be behind some work that was not placed, or was a group's."""
    if export.strays:
        return True
    if export.site == roster.site and export.site in ("Canvas", "Moodle"):
        # A site's own ids leave no doubt, unless they are anonymous, or a group's name stands beside them.
        names = {key for person in roster.people for key in _name_keys(person.name)}
        groups = {"".join(_letters(person.group)) for person in roster.people}
        return not any(entry.person and entry.handed for entry in entries) or any(
            entry.person
            and entry.handed
            and "".join(_letters(entry.handed.name)) not in names | groups | {"participant"}
            for entry in entries
        )
    return any(entry.person is None for entry in entries)

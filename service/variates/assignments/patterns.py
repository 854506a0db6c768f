"""Which of a student's files an exercise's pattern means."""

import re
from collections.abc import Sequence
from fnmatch import fnmatchcase

_NOT_RESULTS = re.compile(r"\.(r|rmd|qmd|rproj|rhistory|py|ipynb|m|png|jpe?g|svg|pdf|html?|docx?|tex)$")
# A browser adds " (1)" to a second copy. Canvas adds "-1", and from the eighth a UUID.
_COPY = re.compile(r"(?:-(\d{1,2})| ?\((\d{1,2})\)|-[\da-f]{8}(?:-[\da-f]{4}){3}-[\da-f]{12})(?=\.\w+$)")
_UUID_COPY = 100


def could_be_results(path: str) -> bool:
    return not _NOT_RESULTS.search(path.lower())


def without_copy_marks(name: str) -> str:
    return _COPY.sub("", name)


def _copies(pattern: str, name: str, rivals: Sequence[str]) -> int | None:
    """How late a copy of a matching file this is, or None if it is none."""
    count, matched, own = 0, fnmatchcase(name, pattern), name
    while copy := _COPY.search(name):
        count += int(copy[1] or copy[2] or _UUID_COPY)
        name = name[: copy.start()] + name[copy.end() :]
        # q-1.csv is no copy of q.csv where another exercise asks for it.
        is_anothers = any(fnmatchcase(own, rival) and not fnmatchcase(name, rival) for rival in rivals)
        matched = matched or (fnmatchcase(name, pattern) and not is_anothers)
    return count if matched else None


def matching_files(
    pattern: str, paths: Sequence[str], rivals: Sequence[str] = (), *, any_kind: bool = False
) -> list[str]:
    """The likeliest first: the least nested, and the latest copy. Case and folders are ignored."""
    pattern, *rivals = (each.lower().rpartition("/")[2] for each in (pattern, *rivals))
    ranks = {}
    for path in paths:
        copies = _copies(pattern, path.lower().rpartition("/")[2], rivals)
        if copies is not None and (any_kind or could_be_results(path)):
            ranks[path] = (path.count("/"), -copies)
    return sorted(ranks, key=ranks.__getitem__)

"""Tables that give each value once, with the number of times it was drawn."""

import numpy as np

from variates.arrays import Array
from variates.distributions.base.law import Distribution, Note
from variates.errors import Unreadable
from variates.grading.files import names
from variates.grading.files.candidates import Reading
from variates.grading.files.table import Table
from variates.sampling.job import check_held

_FEW_ROWS = 30


def counted(table: Table, law: Distribution, expect_n: int | None) -> Reading | None:
    """The draws that the table would stand for, if it may be one of counts."""
    height, width = table.values.shape
    if height == expect_n and not any(map(names.FREQUENCY.fullmatch, table.names)):
        return None
    pairs = [(column - 1, column) for column in range(1, width)]
    if width == 2 and (names.FREQUENCY.fullmatch(table.names[0]) or table.names[0].lower() == "count"):
        pairs = [(1, 0)]
    for key, column in pairs:
        values, counts, name = table.values[:, key], table.values[:, column], table.names[column]
        if not _may_count(values[:1000], counts[:1000]) or key in table.unlabelled:
            continue
        if table.positions[column] > table.positions[key] + 1:
            continue  # words stand between, such as the bins of a histogram
        row_numbers = values[0] in (0, 1) and bool((np.diff(values) == 1).all())
        ordinary = row_numbers and height > _FEW_ROWS
        possible = (
            law.kind == "discrete" and counts.max() > 1 and not (law.whole_numbers and (values % 1).any())
        )
        # 'n' beside plain row numbers is as likely the name of the draws.
        vague = name.lower() == "n" and row_numbers and bool(names.INDEX.fullmatch(table.names[key]))
        sure = (
            names.FREQUENCY.fullmatch(name)
            or (possible and counts.sum() == expect_n and not names.DRAWS.fullmatch(name))
            or (possible and names.COUNT.fullmatch(name) and not ordinary and not vague)
            or (law.labels and column in table.unlabelled)
        )
        if sure and _may_count(values, counts):
            return _expanded(values, counts)
        unnamed = vague or (width == 2 and names.UNNAMED.fullmatch(name))
        if unnamed and law.whole_numbers and height <= _FEW_ROWS and _are_large_for_draws(counts, law):
            doubt = (
                "The file may be a table of counts, or numbered draws. Save the draws alone, one to a line."
            )
            return Reading(np.empty(0), fault=Unreadable(doubt))
    return None


def _may_count(values: Array, counts: Array) -> bool:
    if not (np.isfinite(values).all() and np.isfinite(counts).all()):
        return False
    return bool(counts.min() >= 0 < counts.max() and not (counts % 1).any()) and len(set(values)) == len(
        values
    )


def _are_large_for_draws(counts: Array, law: Distribution) -> bool:
    return bool(counts.max() > law.support[1] or (counts.mean() >= 8 and counts.max() >= 4 * counts.min()))


def _expanded(values: Array, counts: Array) -> Reading:
    total = int(np.minimum(counts, 1e15).sum())
    check_held(total, "Check the table's counts.")
    message = f"The file was read as a table of counts: {len(values)} values, drawn {total} times in all."
    draws = np.repeat(values, counts.astype(np.int64))
    return Reading(draws, "the table of counts", notes=(Note("table_of_counts", message),))

"""Arguments on their way into machine code, and results on their way out."""

from unittest.mock import patch

import numpy as np
import pytest

from tests.support.calls import job_of
from variates.compiler import Kernel
from variates.errors import TooCostly
from variates.runtime import work
from variates.sampling.run import Run
from variates.settings import Settings
from variates.streams.source import Source

PAIR = np.dtype([("count", "i8"), ("total", "f8")])


class Negative(Exception):
    pass


def weighted_total(values, weights):
    total = 0.0
    for i in range(values.shape[0]):
        total += weights[0] * values[i, 0] + weights[-1] * values[i, 1]
    return total, values.size, total > 0


def add(pairs, x):
    pair = pairs[0]
    if x < 0:
        raise Negative("below zero")
    pair["count"] += 1
    pair["total"] += x


def test_one_kernel_takes_each_layout_and_type_in_any_order():
    kernel, table = Kernel(weighted_total), np.arange(24.0).reshape(6, 4)
    frozen = table.copy()
    frozen.flags.writeable = False
    arrays = (table, table[::-2, 1::2], table.T, frozen, table.astype(np.int32), table[:0])
    calls = [(array, (2.0, 3.0)) for array in arrays]
    calls += [(table, weights) for weights in ((np.float64(2), 3.0), (2, 3), (2.0, 5.0, 3.0))]
    for arguments in (*calls, *reversed(calls)):
        assert kernel(*arguments) == weighted_total(*arguments)


def test_a_record_is_changed_in_place_and_an_exception_comes_out():
    kernel, pairs = Kernel(add), np.zeros(2, PAIR)
    assert [kernel(pairs[1:], x) for x in (1.5, 2, 0.25)] == [None] * 3
    with pytest.raises(Negative, match="below zero"):
        kernel(pairs[1:], -1.0)
    assert pairs.tolist() == [(0, 0.0), (3, 3.75)]


def test_a_deadline_inside_a_callback_is_raised_and_not_printed(capfd):
    job = job_of("mixture", {"components": [{"distribution": "gamma", "params": {"shape": 2}}]})
    job.start().draw(1)
    # The pick takes the first buffer's one uniform, so the component's own loop must ask for the next.
    source, delays = Source(job.origin, 1, watched=True), iter([0, 0, 200])
    allowance = work.Allowance(Settings(), deadline=100)
    with (
        patch.object(work, "now", lambda: next(delays, 200)),
        pytest.raises(TooCostly),
        work.under(allowance),
    ):
        Run(job.plan, source).draw(1)
    assert capfd.readouterr().err == ""

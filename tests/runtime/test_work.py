"""The allowance's refusals pass every handler inside the work."""

from contextlib import suppress

import pytest

from variates.errors import Busy, TooCostly
from variates.runtime import work
from variates.runtime.memory import Claim, MemoryBudget
from variates.settings import Settings


def test_a_deadline_is_not_swallowed():
    allowance = work.Allowance(Settings(), deadline=work.now() - 1)
    with pytest.raises(TooCostly, match="stopped at the limit"), work.under(allowance), suppress(Exception):
        work.checkpoint()


def test_a_spent_budget_is_not_swallowed():
    budget = MemoryBudget(1000)
    Claim(budget).add(800)
    allowance = work.Allowance(Settings(), claim_memory=Claim(budget).add)
    with pytest.raises(Busy), work.under(allowance), suppress(Exception):
        work.expect(0, 500)

"""The memory that requests in flight share."""

import threading

from variates.errors import Busy, TooCostly


def busy(reason: str) -> Busy:
    return Busy(f"The server is busy: {reason}. Send the same request again shortly.")


class MemoryBudget:
    def __init__(self, total: int) -> None:
        self.total, self.used, self.lock = total, 0, threading.Lock()


class Claim:
    """One request's part of the budget."""

    def __init__(self, budget: MemoryBudget) -> None:
        self._budget, self.size = budget, 0

    def add(self, size: int) -> None:
        budget = self._budget
        if self.size + size > budget.total:
            raise TooCostly(
                f"This would take about {(self.size + size) / 2**20:,.0f} MiB of memory, and the limit is "
                f"{budget.total / 2**20:,.0f} MiB. Ask for less at a time, or stream the draws.",
                field="n",
            )
        # Large claims leave a tenth free, so that they cannot starve the small ones.
        spare = budget.total // 10 if self.size + size > budget.total // 100 else 0
        with budget.lock:
            if budget.used > self.size and budget.used + size > budget.total - spare:
                raise busy("its memory is taken")
            budget.used += size
        self.size += size

    def shrink_to(self, size: int) -> None:
        with self._budget.lock:
            self._budget.used -= max(self.size - size, 0)
        self.size = min(self.size, size)

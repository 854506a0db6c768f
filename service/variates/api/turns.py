"""Sharing out the event loop, first come first served.

In one pass the loop serves every open connection that has a request, but accepts only one new
connection. With hundreds open, a pass would take so long that newcomers waited for many seconds.
"""

import asyncio
import math
import time
from collections import deque

_PASS_SECONDS = 0.003  # of work in one pass, after which a queue forms


class Turns:
    """While there is a queue, each pass of the loop lets one from it go on."""

    def __init__(self) -> None:
        self._queue: deque[asyncio.Future[None]] = deque()
        self._loop: asyncio.AbstractEventLoop | None = None  # the one that is in a pass
        self._pass_ends = -math.inf

    async def take(self) -> None:
        """Call this before computing on the loop."""
        loop = asyncio.get_running_loop()
        if self._loop is not loop:
            self._loop, self._pass_ends = loop, time.monotonic() + _PASS_SECONDS
            loop.call_soon(self._next_pass, loop)
        elif self._queue or time.monotonic() > self._pass_ends:
            self._queue.append(turn := loop.create_future())
            await turn

    def _next_pass(self, loop: asyncio.AbstractEventLoop) -> None:
        while self._queue:
            if not (turn := self._queue.popleft()).cancelled():
                turn.set_result(None)
                loop.call_soon(self._next_pass, loop)
                return
        self._loop = None

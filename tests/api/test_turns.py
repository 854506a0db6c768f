import asyncio

import pytest
import uvloop

from variates.api import turns


@pytest.mark.parametrize("run", [asyncio.run, uvloop.run])
def test_a_queue_is_served_in_order_one_to_a_pass_of_the_loop(run, monkeypatch):
    monkeypatch.setattr(turns, "_PASS_SECONDS", -1.0)
    shared = turns.Turns()

    async def rush():
        passes, served = 0, {}

        async def request(number):
            await shared.take()
            served[number] = passes

        tasks = [asyncio.create_task(request(number)) for number in range(20)]
        await asyncio.sleep(0)
        tasks[7].cancel()
        while len(served) < 19 and passes < 100:
            passes += 1
            await asyncio.sleep(0)
        return served

    for _ in range(2):  # a test client gives one app a new loop for each request
        served = run(rush())
        assert list(served) == [number for number in range(20) if number != 7]
        assert len(set(served.values())) == 19

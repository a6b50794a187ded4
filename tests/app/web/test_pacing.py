import asyncio

import pytest

from app.web import pacing


def most_at_once(readers, work):
    inside, most = set(), []

    async def read(number):
        async with pacing.turn():
            inside.add(number)
            most.append(len(inside))
            await work()
            inside.remove(number)

    async def crowd():
        await asyncio.wait_for(asyncio.gather(*map(read, range(readers))), 60)

    asyncio.run(crowd())
    return max(most)


def test_quick_readers_take_turns(monkeypatch):
    monkeypatch.setattr(pacing, "TURN_SECONDS", 60)
    assert most_at_once(20, lambda: asyncio.sleep(0)) == pacing.AT_ONCE


def test_slow_readers_hold_up_no_one():
    assert most_at_once(7, asyncio.Barrier(7).wait) == 7


def test_a_failure_gives_its_turn_back(monkeypatch):
    monkeypatch.setattr(pacing, "TURN_SECONDS", 600)

    async def fail_often():
        for _ in range(pacing.AT_ONCE + 1):
            with pytest.raises(KeyError):
                async with asyncio.timeout(60), pacing.turn():
                    raise KeyError

    asyncio.run(fail_often())

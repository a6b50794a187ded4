import asyncio
import itertools
import threading
from concurrent.futures import ThreadPoolExecutor

import httpx2
import pytest
from fastapi import Request

from app.accounts import passwords
from app.storage import events
from app.web import guard, live, pacing
from tests.app.loopback import serving
from tests.app.site import PASSWORD, only_on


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


def test_past_its_capacity_readers_are_told_to_come_back_and_submissions_are_taken(site, monkeypatch):
    browser, program = site.browser("first"), site.api("first")
    form = {"csrf_token": browser.csrf_token(), "text": "print(1)", "language": "python"}
    watcher = site.api("admin")
    with monkeypatch.context() as full:
        full.setattr(pacing, "AT_ONCE", 0)
        full.setattr(pacing, "PATIENCE_SECONDS", 0.01)
        page, data = (
            browser.get("/problems", headers={"Accept-Language": "sr"}),
            program.get("/api/v1/problems"),
        )
        assert browser.post("/problems/echo/submissions", data=form).headers["location"] == "/submissions/1"
        assert program.submit("print(2)").status_code == 202
        assert [watcher.get(each).status_code for each in ("/healthz", "/metrics")] == [200, 200]
        assert site.browser("second").cookies
    for refused in (page, data):
        assert refused.status_code == 503
        assert 2 <= int(refused.headers["Retry-After"]) <= 8
    assert page.headers["Refresh"] == page.headers["Retry-After"]
    assert "Само тренутак" in page.text
    assert "still takes submissions" in data.json()["detail"]
    assert len(program.json("submissions")["items"]) == 2


def test_a_crowd_that_signs_in_holds_up_no_one_who_is_in(site, monkeypatch):
    crowd, arrived, hashing_ends = 60, threading.Semaphore(0), threading.Event()
    inside, identify = site.api("first"), guard.identify

    async def noting(visit):
        arrived.release()
        await identify(visit)

    monkeypatch.setattr(guard, "identify", noting)
    monkeypatch.setattr(passwords, "_encoded", lambda typed: hashing_ends.wait(60) and typed.encode())
    with serving(site) as address, ThreadPoolExecutor(crowd) as browsers:
        client = httpx2.Client(base_url=f"{address}/api/v1", trust_env=False, timeout=30)
        body = {"username": "second", "password": PASSWORD}
        answers = [browsers.submit(client.post, "/tokens", json=body) for _ in range(crowd)]
        try:
            assert all(arrived.acquire(timeout=30) for _ in range(crowd))
            assert client.get("/problems", headers=inside.headers).status_code == 200
            assert not any(each.done() for each in answers)
        finally:
            hashing_ends.set()
        assert {each.result().status_code for each in answers} == {200}


@only_on("sqlite")
def test_news_for_a_crowd_lets_a_page_pass(site, monkeypatch):
    monkeypatch.setattr(pacing, "TURN_SECONDS", 600)
    request, order = Request({"type": "http", "app": site.application, "path": "/"}), []

    numbers = itertools.count()

    def render():
        order.append("news")
        return str(next(numbers)), False

    async def play():
        streams = [live.stream(request, ["all", str(each)], render).body_iterator for each in range(100)]
        await asyncio.gather(*map(anext, streams))
        order.clear()
        with site.database.write() as db:
            events.announce(db, "all")
        updates = [asyncio.ensure_future(anext(each)) for each in streams]
        await asyncio.wait(updates, return_when=asyncio.FIRST_COMPLETED)
        async with pacing.turn():
            order.append("page")
        await asyncio.gather(*updates)
        await asyncio.gather(*(each.aclose() for each in streams))

    asyncio.run(asyncio.wait_for(play(), 60))
    assert len(order) > 100
    assert order.index("page") < 10

import asyncio
import contextlib
import http.client
import socket
from types import SimpleNamespace

import pytest
from fastapi import FastAPI, Request
from sse_starlette.sse import AppStatus

from app.web import event_stream, live
from tests.app.loopback import serving
from tests.app.site import only_on

OFFERS_HTTP2 = b"Connection: Upgrade, HTTP2-Settings\r\nUpgrade: h2c\r\nHTTP2-Settings: AAEAAEAA\r\n"


def get(path, headers=b""):
    return b"GET " + path + b" HTTP/1.1\r\nHost: here\r\n" + headers + b"\r\n"


def post(body, headers=b""):
    return b"POST /echo HTTP/1.1\r\nHost: here\r\nContent-Length: %d\r\n%s\r\n%s" % (len(body), headers, body)


@contextlib.contextmanager
def connected(application):
    with (
        serving(SimpleNamespace(application=application)) as address,
        socket.create_connection(("127.0.0.1", int(address.rpartition(":")[2])), timeout=30) as connection,
    ):
        connection.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
        yield connection


def read_until(connection, end):
    seen = b""
    while end not in seen and (more := connection.recv(1 << 16)):
        seen += more
    return seen


@pytest.fixture
def connection():
    application = FastAPI()

    @application.api_route("/echo", methods=["GET", "POST"])
    async def echo(request: Request, pause: float = 0):
        await asyncio.sleep(pause)
        return f"<{(await request.body()).decode()}>"

    with connected(application) as connection:
        yield connection


@pytest.mark.parametrize("first", [b"", get(b"/echo")])
def test_a_request_that_offers_http2_keeps_its_body(connection, first):
    if first:
        connection.sendall(first)
        read_until(connection, b'"<>"')
    connection.sendall(post(b"a source", OFFERS_HTTP2))
    assert read_until(connection, b'>"').endswith(b'"<a source>"')


def test_endless_headers_are_refused(connection):
    connection.sendall(b"GET /echo HTTP/1.1\r\nHost: here\r\nCookie: " + b"x" * 100_000)
    assert read_until(connection, b"\r\n").startswith((b"HTTP/1.1 400", b"HTTP/1.1 431"))


def test_one_connection_carries_requests_of_both_kinds(connection):
    answers = []
    for request in (get(b"/echo"), get(b"/echo"), post(b"a"), get(b"/echo"), post(b"b")):
        connection.sendall(request)
        answer = http.client.HTTPResponse(connection)
        answer.begin()
        answers.append(answer.read())
    assert answers == [b'"<>"', b'"<>"', b'"<a>"', b'"<>"', b'"<b>"']


def test_requests_sent_before_the_last_answer_are_answered_in_order(connection):
    connection.sendall(get(b"/echo?pause=0.3"))
    connection.settimeout(0.05)
    with contextlib.suppress(TimeoutError):
        connection.recv(1, socket.MSG_PEEK)
    connection.settimeout(30)
    connection.sendall(post(b"second") + post(b"third"))
    seen = read_until(connection, b"<third>")
    assert seen.index(b"<>") < seen.index(b"<second>") < seen.index(b"<third>")


@only_on("sqlite")
def test_a_silent_stream_is_pinged_and_ends_when_the_server_stops(site, monkeypatch):
    monkeypatch.setattr(event_stream, "PING_SECONDS", 0.02)
    application = FastAPI()
    application.state = site.application.state

    @application.get("/news")
    async def news(request: Request):
        return live.stream(request, ["nothing"], lambda: ("two\nlines", False))

    with connected(application) as connection:
        connection.sendall(get(b"/news"))
        seen = read_until(connection, b"lines")
        assert b"content-type: text/event-stream" in seen
        assert b"event: update\r\ndata: two\r\ndata: lines\r\n\r\n" in seen
        assert b": ping" in read_until(connection, b": ping")
        monkeypatch.setattr(AppStatus, "should_exit", True)
        assert read_until(connection, b"\r\n0\r\n\r\n").endswith(b"\r\n0\r\n\r\n")

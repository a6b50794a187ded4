import contextlib
import socket
import sys
from urllib.parse import urlsplit

import pytest

from app.ground.settings import Settings
from app.storage.database import Database
from judge.errors import InputError
from judge.packages import bundled
from tests.story import tiny
from tests.story.server import PATIENCE_SECONDS, SUDIJA, Process, Server, submit, wait_until

# As on a machine that allows neither mode.
WITHOUT_A_SANDBOX = """
import sys
from app.cli import main, terminal
from judge.sandbox import SandboxError
def refuse(*_):
    raise SandboxError("No sandbox works here.")
terminal.open_engine = refuse
main.main()
"""
SERVE_WITHOUT_A_SANDBOX = (sys.executable, "-c", WITHOUT_A_SANDBOX, "serve")


def test_processes_that_start_together_prepare_the_database_once(
    postgres_cluster, engine, bundled_problem, tmp_path
):
    slugs, environment = bundled.contest().problems, {"SUDIJA_DATABASE_URL": postgres_cluster.new_database()}
    # With the bundled tests already made, both processes store them at the same time.
    list(map(bundled_problem, slugs))
    (tmp_path / "cache").symlink_to(engine.cache.root)
    with contextlib.ExitStack() as stack:
        both = [stack.enter_context(Process(tmp_path, [*SUDIJA, "migrate"], environment)) for _ in range(2)]
        statuses = [each.process.wait(PATIENCE_SECONDS) for each in both]
        output = "".join(each.output for each in both)
    assert (statuses, output.count("Admin password"), output.count("is ready")) == ([0, 0], 1, 2), output
    assert postgres_cluster.password not in output
    with contextlib.closing(Database(environment["SUDIJA_DATABASE_URL"])) as database:
        assert tiny.rows(database, "SELECT count(*) FROM versions") == [(len(slugs),)]


def test_a_web_process_with_no_sandbox_follows_a_worker_that_shares_only_the_database(
    postgres_cluster, bare_data, tmp_path
):
    url = postgres_cluster.new_database()
    environment = {"SUDIJA_DATABASE_URL": url}
    with Process(
        tmp_path / "web", [*SERVE_WITHOUT_A_SANDBOX, "--port=0", "--workers=0"], environment
    ) as early:
        assert (early.process.wait(PATIENCE_SECONDS), "sudija migrate" in early.output) == (3, True)
    with (
        tiny.prepared(url) as database,
        Process(bare_data, [*SUDIJA, "worker"], environment) as worker,
        Server(tmp_path / "web", SERVE_WITHOUT_A_SANDBOX, workers=0, environment=environment) as server,
    ):
        wait_until(lambda: tiny.rows(database, "SELECT id FROM workers"))
        browser = server.browser("first", "first")
        number = submit(server.client("first", "first"), "echo", "a.c", tiny.SLOW_AND_RIGHT)
        assert "Accepted" in browser.get(f"/submissions/{number}/events").text.partition("event: final")[2]
        assert worker.press_ctrl_c() == 0
        assert postgres_cluster.password not in worker.output + server.output
        # With no worker left, a submission is still taken.
        assert submit(server.client("first", "first"), "echo", "a.c", tiny.SOURCES["AC"]) == number + 1


@pytest.mark.parametrize(("proxies", "believed"), [("", False), ("10.0.0.0/8, 127.0.0.1", True)])
def test_forwarding_headers_count_only_from_a_configured_proxy(bare_data, proxies, believed):
    settings = {"SUDIJA_TRUSTED_PROXIES": proxies, "SUDIJA_LOGIN_BURST": "1"}
    with (
        tiny.prepared(f"sqlite:///{bare_data}/sudija.db"),
        Server(bare_data, workers=0, environment=settings) as server,
    ):
        client, wrong = server.client(), {"username": "first", "password": "wrong"}

        def guess(forwarded_for):
            return client.post("/api/v1/tokens", json=wrong, headers={"X-Forwarded-For": forwarded_for})

        assert guess("192.0.2.1").status_code == 401
        # A proxy appends the real address to whatever the client sent.
        assert guess("192.0.2.2, 192.0.2.1").status_code == 429
        assert guess("192.0.2.3").status_code == (401 if believed else 429)
        cookie = client.get("/login", headers={"X-Forwarded-Proto": "https"}).headers["Set-Cookie"]
        assert ("Secure" in cookie) is believed


def test_a_proxy_that_is_no_address_is_named(monkeypatch):
    monkeypatch.setenv("SUDIJA_TRUSTED_PROXIES", "127.0.0.1,*")
    with pytest.raises(InputError, match="SUDIJA_TRUSTED_PROXIES"):
        Settings.read()


def test_an_oversized_body_is_refused_before_a_byte_of_it_is_sent(bare_data):
    with tiny.prepared(f"sqlite:///{bare_data}/sudija.db"), Server(bare_data, workers=0) as server:
        address, token = urlsplit(server.address), server.client("first", "first").headers["Authorization"]
        head = f"POST /api/v1/submissions HTTP/1.1\r\nHost: judge\r\nAuthorization: {token}\r\n"
        with socket.create_connection((address.hostname, address.port), PATIENCE_SECONDS) as connection:
            connection.sendall(f"{head}Content-Length: {10**10}\r\n\r\n".encode())
            assert connection.recv(100).startswith(b"HTTP/1.1 413")

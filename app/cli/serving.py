"""The commands that use the database."""

import contextlib
import gc
import os
import resource
import signal
import socket
import sys
import threading
from collections.abc import Iterator

import uvicorn
from starlette.types import ASGIApp

from app import environment, first_start
from app.accounts import passwords, users
from app.addresses import reachable_at
from app.cli import terminal
from app.cli.databases import open_database
from app.monitoring import logs
from app.queue import registry
from app.queue.supervisor import running_workers
from app.queue.worker import Worker
from app.service import Service
from app.settings import Settings, misspelled_settings
from app.storage.database import Database
from checkers.messages import say
from judge.engine.diagnosis import Diagnosis, diagnose
from judge.errors import InputError
from judge.sandbox import SandboxError, cores

_SHUTDOWN_SECONDS = 3
# A proxy must be the one to close an idle connection, or it may send a submission into one that is
# just closing, and answer 502. Caddy keeps them for 120 s.
_IDLE_SECONDS = 150
_WORKER_CONNECTIONS = 2
_DESCRIPTORS = 65536
_NEW_OBJECTS = 30_000
_STOP_SIGNALS = (signal.SIGINT, signal.SIGTERM, signal.SIGHUP)


def serve(host: str, port: int, workers: int | None) -> None:
    from app.web.application import create_application

    settings = Settings.read()
    logs.configure(settings.log_format)
    for name, nearest in misspelled_settings().items():
        print(f"sudija: {name} is not a setting. Did you mean {nearest}?", file=sys.stderr)
    if workers is None:
        # One core is left for the web, so that it does not disturb the timing of runs.
        workers = max(1, min(4, cores.count() - 1))

    # The port comes first: the admin's password is shown only once, and must not go to a start that fails.
    with _until_stopped(), _bound_socket(host, port) as listener, open_database(settings) as database:
        print("Preparing the languages and the tests…", flush=True)
        diagnosis = _prepare(database, judges=workers > 0)
        service = Service(settings, database, frozenset(diagnosis.working_languages))
        config = server_config(create_application(service), settings)
        listener.listen(config.backlog)
        with running_workers(workers):
            _greet(listener, database, diagnosis, workers, first_start.create_admin(service))
            _allow_many_connections()
            _collect_garbage_seldom()
            uvicorn.Server(config).run([listener])
    print("Sudija has stopped.")


def server_config(application: ASGIApp, settings: Settings) -> uvicorn.Config:
    return uvicorn.Config(
        application,
        log_config=None,
        log_level="warning",
        proxy_headers=bool(settings.trusted_proxies),
        forwarded_allow_ips=list(map(str, settings.trusted_proxies)),
        server_header=False,
        timeout_keep_alive=_IDLE_SECONDS,
        timeout_graceful_shutdown=_SHUTDOWN_SECONDS,
    )


def migrate() -> None:
    settings = Settings.read()
    logs.configure(settings.log_format)
    with open_database(settings) as database:
        diagnosis = _prepare(database, judges=False)
        with database.write() as db:
            registry.note_languages(db, diagnosis.working_languages)
        password = first_start.create_admin(Service(settings, database))
    print(f"{database.name} is ready.", *(_new_admin(password) if password else ()), sep="\n")


def work(supervised: bool) -> None:
    settings = Settings.read()
    logs.configure(settings.log_format)
    with (
        _until_stopped(),
        open_database(settings, _WORKER_CONNECTIONS) as database,
        terminal.open_engine(*database.files) as engine,
    ):
        if supervised:
            threading.Thread(target=_stop_when_input_closes, daemon=True).start()
        else:
            print(f"Judging for {database.name}. Press Ctrl-C to stop.", flush=True)
        Worker(database, engine, settings.cache_mib).run()


def reset_password(username: str) -> None:
    password = passwords.generate()
    with open_database(Settings.read()) as database:
        user = users.change(database, username, password=password)
    print(f"New password of {user.username}: {password}")


def _prepare(database: Database, *, judges: bool) -> Diagnosis:
    """A process that judges nothing needs a sandbox only to make the bundled tests."""
    try:
        engine = terminal.open_engine(*database.files)
    except (SandboxError, OSError) as error:
        if judges:
            raise
        with database.read() as db:
            if first_start.has_problems(db):
                return Diagnosis(None, [], [])
        raise SandboxError(f"{error}\nFirst run `sudija migrate` on a machine that can judge.") from error
    with terminal.progress_bar() as progress, engine:
        diagnosis = diagnose(engine, progress)
        first_start.install_bundled_contest(database, engine, progress)
    return diagnosis


def _stop_when_input_closes() -> None:
    while os.read(0, 1):
        pass
    signal.pthread_kill(threading.main_thread().ident or 0, signal.SIGTERM)


@contextlib.contextmanager
def _until_stopped() -> Iterator[None]:
    def stop(*_: object) -> None:
        # A second signal must not cut the clean-up short.
        for number in _STOP_SIGNALS:
            signal.signal(number, lambda *_: None)
        raise KeyboardInterrupt

    for number in _STOP_SIGNALS:
        # nohup ignores SIGHUP on purpose.
        if number != signal.SIGHUP or signal.getsignal(number) != signal.SIG_IGN:
            signal.signal(number, stop)
    with contextlib.suppress(KeyboardInterrupt):
        yield


def _allow_many_connections() -> None:
    """Each open page holds a descriptor, and a shell usually allows 1024."""
    allowed, most = resource.getrlimit(resource.RLIMIT_NOFILE)
    resource.setrlimit(resource.RLIMIT_NOFILE, (max(allowed, min(most, _DESCRIPTORS)), most))


def _collect_garbage_seldom() -> None:
    """By default it takes a quarter of the time under a crowd, walking all modules and open streams."""
    gc.freeze()
    gc.set_threshold(_NEW_OBJECTS)


def _bound_socket(host: str, port: int) -> socket.socket:
    # With the protocol named, asyncio turns Nagle's algorithm off for each connection.
    listener = socket.socket(socket.AF_INET6 if ":" in host else socket.AF_INET, proto=socket.IPPROTO_TCP)
    listener.setsockopt(socket.SOL_SOCKET, socket.SO_REUSEADDR, 1)
    try:
        listener.bind((host, port))
    except OSError as error:
        listener.close()
        raise InputError(
            say(
                "Cannot listen on {host}, port {port}: {error}. Try another --host or --port.",
                host=host,
                port=port,
                error=error.strerror or str(error),
            )
        ) from error
    return listener


def _new_admin(password: str) -> list[str]:
    lines = [f"  Admin username: {first_start.ADMIN}", f"  Admin password: {password}"]
    return [*lines, "  Write the password down: it is shown only this once.", ""]


def _greet(
    listener: socket.socket, database: Database, diagnosis: Diagnosis, workers: int, password: str | None
) -> None:
    lines = [f"Sudija is running at {' and '.join(reachable_at(*listener.getsockname()[:2]))}", ""]
    if password:
        lines += _new_admin(password)
    else:
        lines += [
            f"  Admin:     {first_start.ADMIN} (a lost password: `sudija users password {first_start.ADMIN}`)"
        ]
    working = ", ".join(language.name for language in diagnosis.languages if language.works)
    lines += [
        f"  Data:      {database.name if database.is_postgres else environment.data_folder()}",
        f"  Sandbox:   {diagnosis.mode or 'none'}",
        f"  Workers:   {workers}",
        f"  Languages: {working or 'those of the workers'}",
    ]
    if missing := [language.name for language in diagnosis.languages if not language.works]:
        lines.append(f"  Missing:   {', '.join(missing)} (`sudija doctor` says how to add them)")
    print("", *lines, "", "Press Ctrl-C to stop.", sep="\n", flush=True)

"""`sudija serve` and `sudija migrate`."""

import gc
import resource
import socket
import sys

import uvicorn
from starlette.types import ASGIApp

from app import first_start
from app.accounts import users
from app.cli import terminal
from app.cli.databases import open_database
from app.cli.working import until_stopped
from app.ground import environment, logs
from app.ground.addresses import reachable_at
from app.ground.settings import Settings, misspelled_settings
from app.queue import registry
from app.queue.supervisor import running_workers
from app.service import Service
from app.storage.database import Database
from app.wiring.application import create_application
from checkers.messages import say
from judge.engine.diagnosis import Diagnosis, diagnose
from judge.errors import InputError
from judge.sandbox import SandboxError, cores

_SHUTDOWN_SECONDS = 3
# A proxy must be the one to close an idle connection, or it may send a submission into one that is
# just closing, and answer 502. Caddy keeps them for 120 s.
_IDLE_SECONDS = 150
_DESCRIPTORS = 65536
_NEW_OBJECTS = 30_000


def serve(host: str, port: int, workers: int | None) -> None:
    settings = Settings.read()
    logs.configure(settings.log_format)
    for name, nearest in misspelled_settings().items():
        print(f"sudija: {name} is not a setting. Did you mean {nearest}?", file=sys.stderr)
    if workers is None:
        # One core is left for the web, so that it does not disturb the timing of runs.
        workers = max(1, min(4, cores.count() - 1))

    # The port comes first: the admin's password is shown only once, and must not go to a start that fails.
    with until_stopped(), _bound_socket(host, port) as listener, open_database(settings) as database:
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
    lines = [f"  Admin username: {users.ADMIN}", f"  Admin password: {password}"]
    return [*lines, "  Write the password down: it is shown only this once.", ""]


def _greet(
    listener: socket.socket, database: Database, diagnosis: Diagnosis, workers: int, password: str | None
) -> None:
    lines = [f"Sudija is running at {' and '.join(reachable_at(*listener.getsockname()[:2]))}", ""]
    if password:
        lines += _new_admin(password)
    else:
        lines += [f"  Admin:     {users.ADMIN} (a lost password: `sudija users password {users.ADMIN}`)"]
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

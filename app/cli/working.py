"""`sudija worker`. It stands apart from `serve`, so that a worker loads no route."""

import contextlib
import os
import signal
import threading
from collections.abc import Iterator

from app.cli import terminal
from app.cli.databases import open_database
from app.ground import logs
from app.ground.settings import Settings
from app.queue.worker import Worker
from app.wiring import hooks  # noqa: F401 (it fills them)

# One for each lane, and one for the heartbeat.
_WORKER_CONNECTIONS = 3
_STOP_SIGNALS = (signal.SIGINT, signal.SIGTERM, signal.SIGHUP)


def work(supervised: bool) -> None:
    settings = Settings.read()
    logs.configure(settings.log_format)
    with (
        until_stopped(),
        open_database(settings, _WORKER_CONNECTIONS) as database,
        terminal.open_engine(*database.files) as engine,
    ):
        if supervised:
            stop_when_input_closes()
        else:
            print(f"Judging for {database.name}. Press Ctrl-C to stop.", flush=True)
        Worker(database, engine, settings.cache_mib).run()


def stop_when_input_closes() -> None:
    """Its supervisor holds the other end, so this process never outlives that."""

    def watch() -> None:
        while os.read(0, 1):
            pass
        signal.pthread_kill(threading.main_thread().ident or 0, signal.SIGTERM)

    threading.Thread(target=watch, daemon=True).start()


@contextlib.contextmanager
def until_stopped() -> Iterator[None]:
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

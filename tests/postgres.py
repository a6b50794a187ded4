"""A throw-away PostgreSQL cluster on loopback."""

import contextlib
import itertools
import os
import pwd
import secrets
import shutil
import signal
import socket
import subprocess
import tempfile
import time
from pathlib import Path

import psycopg

_PATIENCE_SECONDS = 120
# What a killed server has written is still in the kernel's cache, so only a power cut would need fsync.
_SETTINGS = {
    "listen_addresses": "127.0.0.1",
    "unix_socket_directories": "",
    "fsync": "off",
    "full_page_writes": "off",
    "shared_buffers": "32MB",
    "dynamic_shared_memory_type": "mmap",
    "jit": "off",
}


def program(name):
    """Debian keeps the server's programs off the PATH."""
    debian = sorted(Path("/usr/lib/postgresql").glob(f"*/bin/{name}"), key=lambda path: float(path.parts[-3]))
    found = debian[-1] if debian else shutil.which(name)
    assert found, "PostgreSQL is not installed. scripts/test --slow installs it."
    return found


class Cluster:
    def __init__(self, folder, **settings):
        self._settings = _SETTINGS | settings
        self._folder, self._numbers, self._process = folder, itertools.count(), None
        self.password = secrets.token_hex(12)
        with socket.create_server(("127.0.0.1", 0)) as probe:
            self.port = probe.getsockname()[1]
        (folder / "password").write_text(self.password)
        self._user = {}
        # PostgreSQL refuses to run as root.
        if os.geteuid() == 0:
            nobody = pwd.getpwnam("nobody")
            self._user = {"user": nobody.pw_uid, "group": nobody.pw_gid, "extra_groups": []}
            for path in (folder, folder / "password"):
                os.chown(path, nobody.pw_uid, nobody.pw_gid)
        # A language's own order of letters, as most servers have, shows queries that rely on another.
        options = "-U sudija -A password --pwfile password -E UTF8 --locale C --no-sync"
        options += " --locale-provider icu --icu-locale en"
        made = self._spawn(program("initdb"), "data", *options.split())
        assert made.wait() == 0, self.log

    @property
    def log(self):
        return (self._folder / "log").read_text(errors="replace")

    @property
    def pid(self):
        return self._process.pid

    def url(self, name="postgres"):
        return f"postgresql://sudija:{self.password}@127.0.0.1:{self.port}/{name}"

    def new_database(self, template=None):
        """The URL of an empty database, or of a copy of the one at `template`, which nobody may be using."""
        name = f"test_{next(self._numbers)}"
        self.execute(f"CREATE DATABASE {name} TEMPLATE {_name(template or '/template1')} STRATEGY FILE_COPY")
        return self.url(name)

    def drop_database(self, url):
        self.execute(f"DROP DATABASE {_name(url)} WITH (FORCE)")

    def execute(self, statement):
        with contextlib.closing(psycopg.connect(self.url(), autocommit=True)) as connection:
            connection.execute(statement)

    def start(self):
        settings = [f"--{name}={value}" for name, value in self._settings.items()]
        self._process = self._spawn(program("postgres"), "-D", "data", "-p", str(self.port), *settings)
        deadline = time.monotonic() + _PATIENCE_SECONDS
        while True:
            with contextlib.suppress(psycopg.OperationalError):
                return self.execute("SELECT")
            assert self._process.poll() is None, self.log
            assert time.monotonic() < deadline, self.log
            time.sleep(0.05)

    def stop(self):
        """At once and with no checkpoint, so that the next start recovers as after a crash."""
        if self._process:
            self._process.send_signal(signal.SIGQUIT)
            self._process.wait(_PATIENCE_SECONDS)

    def restart(self):
        self.stop()
        self.start()

    def _spawn(self, *command):
        with open(self._folder / "log", "ab") as log:
            return subprocess.Popen(
                command, cwd=self._folder, stdin=subprocess.DEVNULL, stdout=log, stderr=log, **self._user
            )


def _name(url):
    return url.rpartition("/")[2]


@contextlib.contextmanager
def running_cluster(**settings):
    # Not in pytest's own folder, which the user nobody may not enter.
    with tempfile.TemporaryDirectory(prefix="postgres-") as folder:
        cluster = Cluster(Path(folder), **settings)
        try:
            cluster.start()
            yield cluster
        finally:
            cluster.stop()

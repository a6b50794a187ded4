"""The server runs in a mount namespace of its own, with a small tmpfs for each thing that it writes."""

import contextlib
import errno
import os
import shutil
from pathlib import Path

import pytest

from tests.story import tiny
from tests.story.server import SUDIJA, Server, finished, submit, wait_until

OWN_MOUNTS = ["unshare", "--mount", *(["--map-current-user", "--keep-caps"] if os.geteuid() else [])]
# Each folder's files move to the tmpfs that covers it.
MOUNT_AND_RUN = """
    for folder in database temporary cache; do
        (cd "$SUDIJA_DATA_DIR/$folder" && mount -t tmpfs -o size=48m tmpfs "$PWD" && cp -a . "$PWD") || exit
    done
    exec setpriv --ambient-caps=-all --inh-caps=-all "$@"
"""


@pytest.fixture
def server(bare_data):
    url = f"sqlite:///{bare_data}/database/sudija.db"
    (bare_data / "temporary").mkdir()
    with tiny.prepared(url):
        environment = {"SUDIJA_DATABASE_URL": url, "TMPDIR": str(bare_data / "temporary")}
    command = [*OWN_MOUNTS, "sh", "-c", MOUNT_AND_RUN, "sh", *SUDIJA, "serve"]
    with Server(bare_data, command, environment=environment) as started:
        yield started


@contextlib.contextmanager
def filled(folder, leaving=0):
    with open(folder / "ballast", "wb") as ballast:
        # It must be the small tmpfs, and never the disk beneath.
        assert shutil.disk_usage(folder).total == 48 << 20
        while size := shutil.disk_usage(folder).free - leaving:
            try:
                os.posix_fallocate(ballast.fileno(), os.fstat(ballast.fileno()).st_size, size)
                break
            except OSError as error:
                # The server wrote something meanwhile.
                if error.errno != errno.ENOSPC:
                    raise
    yield
    (folder / "ballast").unlink()


def is_refused(answer):
    return answer.status_code == 503 and "disk is full, so nothing was saved" in answer.text


def test_a_full_disk_refuses_clearly_damages_nothing_and_costs_no_verdict(server, bare_data):
    inside = Path(f"/proc/{server.process.pid}/root{bare_data}")
    pupil, admin = server.client("first", "first"), server.client("admin", "admin")
    upload = {"url": "/api/v1/problems/echo/uploads", "files": {"file": ("a.zip", bytes(4 << 20))}}
    wait_until(lambda: admin.get("/api/v1/queue").json()["workers"])

    def waits_for_room():
        (job,) = admin.get("/api/v1/queue").json()["next_jobs"]
        return (job["last_fault"], job["attempts"]) == ("Its worker's disk is full.", 0)

    with filled(inside / "cache"):
        sent = [submit(pupil, "echo", "a.c", tiny.SOURCES["AC"])]
        wait_until(waits_for_room)
    assert finished(pupil, sent[0])["verdict"] == "AC"

    with filled(inside / "temporary"):
        assert is_refused(admin.post(**upload))
        assert is_refused(
            server.browser("admin", "admin").post("/problems/echo/uploads", files=upload["files"])
        )

    with filled(inside / "database", leaving=8 << 20):
        assert is_refused(admin.post(**upload))
        sent.append(submit(pupil, "echo", "a.c", tiny.SLOW_AND_RIGHT))

    with filled(inside / "database"):
        for number in range(100):
            source = f"{tiny.SOURCES['AC']} // {number:60000}"
            answer = pupil.post(
                "/api/v1/submissions", data={"problem": "echo"}, files={"file": ("a.c", source)}
            )
            if not answer.is_success:
                break
            sent.append(answer.json()["id"])
        assert is_refused(answer), answer.text
        assert pupil.get(f"/api/v1/submissions/{sent[0]}").json()["verdict"] == "AC"

    sent.append(submit(pupil, "echo", "a.c", tiny.SOURCES["AC"]))
    assert {finished(pupil, number)["verdict"] for number in sent} == {"AC"}
    assert len(pupil.get("/api/v1/submissions").json()["items"]) == len(sent)

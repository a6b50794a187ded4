import resource
import subprocess

import pytest

from app.ground.addresses import reachable_at
from tests.story.server import SUDIJA, Server, finished, submit


def run(data, *arguments):
    return subprocess.run(
        [*SUDIJA, *arguments], env={"SUDIJA_DATA_DIR": str(data)}, capture_output=True, text=True
    )


@pytest.mark.slow
def test_a_busy_port_is_named_before_anything_is_made(data, tmp_path):
    with Server(data, workers=0) as server:
        port = server.address.rpartition(":")[2]
        second = run(tmp_path / "other", "serve", "--port", port)
    assert (second.returncode, f"port {port}" in second.stderr) == (2, True)
    assert not (tmp_path / "other").exists()


def test_a_lost_password_is_replaced_from_the_command_line(data):
    password = run(data, "users", "password", "admin").stdout.split()[-1]
    with Server(data, workers=0) as server:
        assert server.client("admin", password).get("/api/v1/users").status_code == 200


def test_a_shell_with_a_stack_limit_still_judges(data):
    def limit_stack():
        resource.setrlimit(resource.RLIMIT_STACK, (512 << 20, 512 << 20))

    with Server(data, preexec_fn=limit_stack) as server:
        pupil = server.client("pupil", "pupil")
        assert finished(pupil, submit(pupil, "load", "a.c", "int main() {}"))["verdict"] == "WA"


def test_serving_everyone_shows_addresses_that_can_be_typed():
    assert reachable_at("::1", 80) == ["http://[::1]:80"]
    everywhere = reachable_at("0.0.0.0", 80)
    assert ("http://127.0.0.1:80" in everywhere, "http://0.0.0.0:80" in everywhere) == (True, False)

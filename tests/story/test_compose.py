"""No image is built here. The Compose file's commands run as plain processes, with its settings."""

import contextlib
import os
import re
import socket
import subprocess
import sys
from pathlib import Path

import httpx2
import pytest
import yaml

from judge.languages import all_languages
from judge.sandbox import core_locks
from tests.story.server import PATIENCE_SECONDS, SUDIJA, finished, submit, wait_until

ROOT = Path(__file__).parents[2]
COMPOSE, DOCKERFILE = ROOT / "docker-compose.yml", (ROOT / "Dockerfile").read_text()


def services(**variables):
    def value(found):
        name, operator, rest = found.groups()
        return variables[name] if operator == "?" else variables.get(name, rest)

    return yaml.safe_load(re.sub(r"\$\{(\w+):([?-])([^}]*)\}", value, COMPOSE.read_text()))["services"]


def test_the_file_meets_the_compose_schema():
    check = [sys.executable, "-m", "check_jsonschema", "--builtin-schema", "vendor.compose-spec", COMPOSE]
    checked = subprocess.run(check, capture_output=True, text=True)
    assert checked.returncode == 0, checked.stdout + checked.stderr


def test_there_is_no_default_password_and_no_privilege():
    for given in ("DATABASE_PASSWORD", "ADMIN_PASSWORD"):
        with pytest.raises(KeyError):
            services(**{given: "one"})
    for name, service in services(DATABASE_PASSWORD="chosen", ADMIN_PASSWORD="chosen").items():
        assert {value for key, value in service.get("environment", {}).items() if "PASSWORD" in key} <= {
            "chosen"
        }
        assert not service.keys() & {"privileged", "cap_add", "devices", "pid", "user", "userns_mode"}
        assert service.get("ports", []) == (["127.0.0.1:8000:8000"] if name == "web" else [])
        assert name == "database" or service["cap_drop"] == ["ALL"]
    assert re.findall(r"^USER (.*)", DOCKERFILE, re.MULTILINE) == ["sudija"]


def test_after_a_reboot_the_containers_may_start_in_any_order_and_workers_share_the_cores():
    stack = services(DATABASE_PASSWORD="chosen", ADMIN_PASSWORD="chosen")
    for name, service in stack.items():
        # Docker never tries again to start one that joins a container which is not up yet.
        assert not service.keys() & {"network_mode", "ipc", "volumes_from"}
        assert name == "migrate" or service["restart"] == "unless-stopped"
    assert f"cores:{core_locks.SHARED}" in stack["worker"]["volumes"]
    assert re.search(f"install -d .* -o sudija .* {core_locks.SHARED}", DOCKERFILE)


def test_the_image_gets_every_language_and_all_that_the_package_is_built_from():
    wanted = {name for language in all_languages().values() for name in language.packages["apt"].split()}
    wanted |= {"libarchive13", "libseccomp2"}
    assert wanted - set(re.findall(r"[\w.+-]+", DOCKERFILE)) == set()
    copied = re.findall(r"^!(.*)", (ROOT / ".dockerignore").read_text(), re.MULTILINE)
    assert all((ROOT / name).exists() for name in copied)
    left_out = {"benchmarks", "docs", "scripts", "tests"}
    assert {path.parts[-2] for path in ROOT.glob("[a-z]*/*.py")} - left_out <= set(copied)


def test_its_commands_and_settings_judge_a_submission(postgres_cluster, data, tmp_path):
    stack = services(DATABASE_PASSWORD=postgres_cluster.password, ADMIN_PASSWORD="chosen by the admin")
    with socket.create_server(("127.0.0.1", 0)) as probe:
        port = probe.getsockname()[1]
    # All that differs from a container. The data folder has a warm cache, which only saves time.
    here = {"8000": str(port), "0.0.0.0": "127.0.0.1", "/var/lib/sudija": str(data)}
    here["database/sudija"] = postgres_cluster.new_database().rpartition("@")[2]

    def moved(text):
        return re.sub("|".join(map(re.escape, here)), lambda found: here[found[0]], text)

    def start(name, command=None):
        program, *arguments = map(moved, command or stack[name]["command"])
        settings = dict(re.findall(r"^ENV (\w+)=(.*)", DOCKERFILE, re.MULTILINE)) | stack[name]["environment"]
        clean = {key: value for key, value in os.environ.items() if not key.startswith(("SUDIJA_", "PG"))}
        with open(tmp_path / ("checks" if command else name), "ab") as log:
            process = subprocess.Popen(
                [*{"sudija": SUDIJA, "python3": [sys.executable]}[program], *arguments],
                env=clean | {key: moved(value or "") for key, value in settings.items()},
                stdin=subprocess.DEVNULL,
                stdout=log,
                stderr=log,
            )
        running.enter_context(process)
        running.callback(process.kill)
        return process

    def is_healthy(name):
        return start(name, stack[name]["healthcheck"]["test"][1:]).wait(PATIENCE_SECONDS) == 0

    def output(name):
        return (tmp_path / name).read_text()

    with contextlib.ExitStack() as running:
        assert start("migrate").wait(PATIENCE_SECONDS) == 0, output("migrate")
        assert (is_healthy("web"), is_healthy("worker")) == (False, False)
        processes = [start("web"), start("worker"), start("worker")]
        wait_until(lambda: "Press Ctrl-C" in output("web") or processes[0].poll())
        assert is_healthy("web"), output("web")

        client = httpx2.Client(base_url=f"http://127.0.0.1:{port}", timeout=PATIENCE_SECONDS, trust_env=False)
        token = client.post("/api/v1/tokens", json={"username": "admin", "password": "chosen by the admin"})
        client.headers["Authorization"] = f"Bearer {token.json()['token']}"
        source = min(ROOT.glob("reference/roboti/accepted/*.cpp"))
        assert finished(client, submit(client, "roboti", source.name, source.read_bytes()))["verdict"] == "AC"
        workers = wait_until(lambda: (found := client.get("/api/v1/queue").json()["workers"])[1:] and found)
        assert [worker["diagnosis"]["mode"] for worker in workers] == ["landlock"] * 2
        assert is_healthy("worker")
        assert 'sudija_judgements_total{verdict="AC"} 1.0' in client.get("/metrics").text
        for process in processes:
            process.terminate()
        assert [process.wait(PATIENCE_SECONDS) for process in processes] == [0, 0, 0]

    logs = output("migrate") + output("web") + output("worker")
    assert ('"event": "judgement"' in logs, '"route": "/api/v1/submissions"' in logs) == (True, True)
    for unwanted in (
        postgres_cluster.password,
        "chosen by",
        token.json()["token"],
        "not a setting",
        '"fault",',
    ):
        assert unwanted not in logs

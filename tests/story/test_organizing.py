import json
import os
import subprocess

from tests.archives import zipped
from tests.story.server import SUDIJA, Server, finished, submit


def test_importing_and_rejudging_from_the_command_line(data, tmp_path):
    def sudija(*arguments, status=0):
        environment = os.environ | {"SUDIJA_DATA_DIR": str(data)}
        ended = subprocess.run([*SUDIJA, *arguments, "--json"], env=environment, capture_output=True)
        assert ended.returncode == status, ended.stderr
        return json.loads(ended.stdout)

    archive = tmp_path / "Echo.zip"
    archive.write_bytes(zipped({"1.in": "1", "1.out": "1"}))
    assert sudija("import", archive, "--public")["slug"] == "echo"
    assert "No worker" in sudija("rejudge", "--problem", "echo", status=2)["error"]
    with Server(data) as server:
        pupil = server.client("pupil", "pupil")
        assert finished(pupil, submit(pupil, "echo", "a.py", "print(1)"))["verdict"] == "AC"
        archive.write_bytes(zipped({"1.in": "2", "1.out": "2"}))
        assert "--replace" in sudija("import", archive, status=2)["error"]
        assert sudija("import", archive, "--replace")["version"] == 2
        assert sudija("rejudge", "--problem", "echo")["verdicts"][0]["new_verdict"] == "WA"
        assert finished(pupil, 1)["verdict"] == "AC"
        sudija("rejudge", "--apply", "1")
        assert finished(pupil, 1)["verdict"] == "WA"

import pytest

from judge.explaining import search
from judge.explaining.budget import Allowance
from tests.judge.explaining import peaks

GROUPS = [
    {"name": "pairs", "points": 30, "validator_arguments": "2"},
    {"name": "main", "points": 70},
]
# So weak that only their lengths and their order differ.
TESTS = {"pairs": "2\n710001 2\n", "main": "4\n720002 -1 3 4\n"}
ILLUSTRATOR = """print('<svg xmlns="http://www.w3.org/2000/svg"><script>alert("drawn")</script></svg>')"""


@pytest.fixture
def peaks_site(open_site, monkeypatch):
    """Opens a site with the fourth problem, uploaded as an organizer would and open for practice."""
    for name in ("_SEARCHING", "_SEARCHING_THOROUGHLY"):
        monkeypatch.setattr(search, name, Allowance(60, 600, 60, 600))

    def start(**settings):
        site = open_site(**settings)
        jury = site.api("jury")
        jury.call("POST", "problems", title="Peaks")
        jury.call("PATCH", "problems/peaks", groups=GROUPS, public=True)
        for name, text in {
            "reference.c": peaks.REFERENCE,
            "validator.py": peaks.VALIDATOR,
            "generator.py": peaks.GENERATOR,
            "illustrator.py": ILLUSTRATOR,
        }.items():
            jury.upload("problems/peaks/programs", {"file": (name, text)}, part=name.split(".")[0])
        site.work()
        for group, given in TESTS.items():
            jury.upload("problems/peaks/tests", {"input": ("in", given)}, group=group)
        site.work()
        return site

    return start

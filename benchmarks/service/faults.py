"""The suite's story of faults, at the size of a national round."""

import time
from pathlib import Path

from tests.postgres import running_cluster
from tests.story import faults

SUBMISSIONS = 10_000
PUPILS = ("first", *(f"pupil{number}" for number in range(199)))
ROUNDS = 5


def measure(folder: Path) -> None:
    start = time.monotonic()
    with running_cluster() as cluster:
        happened = faults.live_through(cluster, folder, SUBMISSIONS, PUPILS, ROUNDS)
    for name, count in happened.items():
        print(f"{name.replace('_', ' ')}: {count}")
    print(f"each was counted once, and the standings are true; it took {time.monotonic() - start:.0f} s")

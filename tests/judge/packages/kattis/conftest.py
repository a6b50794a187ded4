import itertools

import pytest

from judge import packages
from tests.archives import zipped
from tests.judge.packages.kattis.sums import SUMS


@pytest.fixture
def load(engine, tmp_path):
    """Reads SUMS as an archive, with some files added, replaced or, by None, removed."""
    numbers = itertools.count()

    def read(*changes, base=SUMS, wrapper="sums/"):
        files = dict(itertools.chain(base.items(), *(each.items() for each in changes)))
        folder = tmp_path / str(next(numbers))
        folder.mkdir()
        archive = folder.with_suffix(".zip")
        archive.write_bytes(
            zipped({wrapper + name: text for name, text in files.items() if text is not None})
        )
        return packages.load(engine, archive, "sums.zip", folder)

    return read

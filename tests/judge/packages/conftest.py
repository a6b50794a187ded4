import itertools

import pytest

from judge import packages
from tests.archives import zipped


@pytest.fixture
def load_files(engine, tmp_path):
    """Reads an archive of the given files. Later ones replace earlier ones or, by None, remove them."""
    numbers = itertools.count()

    def read(*layers):
        files = dict(itertools.chain.from_iterable(each.items() for each in layers))
        folder = tmp_path / str(next(numbers))
        folder.mkdir()
        archive = folder.with_suffix(".zip")
        archive.write_bytes(zipped({name: text for name, text in files.items() if text is not None}))
        return packages.load(engine, archive, "sums.zip", folder)

    return read

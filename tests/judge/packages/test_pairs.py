import pytest

from judge.errors import InputError
from judge.packages import pairs
from tests.archives import zipped


@pytest.fixture
def load(tmp_path):
    def read(path):
        (tmp_path / "unpacked").mkdir()
        return [
            (test.name, test.input.read_text()) for test in pairs.load(path, tmp_path / "unpacked").tests()
        ]

    return read


@pytest.fixture
def archive(tmp_path):
    def write(files):
        (tmp_path / "a.zip").write_bytes(files if isinstance(files, bytes) else zipped(files))
        return tmp_path / "a.zip"

    return write


def test_tests_come_in_natural_order_without_their_wrapping_folder(load, archive):
    names = ["all/b/10", "all/b/9", "all/a/02"]
    files = {name + ending: name for name in names for ending in (".in", ".ans")}
    assert load(archive(files)) == [("a/02", "all/a/02\n"), ("b/9", "all/b/9\n"), ("b/10", "all/b/10\n")]


def test_a_linked_folder_is_read_and_a_loop_is_refused(load, tmp_path):
    for name in ("tests", "more"):
        (tmp_path / name).mkdir()
        for ending in (".in", ".out"):
            (tmp_path / name / f"1{ending}").write_text(name)
    (tmp_path / "tests/linked").symlink_to(tmp_path / "more")
    assert load(tmp_path / "tests") == [("1", "tests\n"), ("linked/1", "more\n")]
    (tmp_path / "more/back").symlink_to(tmp_path / "tests")
    with pytest.raises(InputError, match="loop"):
        pairs.load(tmp_path / "tests", tmp_path)


@pytest.mark.parametrize(
    ("files", "reason"),
    [
        ({"1.in": "", "1.out": "", "2.in": ""}, "2.in has no answer"),
        ({"1.in": "", "1.out": "", "1.ans": ""}, "1.out and 1.ans are the same test"),
        ({"/1.in": "", "/1.out": ""}, "leads outside"),
        ({"a\\..\\..\\1.in": ""}, "leads outside"),
    ],
)
def test_a_doubtful_archive_is_refused_by_name(load, archive, files, reason):
    with pytest.raises(InputError, match=reason):
        load(archive(files))

import gzip
import io
import lzma
import os
import random
import tarfile
import tracemalloc
import zipfile
from pathlib import Path

import pytest

from judge.errors import InputError
from judge.packages import archives
from judge.packages.archives import Member, open_members, without_wrapper
from tests.archives import zipped

TARS = ["tar", "tar:gz", "tar:bz2", "tar:xz"]
KINDS = ["folder", "zip", "tar", "tar:gz"]


def tarred(files, compression=""):
    """A content is bytes, the target of a symbolic link, or a tar type with its target."""
    packed = io.BytesIO()
    with tarfile.open(fileobj=packed, mode=f"w:{compression}") as writer:
        for name, content in files.items():
            entry = tarfile.TarInfo(name)
            if isinstance(content, bytes):
                entry.size = len(content)
            else:
                entry.type, entry.linkname = (
                    (tarfile.SYMTYPE, content) if isinstance(content, str) else content
                )
            writer.addfile(entry, io.BytesIO(content) if entry.size else None)
    return packed.getvalue()


def zip_entry(name, content):
    entry = zipfile.ZipInfo(name)
    entry.external_attr = (0o120777 if isinstance(content, str) else 0o100644) << 16
    return entry


@pytest.fixture
def pack(tmp_path):
    def write(kind, files):
        path = tmp_path / "given"
        if kind == "folder":
            for name, content in files.items():
                (path / name).parent.mkdir(parents=True, exist_ok=True)
                (Path.symlink_to if isinstance(content, str) else Path.write_bytes)(path / name, content)
        elif kind == "zip":
            path.write_bytes(zipped({zip_entry(*file): file[1] for file in files.items()}))
        else:
            path.write_bytes(files if kind == "bytes" else tarred(files, kind[4:]))
        return path

    return write


def contents(path, **options):
    with open_members(path, "given", **options) as members:
        return {member.name: member.read(1 << 20) for member in reversed(members)}


@pytest.mark.parametrize("kind", ["folder", "zip", *TARS])
def test_every_kind_is_known_by_its_content(pack, kind):
    files = {f"тест/{size}": random.Random(size).randbytes(size) for size in (0, 1, 511, 512, 513, 200_000)}
    files["inner.zip"] = zipped({"a": "b"})
    assert contents(pack(kind, files)) == files


@pytest.mark.parametrize("kind", KINDS)
def test_litter_is_left_out_but_not_what_packages_hide(pack, kind):
    wanted = dict.fromkeys(["p/.timelimit", "s/.pdf/english/p.pdf", "s/.html/english/p.html"], b"1")
    litter = dict.fromkeys([".git/x", "__MACOSX/p/.timelimit", "p/._a", "Thumbs.db", ".pdf"], b"")
    assert contents(pack(kind, wanted | litter | {".lock": "nowhere"})) == wanted


@pytest.mark.parametrize("kind", KINDS)
def test_links_within_are_ordinary_members_and_count_once(pack, kind, monkeypatch):
    monkeypatch.setattr(archives, "MOST_BYTES", 4)
    path = pack(kind, {"first": "b/../a/1", "a/1": b"abc", "b": "a/", "c/d": "../b", "other": b"x"})
    assert contents(path) == dict.fromkeys(["first", "a/1", "b/1", "c/d/1"], b"abc") | {"other": b"x"}
    with open_members(path, "given") as members:
        assert len({member.identity for member in members}) == 2


def test_a_hard_link_starts_at_the_top_and_may_lead_to_litter(pack):
    files = {"./.store/1": b"abc", "./a/2": (tarfile.LNKTYPE, "./.store/1")}
    assert contents(pack("tar:gz", files)) == {"a/2": b"abc"}


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize(
    ("files", "reason"),
    [
        ({"a/x": "../../secret"}, "a/x leads outside"),
        ({"x": "/nowhere"}, "x leads outside"),
        ({"a/b/up": "../../c", "c/1": b"", "x": "a/b/up/../../y"}, "x leads outside"),
        ({"x": "y"}, "x is a link to something that is not there"),
        ({"x": "y", "y": "x"}, "x is a link that leads round"),
        ({"a/x": ".."}, "a/x is a link that leads round"),
        ({"a/x": "../b", "b/y": "../a"}, "a/x/y is a link that leads round"),
    ],
)
def test_a_bad_link_is_refused_by_name(pack, kind, files, reason):
    with pytest.raises(InputError, match=reason):
        contents(pack(kind, files))


def test_only_a_trusted_folder_may_link_outside(pack, tmp_path):
    (tmp_path / "more").mkdir()
    (tmp_path / "more/1").write_bytes(b"x")
    path = pack("folder", {"a": "../more", "b": "../more/1"})
    assert contents(path, trusted=True) == {"a/1": b"x", "b": b"x"}
    with pytest.raises(InputError, match="a leads outside"):
        contents(path)


@pytest.mark.parametrize(
    ("files", "reason"),
    [
        ({"/1.in": b""}, "leads outside"),
        ({"C:\\1.in": b""}, "leads outside"),
        ({"a\\..\\..\\1.in": b""}, "leads outside"),
        ({"a": b"", "./a": b""}, "a is in the archive twice"),
        ({"a": "b", "a/1": b""}, "a/1 lies in a, which is not a folder"),
        ({"a/" * 200 + "1": b""}, "too long"),
    ],
)
@pytest.mark.parametrize("kind", ["zip", "tar"])
def test_a_bad_name_is_refused(pack, kind, files, reason):
    with pytest.raises(InputError, match=reason):
        contents(pack(kind, files))


def test_devices_and_pipes_are_refused(pack, tmp_path):
    with pytest.raises(InputError, match="disk is not a regular file"):
        contents(pack("tar", {"disk": (tarfile.BLKTYPE, "")}))
    os.mkfifo(tmp_path / "pipe")
    with pytest.raises(InputError, match="pipe is not a regular file"):
        contents(tmp_path)


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize(("limit", "reason"), [("MOST_FILES", "than 1 files"), ("MOST_BYTES", "unpacks to")])
def test_limits_hold_and_nothing_is_kept(pack, tmp_path, monkeypatch, kind, limit, reason):
    monkeypatch.setattr(archives, limit, 1)
    with pytest.raises(InputError, match=reason):
        contents(pack(kind, {"1": b"1", "2": b"2"}), scratch=tmp_path)
    assert os.listdir(tmp_path) == ["given"]


@pytest.mark.parametrize("kind", KINDS)
def test_links_cannot_multiply_without_end(pack, monkeypatch, kind):
    monkeypatch.setattr(archives, "MOST_FILES", 100)
    files = {f"{level}/{side}": f"../{level + 1}" for level in range(30) for side in "ab"}
    with pytest.raises(InputError, match="more than 100 files"):
        contents(pack(kind, files | {"30/.keep": b""}))


@pytest.mark.parametrize(
    ("kind", "reason"), [(tarfile.REGTYPE, "unpacks to"), (tarfile.GNUTYPE_LONGNAME, "header too large")]
)
def test_a_tar_is_refused_on_the_size_that_it_claims(pack, kind, reason):
    entry = tarfile.TarInfo("big")
    entry.type, entry.size = kind, 3 << 30
    with pytest.raises(InputError, match=reason):
        contents(pack("bytes", gzip.compress(entry.tobuf())))


@pytest.mark.parametrize("kind", TARS)
def test_a_cut_or_damaged_tar_never_loses_files_in_silence(pack, kind):
    rng = random.Random(1)
    files = {str(number): rng.randbytes(700) for number in range(5)}
    whole = tarred(files, kind[4:])
    for place in [*range(0, len(whole), 512), *rng.sample(range(len(whole)), 40)]:
        for broken in (whole[:place], whole[:place] + b"?" + whole[place + 1 :]):
            try:
                found = contents(pack("bytes", broken))
            except InputError:
                continue
            # A plain tar has no checksum of its contents.
            assert found.keys() == files.keys() if kind == "tar" else found == files


def test_an_xz_may_be_several_streams(pack):
    plain = tarred({"a": b"x" * 5000})
    assert contents(pack("bytes", lzma.compress(plain[:999]) + lzma.compress(plain[999:]))) == {
        "a": b"x" * 5000
    }


def test_memory_does_not_grow_with_the_archive(pack, tmp_path):
    path = pack("tar:gz", {"big": bytes(20 << 20)})
    tracemalloc.start()
    try:
        with open_members(path, "given") as (member,):
            member.copy_bytes(tmp_path / "copy")
        assert tracemalloc.get_traced_memory()[1] < 4 << 20
    finally:
        tracemalloc.stop()
    assert (tmp_path / "copy").stat().st_size == 20 << 20


@pytest.mark.parametrize(
    "method", [zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED, zipfile.ZIP_BZIP2, zipfile.ZIP_LZMA]
)
def test_a_damaged_member_is_named(pack, tmp_path, method):
    entry = zipfile.ZipInfo("1.in")
    entry.compress_type = method
    content = bytearray(zipped({entry: str(7**900)}))
    content[50:70] = bytes(20)
    with open_members(pack("bytes", bytes(content)), "given") as (member,):
        for copy in (member.copy_text, member.copy_bytes, lambda _: member.read(9999)):
            with pytest.raises(InputError, match=r"1\.in cannot be read"):
                copy(tmp_path / "copy")


def test_reading_refuses_a_longer_file(pack):
    with open_members(pack("zip", {"a": b"123"}), "given") as (member,):
        assert member.read(3) == b"123"
        with pytest.raises(InputError, match="a is larger than 2 bytes"):
            member.read(2)


@pytest.mark.parametrize(
    ("names", "bare"), [("a/b/c1/x a/b/c2/x", "c1/x c2/x"), ("a/b", "b"), ("a/b ab", "a/b ab"), ("", "")]
)
def test_the_wrapper_is_the_folders_that_all_share(names, bare):
    members = [Member(name, 0, io.BytesIO, name) for name in names.split()]
    assert [member.name for member in without_wrapper(members)] == bare.split()


@pytest.mark.parametrize("kind", KINDS)
def test_a_broken_link_that_judging_cannot_need_is_left_out(pack, kind):
    files = {"scripts": "../../scripts", "statement/logo.png": "nowhere", "1.in": b"1"}
    assert contents(pack(kind, files)) == {"1.in": b"1"}

import random
import struct
import zlib

import pytest

from judge.errors import InputError
from judge.packages import archives

FILES = {"tests/1.in": random.Random(1).randbytes(100_000), "tests/1.out": b"3\n", "empty": b""}

pytestmark = pytest.mark.slow


def seven_zip(files):
    # Only now, because the quick suite also collects this file, where the library may be missing.
    import libarchive

    blocks = []
    with libarchive.custom_writer(lambda data: blocks.append(bytes(data)) or len(data), "7zip") as writer:
        for name, content in files.items():
            writer.add_file_from_memory(name, len(content), content)
    return b"".join(blocks)


def rar4(files, archive_flags=0, file_flags=0):
    def block(kind, flags, fields=b""):
        header = struct.pack("<BHH", kind, flags, 7 + len(fields)) + fields
        return struct.pack("<H", zlib.crc32(header) & 0xFFFF) + header

    packed = b"Rar!\x1a\x07\x00" + block(0x73, archive_flags, bytes(6))
    for name, content in files.items():
        size, stored = len(content), name.replace("/", "\\").encode()
        fields = struct.pack("<IIBIIBBHI", size, size, 2, zlib.crc32(content), 0, 20, 0x30, len(stored), 0x20)
        packed += block(0x74, 0x8000 | file_flags, fields + stored) + content
    return packed + block(0x7B, 0x4000)


def numbers(*values):
    return b"".join(bytes([n & 0x7F | 0x80]) + numbers(n >> 7) if n > 0x7F else bytes([n]) for n in values)


def rar5(files, archive_flags=0, record=b""):
    """`record` is an extra one, for the last file."""

    def block(fields):
        header = numbers(len(fields)) + fields
        return struct.pack("<I", zlib.crc32(header)) + header

    packed = b"Rar!\x1a\x07\x01\x00" + block(numbers(1, 0, archive_flags))
    for name, content in files.items():
        extra = numbers(len(record)) + record if record and name == list(files)[-1] else b""
        sizes = numbers(3, len(extra), len(content)) if extra else numbers(2, len(content))
        facts = numbers(4, len(content), 0x20) + struct.pack("<I", zlib.crc32(content)) + numbers(0, 0)
        packed += block(b"\2" + sizes + facts + numbers(len(name.encode())) + name.encode() + extra) + content
    return packed + block(numbers(5, 0, 0))


@pytest.fixture
def contents(tmp_path):
    def read(packed, name="given"):
        (tmp_path / name).write_bytes(packed)
        with archives.open_members(tmp_path / name, name) as members:
            return {member.name: member.read(1 << 20) for member in reversed(members)}

    return read


@pytest.mark.parametrize("pack", [seven_zip, rar4, rar5])
def test_files_are_read_in_any_order_and_under_the_limits(contents, monkeypatch, pack):
    assert contents(pack(FILES | {"Thumbs.db": b"x"})) == FILES
    with pytest.raises(InputError, match="leads outside"):
        contents(pack({"../1.in": b"1"}))
    monkeypatch.setattr(archives, "MOST_BYTES", 1000)
    with pytest.raises(InputError, match="unpacks to"):
        contents(pack(FILES))


def test_names_do_not_depend_on_the_locale(contents, monkeypatch):
    packed = seven_zip({"тест": b"1"})
    monkeypatch.setenv("LC_ALL", "C")
    assert contents(packed) == {"тест": b"1"}


def test_a_reference_to_an_identical_file_has_its_content(contents):
    packed = rar5({"1.out": b"YES\n", "2.out": b""}, record=numbers(5, 5, 0, 5) + b"1.out")
    assert contents(packed) == {"1.out": b"YES\n", "2.out": b"YES\n"}


@pytest.mark.parametrize("pack", [seven_zip, rar4, rar5])
def test_damage_is_never_passed_over(contents, pack):
    whole = pack(FILES)
    for broken in (whole[:5000], whole[:5000] + bytes(9) + whole[5009:]):
        with pytest.raises(InputError, match=r"Pack .* zip"):
            contents(broken)


@pytest.mark.parametrize(
    ("packed", "name", "reason"),
    [
        (rar4(FILES, file_flags=4), "a.rar", "password"),
        (rar5(FILES, record=numbers(1) + bytes(35)), "a.rar", "password"),
        (rar4(FILES, archive_flags=1), "a.rar", "multi-volume"),
        (rar5(FILES, archive_flags=1), "a.rar", "multi-volume"),
        (b"the middle", "a.7z.002", "multi-volume"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_passwords_and_volumes_are_named(contents, packed, name, reason):
    with pytest.raises(InputError, match=reason):
        contents(packed, name)


@pytest.mark.parametrize(("pack", "kind"), [(seven_zip, "7z"), (rar5, "RAR")])
def test_without_the_library_the_format_is_named(contents, monkeypatch, pack, kind):
    monkeypatch.setenv("LIBARCHIVE", "absent.so")
    with pytest.raises(InputError, match=f"is a {kind} archive.*libarchive.*as a zip"):
        contents(pack(FILES))

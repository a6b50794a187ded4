"""What a compiled program asks of memory before it starts."""

import struct

_ELF_64_LITTLE = b"\x7fELF\x02\x01"
_LOAD = 1


def static_bytes(content: bytes) -> int:
    """The size of its code and global arrays; 0 for anything but a sound 64-bit ELF file."""
    if not content.startswith(_ELF_64_LITTLE):
        return 0
    try:
        table, entry_bytes, entries = struct.unpack_from("<32xQ14xHH", content)
        segments = [struct.unpack_from("<I36xQ", content, table + n * entry_bytes) for n in range(entries)]
    except (struct.error, OverflowError):
        return 0
    return sum(size for kind, size in segments if kind == _LOAD)

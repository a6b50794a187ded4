"""Run in the sandbox. Reads a PDF, and writes its number of pages on a line, then the first page as PNG."""

import struct
import sys
import zlib

import pypdfium2

_PIXELS_PER_POINT = 2
_LONGEST_SIDE = 1600


def _chunk(kind: bytes, content: bytes) -> bytes:
    return struct.pack(">I", len(content)) + kind + content + struct.pack(">I", zlib.crc32(kind + content))


def _png(page: pypdfium2.PdfPage) -> bytes:
    scale = min(_PIXELS_PER_POINT, _LONGEST_SIDE / max(page.get_size()))
    bitmap = page.render(scale, rev_byteorder=True, force_bitmap_format=pypdfium2.raw.FPDFBitmap_BGR)
    pixels = bytes(bitmap.buffer)
    starts = range(0, bitmap.height * bitmap.stride, bitmap.stride)
    rows = b"".join(b"\0" + pixels[start : start + 3 * bitmap.width] for start in starts)
    # Eight bits each of red, green and blue.
    header = struct.pack(">IIBBBBB", bitmap.width, bitmap.height, 8, 2, 0, 0, 0)
    chunks = _chunk(b"IHDR", header), _chunk(b"IDAT", zlib.compress(rows)), _chunk(b"IEND", b"")
    return b"\x89PNG\r\n\x1a\n" + b"".join(chunks)


if __name__ == "__main__":
    try:
        document = pypdfium2.PdfDocument(sys.stdin.buffer.read())
        sys.stdout.buffer.write(b"%d\n" % len(document) + _png(document[0]))
    except pypdfium2.PdfiumError as error:
        sys.exit(str(error))

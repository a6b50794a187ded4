"""Small PDFs, and the pixels of what is drawn from them."""

import struct
import zlib

RED_LEFT_HALF = b"1 0 0 rg 0 0 20 10 re f"


def pdf(drawing=RED_LEFT_HALF, size=(40, 10), pages=1):
    objects = [
        b"<</Type/Catalog/Pages 2 0 R>>",
        b"<</Type/Pages/Count %d/Kids[%s]>>" % (pages, b"".join(b"%d 0 R " % (4 + n) for n in range(pages))),
        b"<</Length %d>>stream\n%s\nendstream" % (len(drawing), drawing),
        *[b"<</Type/Page/Parent 2 0 R/MediaBox[0 0 %d %d]/Contents 3 0 R>>" % size] * pages,
    ]
    body = b"".join(b"%d 0 obj\n%s\nendobj\n" % each for each in enumerate(objects, 1))
    return b"%PDF-1.4\n" + body + b"trailer<</Root 1 0 R>>\n%%EOF\n"


def size_of(png):
    assert png.startswith(b"\x89PNG")
    return struct.unpack(">II", png[16:24])


def pixel(png, x, y):
    rows = zlib.decompress(png[png.index(b"IDAT") + 4 : -16])
    start = y * (1 + 3 * size_of(png)[0]) + 1 + 3 * x
    return tuple(rows[start : start + 3])

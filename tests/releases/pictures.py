"""Reads a screenshot's pixels, so that two releases need not compress them alike."""

import functools
import struct
import zlib

from tests.releases.errors import Failure


def paeth(left: int, above: int, corner: int) -> int:
    return min((left, above, corner), key=lambda each: abs(left + above - corner - each))


@functools.cache
def pixels_of(png: bytes) -> bytes:
    """As RGBA, from the top."""
    width, height, *kind = struct.unpack_from(">IIBBBBB", png, 16)
    if kind != [8, 6, 0, 0, 0]:
        raise Failure("the screenshot is not a plain 8-bit RGBA PNG")
    compressed, offset = b"", 8
    while offset < len(png):
        length, name = struct.unpack_from(">I4s", png, offset)
        if name == b"IDAT":
            compressed += png[offset + 8:offset + 8 + length]
        offset += 12 + length

    data, stride = zlib.decompress(compressed), 1 + 4 * width
    # Each row starts with a blank pixel, which is what the filters take to lie left of the first.
    rows = [bytearray(4 + 4 * width)]
    for start in range(0, height * stride, stride):
        above, row = rows[-1], bytearray(4) + data[start + 1:start + stride]
        for i in range(4, len(row)):
            match data[start]:
                case 1:
                    row[i] = (row[i] + row[i - 4]) % 256
                case 2:
                    row[i] = (row[i] + above[i]) % 256
                case 3:
                    row[i] = (row[i] + (row[i - 4] + above[i]) // 2) % 256
                case 4:
                    row[i] = (row[i] + paeth(row[i - 4], above[i], above[i - 4])) % 256
        rows.append(row)
    return b"".join(row[4:] for row in rows[1:])


def colours_in(pixels: bytes) -> int:
    return len(set(memoryview(pixels).cast("I")))

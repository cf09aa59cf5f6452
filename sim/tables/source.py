"""From a file's bytes to its text: unpacking, converting, decoding and the limits on size."""

import bz2
import gzip
import io
import lzma
import zlib
from typing import NamedTuple

from sim.errors import InputError
from sim.files import BYTE_ORDER_MARK
from sim.tables import binary
from sim.tables.encodings import decode
from sim.tables.limits import MAX_BYTES, MAX_LINES, too_large

_UNPACKERS = {b"\x1f\x8b": gzip.open, b"\xfd7zXZ\x00": lzma.open}
_UNPACKERS |= {b"BZh%d1AY" % level: bz2.open for level in range(1, 10)}


class Source(NamedTuple):
    name: str
    text: str
    encoding: str = "utf-8"
    has_mark: bool = False
    is_encoding_sure: bool = True
    # What it was, if the text is our own CSV of something else.
    converted_from: str = ""


def _within_limit(data: bytes, name: str) -> bytes:
    if len(data) > MAX_BYTES:
        raise too_large(name)
    return data


def _unpacked(data: bytes, name: str) -> bytes:
    for magic, unpack in _UNPACKERS.items():
        if data.startswith(magic):
            try:
                with unpack(io.BytesIO(data)) as file:  # type: ignore[operator]
                    return _within_limit(file.read(MAX_BYTES + 1), name)
            except (OSError, EOFError, lzma.LZMAError, zlib.error) as error:
                raise InputError(f"{name} cannot be unpacked: {error}") from None
    return data


def _decoded_source(data: bytes, name: str, encoding: str | None) -> Source:
    decoded = decode(data, name, encoding)
    return Source(
        name,
        text=decoded.text.removeprefix(BYTE_ORDER_MARK),
        encoding=decoded.encoding,
        has_mark=decoded.text.startswith(BYTE_ORDER_MARK),
        is_encoding_sure=decoded.is_sure,
    )


def _count_lines(text: str) -> int:
    feeds = text.count("\n")
    returns = text.count("\r")
    if feeds == 0:
        return returns
    # A line can end with two returns and a feed.
    return max(feeds, returns // 2)


def read_source(
    stream: io.BufferedIOBase, name: str, encoding: str | None = None, sheet: str | None = None
) -> Source:
    """Read a file as text. Its form is told by its content, never by its name."""
    data = _within_limit(stream.read(MAX_BYTES + 1), name)
    data = _unpacked(data, name)
    converted = binary.as_csv(data, name, sheet)
    if converted:
        source = Source(name, converted.text, converted_from=converted.origin)
    else:
        source = _decoded_source(data, name, encoding)
    del data
    if _count_lines(source.text) > MAX_LINES:
        raise InputError(f"{name} has more than the limit of {MAX_LINES:,} lines")
    return source

"""From a file's bytes to its text: unpacking, decoding and the limits on size."""

import bz2
import gzip
import io
import lzma
import zlib
from typing import NamedTuple

from sim.files import BYTE_ORDER_MARK, decode_text

MAX_BYTES = 200_000_000
MAX_LINES = 2_000_000
_UNPACKERS = {b"\x1f\x8b": gzip.open, b"\xfd7zXZ\x00": lzma.open, b"BZh9": bz2.open}
_WORKBOOKS = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")


class Source(NamedTuple):
    name: str
    text: str
    encoding: str
    has_mark: bool


def _within_limit(data: bytes, name: str) -> bytes:
    if len(data) > MAX_BYTES:
        raise ValueError(f"{name} is larger than the limit of {MAX_BYTES // 10**6} MB, unpacked")
    return data


def _unpacked(data: bytes, name: str) -> bytes:
    for magic, unpack in _UNPACKERS.items():
        if data.startswith(magic):
            try:
                with unpack(io.BytesIO(data)) as file:  # type: ignore[operator]
                    return _within_limit(file.read(MAX_BYTES + 1), name)
            except (OSError, EOFError, lzma.LZMAError, zlib.error) as error:
                raise ValueError(f"{name} cannot be unpacked: {error}") from None
    return data


def read_source(stream: io.BufferedIOBase, name: str) -> Source:
    """The form goes by the content, never by the name."""
    data = _unpacked(_within_limit(stream.read(MAX_BYTES + 1), name), name)
    if data.startswith(_WORKBOOKS):
        raise ValueError(f"{name} is an Excel workbook or a zip archive; save the sheet as CSV")
    text, encoding = decode_text(data, name)
    del data
    if (
        max(text.count("\n"), text.count("\r") // 2 if "\n" in text else text.count("\r"))
        > MAX_LINES
    ):
        raise ValueError(f"{name} has more than the limit of {MAX_LINES:,} lines")
    return Source(name, text.removeprefix(BYTE_ORDER_MARK), encoding, text[:1] == BYTE_ORDER_MARK)

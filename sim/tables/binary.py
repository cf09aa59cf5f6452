"""Files that are no text: those that become CSV, and those that have to be converted first."""

import io
import math
import subprocess
import sys
import warnings
import zipfile
from collections.abc import Iterable
from contextlib import suppress
from itertools import chain
from time import monotonic
from typing import Any, NamedTuple

import numpy as np

from sim.errors import InputError
from sim.platforms import SHORT_WAIT_SECONDS
from sim.tables import workbook
from sim.tables.cells import csv_text
from sim.tables.limits import (
    MAX_BYTES,
    MAX_COLUMNS,
    MAX_LINES,
    WORKBOOK_MEMORY,
    WORKBOOK_SECONDS,
    too_large,
    too_wide,
)

_ZIP = b"PK\x03\x04"
_OLD_EXCEL = b"\xd0\xcf\x11\xe0"
_NPY = b"\x93NUMPY"
_PICKLE = "a pickle, which can run code when it is opened; save it as CSV or .npy"
_TO_CONVERT = {
    b"PAR1": "a Parquet file; convert it with pandas.read_parquet(FILE).to_csv('front.csv')",
    b"MATLAB ": "a MATLAB .mat file; save the table there with writematrix(F, 'front.csv')",
    b"\x89HDF": "an HDF5 file; save the table as CSV or .npy",
    **{b"\x80%c" % protocol: _PICKLE for protocol in (2, 3, 4, 5)},
}


class Converted(NamedTuple):
    text: str
    # What the CSV was made from, in words.
    origin: str


class _ArrayHeader(NamedTuple):
    shape: tuple[int, ...]
    is_fortran_order: bool
    dtype: np.dtype[Any]
    # Where the values begin in the file.
    offset: int


def as_csv(data: bytes, name: str, sheet: str | None) -> Converted | None:
    """Convert a workbook or a NumPy array to CSV. Return None for a file that is neither."""
    if data.startswith((_ZIP, _OLD_EXCEL)):
        return _from_workbook(data, name, sheet)
    if sheet is not None:
        raise InputError(f"--sheet is for workbooks, and {name} is none")
    for magic, advice in _TO_CONVERT.items():
        # A text may begin with the same word, but has no zero byte.
        if data.startswith(magic) and (b"\0" in data[:4096] or advice is _PICKLE):
            raise InputError(f"{name} is {advice}")
    if data.startswith(_NPY):
        return Converted(_from_array(data, name), origin="a NumPy array")
    return None


def _unpacks_within_limit(archive: zipfile.ZipFile) -> bool:
    """Count the bytes that the parts really unpack to, whatever sizes they declare."""
    bytes_left = MAX_BYTES
    for part in archive.infolist():
        with archive.open(part) as file:
            while bytes_left >= 0 and (chunk := file.read(1 << 20)):
                bytes_left -= len(chunk)
    return bytes_left >= 0


def _check_archive(data: bytes, name: str) -> None:
    """Refuse a zip archive that is damaged, too large, or no workbook."""
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            parts = archive.namelist()
            is_within_limit = _unpacks_within_limit(archive)
    except Exception as error:
        raise InputError(f"{name} is a damaged workbook or archive: {error}") from None
    if not is_within_limit:
        raise too_large(name)
    is_workbook = any(part.startswith("xl/") or part == "content.xml" for part in parts)
    if not is_workbook:
        holds_arrays = any(part.endswith(".npy") for part in parts)
        advice = "save one array with numpy.save" if holds_arrays else "unpack it"
        raise InputError(f"{name} is a zip archive, but no workbook; {advice}")


def _run_within_limits(
    command: list[str], data: bytes, name: str
) -> subprocess.CompletedProcess[bytes]:
    """Only Linux lets the program limit its own memory, so that is also watched from here."""
    import psutil

    give_up_at = monotonic() + WORKBOOK_SECONDS
    pipe = subprocess.PIPE
    with psutil.Popen(command, stdin=pipe, stdout=pipe, stderr=subprocess.DEVNULL) as process:
        to_send: bytes | None = data
        try:
            while monotonic() < give_up_at:
                with suppress(subprocess.TimeoutExpired):
                    text, _ = process.communicate(to_send, SHORT_WAIT_SECONDS)
                    return subprocess.CompletedProcess(command, process.returncode, text)
                to_send = None
                with suppress(psutil.Error):
                    family = [process, *process.children()]
                    if sum(each.memory_info().rss for each in family) > WORKBOOK_MEMORY:
                        return subprocess.CompletedProcess(command, 1, b"")
        finally:
            with suppress(psutil.Error):
                process.kill()
    raise InputError(f"{name} took over {WORKBOOK_SECONDS} s to open; save the sheet as CSV")


def _from_workbook(data: bytes, name: str, sheet: str | None) -> Converted:
    if data.startswith(_ZIP):
        _check_archive(data, name)
    command = [sys.executable, "-P", "-m", workbook.__name__]
    if sheet is not None:
        command.append(sheet)
    result = _run_within_limits(command, data, name)
    if result.returncode == workbook.REFUSED:
        raise InputError(f"{name}: {result.stdout.decode()}")
    if result.returncode:
        raise InputError(
            f"{name} is a workbook that is damaged, locked or too large; save the sheet as CSV"
        )
    title, _, text = result.stdout.decode().partition("\n")
    return Converted(text, origin=f"a workbook's sheet {title}")


def _damaged_array(name: str) -> InputError:
    return InputError(f"{name} is a damaged .npy file")


def _read_array_header(data: bytes, name: str) -> _ArrayHeader:
    stream = io.BytesIO(data)
    npy = np.lib.format
    try:
        with warnings.catch_warnings(action="ignore"):
            if npy.read_magic(stream) == (1, 0):
                shape, is_fortran_order, dtype = npy.read_array_header_1_0(stream)
            else:
                shape, is_fortran_order, dtype = npy.read_array_header_2_0(stream)
    except Exception:
        raise _damaged_array(name) from None
    return _ArrayHeader(shape, is_fortran_order, dtype, offset=stream.tell())


def _check_array(header: _ArrayHeader, file_size: int, name: str) -> None:
    """Refuse an array that is no table, is too large, or declares more than its file holds."""
    shape = header.shape
    dtype = header.dtype
    if dtype.hasobject:
        raise InputError(f"{name} holds Python objects: it is {_PICKLE}")

    fields = dtype.names or ()
    has_plain_fields = bool(fields) and all(dtype[field].kind in "biufSU" for field in fields)
    is_records = len(shape) == 1 and has_plain_fields
    is_matrix = len(shape) == 2 and dtype.kind in "biuf"
    if not (is_records or is_matrix):
        raise InputError(
            f"{name} holds an array of shape {shape} and type {dtype}, not rows of numbers"
        )
    if shape[0] > MAX_LINES or (is_matrix and shape[1] > MAX_COLUMNS):
        limit = f"it has more than the limit of {MAX_LINES:,} rows or {MAX_COLUMNS:,} columns"
        raise InputError(f"{name}: {too_wide(shape[0], shape[-1], limit)}")

    is_cut_short = math.prod(shape) * dtype.itemsize > file_size - header.offset
    if min(shape) < 0 or dtype.itemsize == 0 or is_cut_short:
        raise _damaged_array(name)


def _from_array(data: bytes, name: str) -> str:
    header = _read_array_header(data, name)
    _check_array(header, len(data), name)
    dtype = header.dtype
    values = np.frombuffer(data, dtype, count=math.prod(header.shape), offset=header.offset)
    table = values.reshape(header.shape, order="F" if header.is_fortran_order else "C")

    # Narrow floats print with the digits that they have; doubles are quicker through Python's.
    is_narrow = dtype.kind == "f" and dtype.itemsize < 8
    rows: Iterable[Any] = table if is_narrow else (row.tolist() for row in table)
    if dtype.names:
        rows = chain([dtype.names], rows)
    try:
        return csv_text(rows, name)
    except (UnicodeError, SystemError):
        raise _damaged_array(name) from None

"""Files that are no text: those that become CSV, and those that have to be converted first."""

import io
import math
import subprocess
import sys
import warnings
import zipfile
from itertools import chain

import numpy as np

from sim.tables import workbook
from sim.tables.cells import csv_text
from sim.tables.limits import MAX_BYTES, MAX_COLUMNS, MAX_LINES, WORKBOOK_SECONDS, too_large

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


def as_csv(data: bytes, name: str, sheet: str | None) -> tuple[str, str] | None:
    """The text and what it was made from; None for a file that is neither workbook nor array."""
    if data.startswith((_ZIP, _OLD_EXCEL)):
        return _from_workbook(data, name, sheet)
    if sheet is not None:
        raise ValueError(f"--sheet is for workbooks, and {name} is none")
    for magic, advice in _TO_CONVERT.items():
        # A text may begin with the same word, but has no zero byte.
        if data.startswith(magic) and (b"\0" in data[:4096] or advice is _PICKLE):
            raise ValueError(f"{name} is {advice}")
    return (_from_array(data, name), "a NumPy array") if data.startswith(_NPY) else None


def _check_archive(data: bytes, name: str) -> None:
    """By what its parts really unpack to, whatever they declare."""
    left = MAX_BYTES
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            names = archive.namelist()
            for part in archive.infolist():
                with archive.open(part) as file:
                    while left >= 0 and (chunk := file.read(1 << 20)):
                        left -= len(chunk)
    except Exception as error:
        raise ValueError(f"{name} is a damaged workbook or archive: {error}") from None
    if left < 0:
        raise too_large(name)
    if not any(part.startswith("xl/") or part == "content.xml" for part in names):
        advice = (
            "save one array with numpy.save"
            if any(p.endswith(".npy") for p in names)
            else "unpack it"
        )
        raise ValueError(f"{name} is a zip archive, but no workbook; {advice}")


def _from_workbook(data: bytes, name: str, sheet: str | None) -> tuple[str, str]:
    if data.startswith(_ZIP):
        _check_archive(data, name)
    command = [sys.executable, "-P", "-m", workbook.__name__, *([] if sheet is None else [sheet])]
    try:
        result = subprocess.run(
            command, input=data, capture_output=True, timeout=WORKBOOK_SECONDS, check=False
        )
    except subprocess.TimeoutExpired:
        raise ValueError(
            f"{name} took over {WORKBOOK_SECONDS} s to open; save the sheet as CSV"
        ) from None
    if result.returncode == workbook.REFUSED:
        raise ValueError(f"{name}: {result.stdout.decode()}")
    if result.returncode:
        raise ValueError(
            f"{name} is a workbook that is damaged, locked or too large; save the sheet as CSV"
        )
    title, _, text = result.stdout.decode().partition("\n")
    return text, f"a workbook's sheet {title}"


def _from_array(data: bytes, name: str) -> str:
    stream = io.BytesIO(data)
    formats = np.lib.format
    try:
        with warnings.catch_warnings(action="ignore"):
            is_first_version = formats.read_magic(stream) == (1, 0)
            read = (
                formats.read_array_header_1_0 if is_first_version else formats.read_array_header_2_0
            )
            shape, is_by_columns, kind = read(stream)
    except Exception:
        raise ValueError(f"{name} is a damaged .npy file") from None
    if kind.hasobject:
        raise ValueError(f"{name} holds Python objects: it is {_PICKLE}")
    is_records = (
        len(shape) == 1
        and bool(kind.names)
        and all(kind[field].kind in "biufSU" for field in kind.names or ())
    )
    if not (is_records or (len(shape) == 2 and kind.kind in "biuf")):
        raise ValueError(
            f"{name} holds an array of shape {shape} and type {kind}, not rows of numbers"
        )
    if shape[0] > MAX_LINES or shape[-1] > (MAX_LINES if is_records else MAX_COLUMNS):
        raise ValueError(
            f"{name} has more than the limit of {MAX_LINES:,} rows or {MAX_COLUMNS:,} columns"
        )
    if (
        min(shape) < 0
        or not kind.itemsize
        or math.prod(shape) * kind.itemsize > len(data) - stream.tell()
    ):
        raise ValueError(f"{name} is a damaged .npy file")
    table = np.frombuffer(data, kind, math.prod(shape), stream.tell())
    rows = table.reshape(shape, order="F" if is_by_columns else "C")
    # Narrow floats print with the digits that they have; doubles are quicker through Python's.
    is_narrow = kind.kind == "f" and kind.itemsize < 8
    try:
        return csv_text(
            chain(
                [kind.names] if kind.names else [],
                (row if is_narrow else row.tolist() for row in rows),
            ),
            name,
        )
    except (UnicodeError, SystemError):
        raise ValueError(f"{name} is a damaged .npy file") from None

import io

import numpy as np
import openpyxl
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from sim.tables import binary
from sim.tables.roles import Request
from sim.tables.source import read_source
from sim.tables.table import read_table
from tests.helpers.exports import BOOK_FORMS, frames, saved
from tests.helpers.tables import read


@settings(max_examples=9)
@given(frames, st.sampled_from(BOOK_FORMS))
def test_a_workbook_reads_back(frame, form):
    table = read(form(frame))
    assert (table.names, table.points.tolist()) == (list(frame.columns), frame.to_numpy().tolist())


def test_a_workbooks_text_stays_text_and_its_sheet_is_asked_for():
    book = openpyxl.Workbook()
    book.active.append(["Read me"])
    for title in ("First", "Second"):
        sheet = book.create_sheet(title)
        for row in (["note", "f1", "f2"], ["=1+1", -1.5, 2], ["# 3", 2.0, "-1"]):
            sheet.append(row)
        sheet["A2"].data_type = "s"
    data = saved(book.save)
    with pytest.raises(ValueError, match=r"--sheet. The sheets are: Sheet, First, Second"):
        read(data)
    table = read_table(read_source(io.BytesIO(data), "front", sheet="second"), Request())
    assert "".join(table.text_of(np.arange(2))) == 'note,f1,f2\n\'=1+1,-1.5,2\n"# 3",2,-1\n'


def test_workbooks_past_the_limits_are_refused(monkeypatch):
    book = openpyxl.Workbook()
    book.active["A1"] = book.active["XFD1048576"] = 1
    with pytest.raises(ValueError, match="too large"):
        read(saved(book.save))
    monkeypatch.setattr(binary, "MAX_BYTES", 1000)
    with pytest.raises(ValueError, match="unpacked"):
        read(saved(book.save))

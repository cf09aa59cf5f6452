import gzip
import json
import lzma

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from tests.helpers.exports import TEXT_FORMS, frames
from tests.helpers.tables import CLEAN_ROWS, CLEAN_TEXT, lines, read, thinned


@settings(max_examples=400)
@given(frames, st.sampled_from(TEXT_FORMS))
@pytest.mark.slow
def test_a_table_in_any_form_reads_back(frame, form):
    assert read(form(frame)).points.tolist() == frame.to_numpy().tolist()
    assert len(thinned(form(frame), 2)[0]) == 2


@pytest.mark.parametrize("rows", ["{}, {}\n", "{},{}\n"])
def test_a_space_after_each_comma_makes_no_title(rows):
    content = lines("mass, cost\nkg, EUR\n", rows)
    assert (read(content).names, thinned(content)[1]) == (["mass", "cost"], content)


def test_a_field_that_is_too_long_is_named_and_written_back_whole():
    rows = [{"cost": n, "time": 9 - n, "plan": [[n] * 40] * 30} for n in range(4)]
    with pytest.raises(ValueError, match="its field plan has 1,200 values"):
        read(json.dumps(rows))
    _, text = thinned(json.dumps(rows), keep=2, objectives=["cost", "time"])
    assert json.loads(text) == [rows[0], rows[3]]


POINTS = [[0.5, 4.25], [1.5, 3.0], [2.75, -0.00002]]


@given(
    separator=st.sampled_from([",", ", ", ";", "\t", " ", "   "]),
    decimal_comma=st.booleans(),
    quoted=st.booleans(),
    trailing=st.booleans(),
    has_header=st.booleans(),
    title=st.sampled_from([None, "Results", "Run 3 of 10, May, final", "# seed 1", "// x"]),
    between=st.sampled_from([None, "", "# next set", "  "]),
    line_end=st.sampled_from(["\n", "\r\n", "\r", "\r\r\n"]),
    encoding=st.sampled_from(["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "cp1252"]),
    pack=st.sampled_from([bytes, gzip.compress, lzma.compress]),
)
def test_every_form_gives_the_clean_result(
    separator, decimal_comma, quoted, trailing, has_header, title, between, line_end, encoding, pack
):
    def line(cells):
        if decimal_comma and (quoted or "," not in separator):
            cells = [cell.replace(".", ",") for cell in cells]
        return separator.join(f'"{c}"' if quoted else c for c in cells) + separator * trailing

    rows = [line(text.split(",")) for text in CLEAN_TEXT.splitlines()[not has_header :]]
    lines = [title, *rows[:-1], between, rows[-1]]
    table = read(pack(line_end.join(text for text in lines if text is not None).encode(encoding)))
    assert table.points.tolist() == POINTS
    assert table.names == (["coût", "mass"] if has_header else ["column 1", "column 2"])
    assert [row for row in "".join(table.text_of(np.arange(3))).splitlines() if row] == rows
    assert table.sets == (1 if between is None else 2)


@pytest.mark.parametrize(
    ("content", "request_"),
    [
        (CLEAN_ROWS.replace("\n", "\t\n"), {}),
        ("0.5\t\t4.25\n1.5\t3.0\n2.75\t\t\t−2E-5\n", {}),
        ("sep=,\nTitle,\n,\n" + CLEAN_TEXT + ",\n,\n", {}),
        ("Run 3 of 10, May, final\n0,5 4,25\n1,5 3\n2,75 -2E-5\n", {}),
        ("Run 3 of 10, May, final\n" + CLEAN_ROWS, {}),
        ("seed,42\n" + CLEAN_TEXT, {}),
        ("Results, final\n" + CLEAN_TEXT, {}),
        ("a,b\n0.5,4.25\na,b\n1.5,3.0\n2.75,-2E-5", {}),
        (",,\n,a,b\n,0.5,4.25\n,1.5,3.0\n,2.75,-2E-5\n", {}),
        (",0,1\n0,0.5,4.25\n1,1.5,3.0\n2,2.75,-2E-5\n", {}),
        ("0,1\n" + CLEAN_ROWS, {"has_header": True}),
        ("#,a,b\n7,0.5,4.25\n8,1.5,3.0\n9,2.75,-2E-5\n", {"objectives": ["A", "3"]}),
        ("# x a b\n7 0.5 4.25\n8 1.5 3.0\n9 2.75 -2E-5\n", {"objectives": ["a", "b"]}),
        ("7 0.5 4.25\n8 1.5 3.0\n9 2.75 -2E-5\n", {"objectives": ["2-3"]}),
        (
            "# NumberOfVariables=1\n# NumberOfObjectives=2\n7 .5 4.25\n8 1.5 3\n9 2.75 -2E-5\n#\n",
            {},
        ),
        (
            "t\tvalues_0\tvalues_1\nday 3 h\t.5\t4.25\n1 day 4 h\t1.5\t3\n2 d 5 h\t2.75\t-2E-5",
            {},
        ),
    ],
)
def test_other_forms_in_use(content, request_):
    assert read(content, **request_).points.tolist() == POINTS

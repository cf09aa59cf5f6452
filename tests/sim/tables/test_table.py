import gzip
import io

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from tests.helpers.tables import CLEAN_ROWS, CLEAN_TEXT, read


@pytest.mark.parametrize("points", [9, 100])
def test_points_that_stand_in_columns_are_refused(points):
    rows = [[n / 7 for n in range(points)], [1 / (n + 2) for n in range(points)]]
    text = "\n".join(",".join(map(str, row)) for row in rows)
    with pytest.raises(ValueError, match="seem to stand in columns"):
        read(text)
    assert read(text, objectives=["1", "2"]).points.shape == (2, 2)


def test_numbers_behind_labels_are_refused_with_that_cause():
    with pytest.raises(ValueError, match="behind labels, such as 'Cost:' and 'Genes:'"):
        read("Results\nCost: [1.5, 9.0]\nGenes: [0.1, 0.3]\n\nCost: [2.0, 4.5]\nGenes: [0.7, 0.2]")


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("Best\n#1: cost = 2, time = 9\n#2: cost = 3, time = 8", "such as 'cost =' and 'time ='"),
        ("#1 2.5 9\n#2 3.5 8", "lines that begin with #"),
    ],
)
def test_so_are_numbers_in_comments(text, cause):
    with pytest.raises(ValueError, match=cause):
        read(text)


@pytest.mark.parametrize("form", ["csv", "printed", "npy"])
def test_points_in_more_columns_than_the_limit_get_the_same_cause(form):
    rows = np.random.default_rng(1).random((3, 1500))
    file = io.BytesIO()
    if form == "printed":
        file.write(str(rows.tolist()).encode())
    elif form == "npy":
        np.save(file, rows)
    else:
        np.savetxt(file, rows, delimiter=",")
    with pytest.raises(ValueError, match="stand in columns: it has 3 rows of 1,500"):
        read(file.getvalue())


def test_optuna_with_failed_trials_and_cells_across_lines():
    header, good = ",number,Values_loss,values_time,note\n", '1,1,0.5,2,"a\n# b\n\n""c"""\n'
    table = read(f"{header}0,0,,,failed\n{good}2,2,NaN,1,\n3,3,-inf,1,\n4,4,#N/A,1,\n5,5,0,3,\n")
    assert table.points.tolist() == [[0.5, 2], [0, 3]]
    assert list(table.skipped_lines) == [2, 7, 8, 9]
    assert "".join(table.text_of(np.array([0]))) == header + good


@pytest.mark.parametrize(
    ("content", "request_", "first"),
    [
        ("1.234,5;2\n3;4\n", {}, 1234.5),
        ("1,234;2\n3;4\n", {}, 1.234),
        ("1.234;200\n3;400\n", {}, 1.234),
        ("1.400;1\n900;2\n", {"decimal": "comma"}, 1400),
        ("1 234,5\t2 000\n3\t4\n", {}, 1234.5),
        ('"1,234",2.5\n3,4\n', {}, 1234),
        ("1,234\t2\n3\t4\n", {"decimal": "point"}, 1234),
        ("0,1\n0.5,0.5\n1,0\n", {}, 0),
    ],
)
def test_decimal_marks_and_grouping(content, request_, first):
    assert read(content, **request_).points[0, 0] == first


@pytest.mark.parametrize(
    ("content", "request_", "cause"),
    [
        (CLEAN_TEXT + "1,oops\n", {}, "line 5: 'oops' in mass is not a number"),
        ("oops,1\n" + CLEAN_ROWS, {}, "line 1: 'oops'"),
        ("a,b\nx,1\n" + CLEAN_ROWS, {}, "line 2: 'x'"),
        (CLEAN_TEXT + "1_0,1\n", {}, "line 5"),
        (CLEAN_TEXT + "1e305,1\n", {}, "larger than the limit"),
        (CLEAN_TEXT + "1\n", {}, "line 5 is ragged"),
        (CLEAN_TEXT + "1,2,3\n", {}, "line 5 is ragged"),
        ("1,2,3\n" + CLEAN_ROWS, {}, "line 1 is ragged"),
        (CLEAN_TEXT + '1,"2\n3,4\n', {}, "line 5: a quotation mark"),
        ("0,5;1,5\n0.5;1\n", {}, "line 2.*decimal comma"),
        ("1,234\t2\n3\t4\n", {}, "--decimal"),
        ("a;b\n900;2\n1.400;1\n", {}, "line 3: the point in '1.400'.*--decimal"),
        ("0,1\n" + CLEAN_ROWS, {}, "--no-header"),
        ("mass,a,b\n3 kg,1,2\n4 kg,2,1\n", {}, "--objectives.*1 mass, 2 a, 3 b"),
        ("steps,a,b\n1,1,2\n2,2,1\n", {}, "--objectives"),
        (CLEAN_TEXT, {"objectives": ["mass", "time"]}, "no column 'time'"),
        (CLEAN_TEXT, {"objectives": ["mass", "2"]}, "twice"),
        (CLEAN_TEXT, {"objectives": ["mass"]}, "not 1"),
        ("a,a,b\n1,2,3\n", {"objectives": ["a", "b"]}, "several columns"),
        ("a,b,c\n1,2,3\n", {"objectives": ["a", "b"], "maximise": ["c"]}, "not an objective"),
        ("a,b\nnan,1\n", {}, "every one of its 1 rows"),
        ("", {}, "no row"),
        ("sep=;\n", {}, "no row"),
        ("1\n2\n", {}, "no row"),
        pytest.param("1," * 1001 + "\n", {}, "1,000 columns", id="columns"),
        pytest.param("1" * 1_000_001, {}, "longer than", id="long line"),
        pytest.param("\n" * 2_000_001, {}, "2,000,000 lines", id="lines"),
        (b"PK\x03\x04sheet", {}, "damaged workbook"),
        (b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR", {}, "not a text file"),
        pytest.param(gzip.compress(CLEAN_TEXT.encode())[:-9], {}, "cannot be unpacked", id="cut"),
    ],
)
def test_what_is_wrong_or_unclear_is_named(content, request_, cause):
    with pytest.raises(ValueError, match=cause):
        read(content, **request_)


pieces = [*'01,;\t \n\r"#.a-', "nan", "0.5", "sep=;\n", "values_", "1,2\n", "1 2\n"]


@given(st.lists(st.sampled_from(pieces)).map("".join), st.sampled_from([None, True, False]))
def test_any_text_is_read_or_refused_by_name(text, has_header):
    try:
        table = read(text, has_header=has_header)
    except ValueError as error:
        assert str(error).startswith("front")
    else:
        assert np.isfinite(table.points).all()

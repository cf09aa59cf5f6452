import gzip
import lzma

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import sim
from sim.tables import source as source_module
from sim.tables import table as table_module
from sim.tables.thinning import Thinning
from sim.variants import CROWDING_RULES, RULES
from tests.sim.tables import read

POINTS = [[0.5, 4.25], [1.5, 3.0], [2.75, -0.00002]]
ROWS = "0.5,4.25\n1.5,3.0\n2.75,-2E-5\n"
CLEAN = "coût,mass\n" + ROWS


def thinned(points, keep, rule="current", maximised=(False, False)):
    thinning = Thinning(np.array(points, float), maximised, seed=1)
    return thinning.kept_rows(keep, thinning.trace(keep, rule)).tolist()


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

    rows = [line(text.split(",")) for text in CLEAN.splitlines()[not has_header :]]
    lines = [title, *rows[:-1], between, rows[-1]]
    table = read(pack(line_end.join(text for text in lines if text is not None).encode(encoding)))
    assert table.points.tolist() == POINTS
    assert table.names == (["coût", "mass"] if has_header else ["column 1", "column 2"])
    assert [row for row in "".join(table.text_of(np.arange(3))).splitlines() if row] == rows
    assert table.sets == (1 if between is None else 2)


@pytest.mark.parametrize(
    ("content", "request_"),
    [
        (ROWS.replace("\n", "\t\n"), {}),
        ("0.5\t\t4.25\n1.5\t3.0\n2.75\t\t\t−2E-5\n", {}),
        ("sep=,\nTitle,\n,\n" + CLEAN + ",\n,\n", {}),
        ("Run 3 of 10, May, final\n0,5 4,25\n1,5 3\n2,75 -2E-5\n", {}),
        ("Run 3 of 10, May, final\n" + ROWS, {}),
        ("seed,42\n" + CLEAN, {}),
        ("Results, final\n" + CLEAN, {}),
        ("a,b\n0.5,4.25\na,b\n1.5,3.0\n2.75,-2E-5", {}),
        (",,\n,a,b\n,0.5,4.25\n,1.5,3.0\n,2.75,-2E-5\n", {}),
        (",0,1\n0,0.5,4.25\n1,1.5,3.0\n2,2.75,-2E-5\n", {}),
        ("0,1\n" + ROWS, {"has_header": True}),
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
        (CLEAN + "1,oops\n", {}, "line 5: 'oops' in mass is not a number"),
        ("oops,1\n" + ROWS, {}, "line 1: 'oops'"),
        ("a,b\nx,1\n" + ROWS, {}, "line 2: 'x'"),
        (CLEAN + "1_0,1\n", {}, "line 5"),
        (CLEAN + "1e305,1\n", {}, "larger than the limit"),
        (CLEAN + "1\n", {}, "line 5 is ragged"),
        (CLEAN + "1,2,3\n", {}, "line 5 is ragged"),
        ("1,2,3\n" + ROWS, {}, "line 1 is ragged"),
        (CLEAN + '1,"2\n3,4\n', {}, "line 5: a quotation mark"),
        ("0,5;1,5\n0.5;1\n", {}, "line 2.*decimal comma"),
        ("1,234\t2\n3\t4\n", {}, "--decimal"),
        ("a;b\n900;2\n1.400;1\n", {}, "line 3: the point in '1.400'.*--decimal"),
        ("0,1\n" + ROWS, {}, "--no-header"),
        ("mass,a,b\n3 kg,1,2\n4 kg,2,1\n", {}, "--objectives.*1 mass, 2 a, 3 b"),
        ("steps,a,b\n1,1,2\n2,2,1\n", {}, "--objectives"),
        (CLEAN, {"objectives": ["mass", "time"]}, "no column 'time'"),
        (CLEAN, {"objectives": ["mass", "2"]}, "twice"),
        (CLEAN, {"objectives": ["mass"]}, "not 1"),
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
        pytest.param(gzip.compress(CLEAN.encode())[:-9], {}, "cannot be unpacked", id="cut"),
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


def test_limits_on_unpacked_size_and_rows(monkeypatch):
    monkeypatch.setattr(source_module, "MAX_BYTES", 1000)
    monkeypatch.setattr(table_module, "MAX_ROWS_OF_MANY_OBJECTIVES", 10)
    with pytest.raises(ValueError, match="unpacked"):
        read(gzip.compress(b"1,2\n" * 251))
    assert len(read("1,2,3\n" * 10).points) == 10
    with pytest.raises(ValueError, match="limit is 10 rows"):
        read("1,2,3\n" * 11)


def test_copies_go_first():
    points = [(0, 4), (0, 4), (2, 2), (4, 0), (4, 0)]
    assert thinned(points, 3) == [0, 2, 3]
    assert thinned(points, 4) == [0, 1, 2, 3]
    assert thinned(points, 9) == [0, 1, 2, 3, 4]
    assert thinned([(5, 5), (5, 5), (0.0, 1), (-0.0, 1)], 3) == [0, 2, 3]


@given(
    st.lists(st.tuples(st.integers(0, 20), st.integers(0, 20)), min_size=1, unique=True),
    st.integers(1, 12),
    st.sampled_from(CROWDING_RULES),
)
def test_thinning_is_the_selection_and_ignores_a_constant_objective(points, keep, rule):
    expected = sim.select(points, keep, rule, maximise=[False, True]).tolist()
    assert thinned(points, keep, rule, (False, True)) == expected
    assert thinned([(a, 7, b) for a, b in points], keep, rule, (False, False, True)) == expected


@pytest.mark.parametrize("sign", [1, -1])
def test_measures(sign):
    points = sign * np.array([(0, 7, 10), (3, 7, 6), (10, 7, 0), (10, 7, 10)], float)
    thinning = Thinning(points, [sign < 0] * 3, seed=1)
    trace = thinning.trace(2, "current")
    assert thinning.reference[[0, 2]].tolist() == [11 * sign] * 2
    volumes = [thinning.hypervolume(trace, removals).value for removals in (0, 2)]
    assert volumes == [3 + 35 + 11, 21]
    assert thinning.largest_gap(trace, 0) == pytest.approx(np.hypot(0.7, 0.6))
    assert thinning.largest_gap(trace, 2) == pytest.approx(np.sqrt(2))


def test_dominated_rows_do_not_move_the_reference_point():
    for extra in ([], [(1e10, 1e10)]):
        thinning = Thinning(np.array([(0, 10), (4, 4), (10, 0), *extra], float), [False] * 2, 1)
        assert thinning.reference.tolist() == [11, 11]


@given(
    st.integers(2, 4).flatmap(lambda m: st.lists(st.tuples(*[st.integers(0, 9)] * m), min_size=1)),
    st.integers(0, 3),
    st.sampled_from(RULES[:3]),
    st.booleans(),
)
def test_each_objectives_best_row_stays_and_the_farthest_row_is_measured(
    points, extra, rule, is_maximised
):
    table, sign = np.array(points, float), -1 if is_maximised else 1
    thinning = Thinning(table, [is_maximised] * table.shape[1], seed=1)
    trace = thinning.trace(keep := table.shape[1] + extra, rule)
    kept = thinning.kept_rows(keep, trace)
    assert len(kept) == min(keep, len(table))
    assert np.array_equal((sign * table[kept]).min(axis=0), (sign * table).min(axis=0))
    front = table[thinning.row_ranks == 0]
    ranges = np.maximum(np.ptp(front, axis=0), 1)
    stayed = table[[row for row in kept if thinning.row_ranks[row] == 0]]
    farthest = max(min(np.linalg.norm((row - other) / ranges) for other in stayed) for row in front)
    assert thinning.farthest_row(trace) == pytest.approx(farthest, abs=1e-7)

"""Tables that look as if they could be read, and would give a wrong answer."""

import io
import json
from contextlib import nullcontext

import numpy as np
import pytest

from sim.tables.sums import weighted_sum_among
from tests.sim.tables import read, thinned

PLANS = "plan,cost,delay\na,1,9\nb,2,6\nc,4,4\n"


@pytest.mark.parametrize(
    ("ending", "rows", "line"),
    [
        ("Total,7,19", 3, 5),
        ("SUMME:,7.01,19\n\n", 3, 5),
        ("d,9,1\n,16,20", 4, 6),
        ("d,7,19", 4, None),
        ("Total,8,19", 4, None),
    ],
)
def test_a_last_row_that_sums_the_others_is_left_out(ending, rows, line):
    table = read(PLANS + ending)
    assert (len(table.points), len(table.places), table.line_of_total) == (rows, rows, line)


@pytest.mark.parametrize(("column", "feasible"), [(":floor", [0, 2]), ("", [0])])
def test_a_trial_without_a_named_constraint_is_feasible(column, feasible):
    head = f"number,values_0,values_1,system_attrs_constraints{column},state\n"
    table = read(f"{head}0,1,3,-1,COMPLETE\n1,2,2,1,COMPLETE\n2,3,1,,COMPLETE\n")
    assert (table.violations == 0).nonzero()[0].tolist() == feasible


def test_a_few_dominated_rows_are_asked_about_if_the_file_calls_them_one_front():
    rows = [f"{n},{n * n},{n // 2 + 1}" for n in range(3, 9)]
    with pytest.raises(ValueError, match="which objectives are maximised"):
        thinned("\n".join(["price,reach,masts,rank", *(f"{row},0" for row in rows)]))
    assert len(thinned("\n".join(["price,reach,masts", *rows]))[0]) == 3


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


def test_a_field_that_is_too_long_is_named_and_written_back_whole():
    rows = [{"cost": n, "time": 9 - n, "plan": [[n] * 40] * 30} for n in range(4)]
    with pytest.raises(ValueError, match="its field plan has 1,200 values"):
        read(json.dumps(rows))
    _, text = thinned(json.dumps(rows), keep=2, objectives=["cost", "time"])
    assert json.loads(text) == [rows[0], rows[3]]


@pytest.mark.parametrize(
    ("name", "sign", "is_asked"),
    [("Speed-up", 1, True), ("val_acc", 1, True), ("profit", -1, False), ("yield_loss", 1, False)],
)
def test_among_dominated_rows_a_name_for_a_gain_is_asked_about(name, sign, is_asked):
    rows = np.random.default_rng(2).random((30, 2)) * [sign, 1]
    text = f"{name},size\n" + "\n".join(f"{gain},{size}" for gain, size in rows)
    question = pytest.raises(ValueError, match=f"a larger {name} would be better")
    with question if is_asked else nullcontext():
        assert len(thinned(text)[0]) == 3
    assert len(thinned(text, maximise=["none"])[0]) == 3


@pytest.mark.parametrize("seed", range(30))
def test_a_weighted_sum_is_found_and_no_front_is_taken_for_one(seed):
    rng = np.random.default_rng(seed)
    columns, decimals = rng.integers(3, 6), rng.integers(3, 12)
    flat = rng.dirichlet(np.ones(columns), rng.integers(10, 60))
    curved = flat / np.linalg.norm(flat, axis=1, keepdims=True)
    for front in (flat, curved, flat**2, rng.integers(0, 6, flat.shape).astype(float)):
        assert weighted_sum_among(front.round(decimals)) is None
    parts = curved[:, 1:] * 10.0 ** rng.integers(0, 4, columns - 1)
    total = parts @ (rng.uniform(0.3, 1, columns - 1) / parts.max(axis=0)) + rng.integers(2)
    found = weighted_sum_among(np.column_stack([parts, total]).round(decimals))
    assert found == (columns - 1, list(range(columns - 1)))


def test_a_weighted_sum_is_asked_about_unless_the_objectives_are_named():
    rows = [f"{n},{(12 - n) ** 2},{0.7 * n + 0.3 * (12 - n) ** 2:.1f}" for n in range(12)]
    with pytest.raises(ValueError, match="score is a weighted sum of cost and time"):
        thinned("\n".join(["cost,time,score", *rows]))
    assert len(thinned("\n".join(["cost,time,score", *rows]), objectives=["1-3"])[0][0]) == 3

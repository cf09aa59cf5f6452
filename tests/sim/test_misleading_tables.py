"""Tables that look as if they could be read, and would give a wrong answer."""

import pytest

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

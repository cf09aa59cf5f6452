import pytest

from tests.helpers.tables import read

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

from contextlib import nullcontext

import numpy as np
import pytest

from tests.helpers.tables import csv_of, remarks_on, thinned


@pytest.mark.parametrize("size", [40, 5000])
@pytest.mark.parametrize("signs", [(-1, 1), (1, -1, 1), (1, 1, 1, -1), (-1, 1, -1, 1)])
def test_a_front_with_a_turned_direction_is_asked_about(signs, size):
    shares = np.random.default_rng(1).dirichlet(np.ones(len(signs)), size)
    names = list("abcd"[: len(signs)])
    content = csv_of(shares * signs, ",".join(names))
    turned = [name for name, sign in zip(names, signs, strict=True) if sign < 0]
    try:
        said = remarks_on(content)
    except ValueError as error:
        said = str(error)
        assert "which objectives are maximised?" in said
    else:
        assert len(signs) == 4
    assert " and ".join(turned) in said.partition("none would be if")[2]
    assert "0 dominated" in remarks_on(content, maximise=turned)
    assert "would be" not in remarks_on(content, maximise=["none"])


@pytest.mark.parametrize("objectives", [2, 3, 5])
def test_a_log_of_all_trials_raises_no_doubt(objectives):
    for seed in range(20):
        points = np.random.default_rng(seed).random((60, objectives))
        assert "would be" not in remarks_on(csv_of(points, ",".join("abcde"[:objectives])))


def test_a_few_rows_in_a_line_get_a_remark_and_no_question():
    assert "check the directions: 2 of 3" in remarks_on("a,b\n1,1\n2,2\n3,3\n")


def test_directions_that_the_file_leaves_open_are_named():
    assert "no direction for cost;" in remarks_on("gain (maximise),cost\n1,1\n2,2\n")


def test_a_few_dominated_rows_are_asked_about_if_the_file_calls_them_one_front():
    rows = [f"{n},{n * n},{n // 2 + 1}" for n in range(3, 9)]
    with pytest.raises(ValueError, match="which objectives are maximised"):
        thinned("\n".join(["price,reach,masts,rank", *(f"{row},0" for row in rows)]))
    assert len(thinned("\n".join(["price,reach,masts", *rows]))[0]) == 3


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

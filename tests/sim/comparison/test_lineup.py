import random
import shlex
from contextlib import suppress

import pytest

from sim.checks import SettingError
from sim.comparison.lineup import parse_lane, with_changes
from sim.comparison.presets import PRESETS
from sim.problems import PROBLEMS
from sim.reports.names import lane_titles
from tests.helpers.driving import lanes_from
from tests.helpers.lanes import command_line, lane_with
from tui.options.commands import options_in

PARTS = [
    "mating=random",
    "mating=fair",
    "mating=tournament",
    "mutation=heavy-tailed",
    "mutation=heavy-tailed,mutation_beta=2",
    "crossover=uniform",
    "crossover=one-point,crossover_probability=0.5",
]


def betas(lanes):
    return [lane.algorithm.value("mutation_beta") for lane in lanes]


def test_what_tunes_an_operator_goes_to_the_lanes_that_have_it():
    lanes = lanes_from("classic,mutation=heavy-tailed", "current", mutation_beta=2.0)
    assert betas(lanes) == [2, None]
    assert betas(with_changes(lanes, mutation_beta=3.0)) == [3, None]
    assert lane_titles(lanes) == ["Classic heavy-tailed", "Current-CD one-bit"]
    with pytest.raises(SettingError, match="does not apply without heavy-tailed"):
        lanes_from("classic", "current", mutation_beta=2.0)
    with pytest.raises(SettingError, match="does not apply without heavy-tailed"):
        lanes_from("classic,mutation=heavy-tailed", "current,mutation_beta=2")


def test_any_lanes_come_back_from_their_command():
    chance = random.Random(1)
    tried = 0
    for _ in range(200):
        variants = chance.choices(["classic", "steady", "nsga3"], k=chance.randint(1, 3))
        texts = [",".join([each, *chance.sample(PARTS, chance.randint(0, 2))]) for each in variants]
        lanes = None
        # Some parts contradict each other, or do not apply to real variables.
        with suppress(ValueError):
            lanes = lanes_from(*texts, problem=chance.choice(["lotz", "lotz", "dtlz2"]))
        if lanes:
            _, *words = shlex.split(command_line(lanes, 0, None))
            assert options_in(words).scene().lanes == lanes, words
            tried += 1
    assert tried > 80


@pytest.mark.parametrize("problem", PROBLEMS)
def test_lanes_differ_on_another_problem_as_they_did(problem):
    usual = lane_with(problem=problem).population
    sizes = with_changes(PRESETS["larger-n"].lineup(seed=1), problem=problem)
    assert [lane.population for lane in sizes] == [usual, 2 * usual, 3 * usual, usual]
    matings = with_changes(PRESETS["mating"].lineup(seed=1), problem=problem)
    assert [lane.algorithm.mating for lane in matings] == ["fair", "tournament"] * 2


def test_a_default_becomes_the_other_problems_and_offspring_grow_with_n():
    shared = lane_with(problem="zdt1", seed=1)
    texts = ["classic", "classic,mutation-probability=0.5", "classic,offspring=50"]
    lanes = tuple(parse_lane(text, shared) for text in texts)
    rates = [lane.request()["mutation_probability"] for lane in with_changes(lanes, problem="zdt4")]
    assert rates == [0.1, 0.5, 0.1]
    assert [lane.offspring for lane in with_changes(lanes, problem="oneminmax")] == [26, 26, 13]


def test_a_change_of_the_offspring_leaves_lanes_with_another_number_alone():
    texts = ["classic", "current,offspring=5", "steady", "current"]
    lanes = tuple(parse_lane(text, lane_with(seed=1)) for text in texts)
    assert [lane.offspring for lane in with_changes(lanes, offspring=10)] == [10, 5, 1, 10]

import random
import shlex
from contextlib import suppress

import pytest

from sim.checks import SettingError
from sim.comparison.lineup import with_changes
from sim.reports.names import lane_titles
from tests.lanes import command_line
from tests.tui.driving import lanes_from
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

"""How often the headline names the wrong lane, and how soon the right one."""

from pathlib import Path

import sim
from sim.comparison.comparison import Comparison
from tests.helpers.lanes import lanes_of
from tests.helpers.user_files import BEAM

SEEDS = 50


def named_in_each_generation(settings, generations):
    comparison, named = Comparison(lanes_of(settings)), []
    for generation in range(generations + 1):
        for _ in comparison.seek(generation * settings.population):
            pass
        claim = comparison.standing([lane.measures() for lane in comparison.lanes])
        # The headline names the smaller of the two groups.
        places = claim.against if claim and len(claim.against) <= len(claim.who) else ()
        named.append([comparison.lineup[place].variant.name for place in places])
    return named


def main():
    for problem in ("zdt1", "zdt3", "zdt6", BEAM):
        runs = [
            named_in_each_generation(sim.Settings(problem=problem, seed=seed), 500)
            for seed in range(SEEDS)
        ]
        wrong = sum(any(set(names) - {"classic"} for names in run) for run in runs)
        right = sum(run[300] == ["classic"] for run in runs)
        print(
            f"{Path(problem).name}: of {SEEDS} seeds, {wrong} ever blame a cure, "
            f"and {right} name Classic in generation 300"
        )

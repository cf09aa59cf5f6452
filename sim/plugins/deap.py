"""For DEAP: `toolbox.register("select", select)`."""

import random
from collections.abc import Sequence
from typing import Any

import numpy as np

from sim.plugins.survivors import survivors


def select(individuals: Sequence[Any], k: int) -> list[Any]:
    """In place of `tools.selNSGA2`. It sets `fitness.crowding_dist`, as `selTournamentDCD` needs.

    Like DEAP's own operators it draws from `random`. Individuals that violate the constraints of a
    `ConstrainedFitness` come last, by the number that they violate.
    """
    if not individuals:
        return []
    fitnesses = [individual.fitness for individual in individuals]
    violated = [getattr(fitness, "constraint_violation", None) for fitness in fitnesses]
    violations = np.array(
        [0 if flags is None else np.maximum(flags, 0).sum() for flags in violated], float
    )
    costs = np.zeros((len(fitnesses), len(fitnesses[0].weights)))
    for row, fitness in enumerate(fitnesses):
        if fitness.valid:
            costs[row] = np.negative(fitness.wvalues)
        elif not violations[row]:
            raise ValueError(f"individual {row} has not been evaluated")
    rows, _, distances = survivors(costs, violations, k, random.getrandbits(63))
    for row, distance in zip(rows.tolist(), distances.tolist(), strict=True):
        # DEAP averages over the objectives.
        fitnesses[row].crowding_dist = distance / costs.shape[1]
    return [individuals[row] for row in rows.tolist()]

"""For pymoo: `NSGA2(survival=Survival())`."""

from typing import Any

import numpy as np
from pymoo.core import survival

from sim.plugins.survivors import survivors


class Survival(survival.Survival):  # type: ignore[misc]
    """Non-dominated sorting, and then removal by the current crowding distance."""

    def __init__(self) -> None:
        # Infeasible survivors need a rank too, which pymoo's own filter would not give them.
        super().__init__(filter_infeasible=False)

    def _do(
        self,
        problem: Any,
        pop: Any,
        *args: Any,
        n_survive: int | None = None,
        random_state: np.random.Generator | None = None,
        **kwargs: Any,
    ) -> Any:
        seed = int((random_state or np.random.default_rng()).integers(2**63))
        violations = pop.get("CV")[:, 0] if problem.has_constraints() else None
        keep = len(pop) if n_survive is None else n_survive
        rows, ranks, distances = survivors(pop.get("F").astype(float), violations, keep, seed)
        kept = pop[rows]
        kept.set("rank", ranks, "crowding", distances)
        return kept

"""Where the offspring of a run's pool come from."""

from dataclasses import dataclass
from typing import NamedTuple

from sim.arrays import Integers, Numbers
from sim.selection.rule import Merits


class Pick(NamedTuple):
    """The choice of one parent, as rows of the pool."""

    parent: int
    # Whom it beat, if there was a tournament. That can be itself, if it was drawn twice.
    loser: int | None


@dataclass(frozen=True, eq=False)
class Births:
    mating: str
    # The winner and the loser of each choice. Child k starts as a copy of the k-th winner.
    picks: Integers
    # With crossover, children come in twos: each is crossed with the other's parent.
    has_crossover: bool
    # Of the parents, among themselves.
    ranks: Integers
    merits: Merits | None
    # Of the whole pool, with bits packed. None if they are too large to keep.
    genomes: Numbers | None
    # With crossover on bits: each offspring's genome before its mutation.
    unmutated: Numbers | None = None

    def picks_of(self, row: int) -> list[Pick]:
        """Return an offspring's parent, and with crossover then its mate."""
        child = row - len(self.ranks)
        places = [child]
        if self.has_crossover:
            places.append(child + 1 if child % 2 == 0 else child - 1)
        is_contested = self.mating == "tournament"
        return [
            Pick(winner, loser if is_contested else None)
            for winner, loser in self.picks[places].tolist()
        ]

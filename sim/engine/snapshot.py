"""Immutable pictures of a run, which is all that the screen gets to see of it."""

from dataclasses import dataclass, fields

import numpy as np

from sim.arrays import Flags, Floats, Integers, Words
from sim.engine.guarantee import Guarantee
from sim.settings import Settings

# Of long genomes a snapshot holds only the start, so that taking one stays cheap.
HEAD_WORDS = 4


def unpack_bits(words: Words, bits: int) -> Flags:
    as_bytes = np.ascontiguousarray(words, "<u8").view(np.uint8)
    count = min(bits, 64 * words.shape[-1])
    return np.unpackbits(as_bytes, axis=-1, count=count, bitorder="little").view(np.bool_)


@dataclass(frozen=True)
class Measures:
    """The quality of one run's population at one moment."""

    settings: Settings
    generation: int
    evaluations: int
    mei: int
    mei_range: tuple[int, int]
    median_mei: int | None
    gap: tuple[int, int] | None
    epsilon: float
    hypervolume: int
    off_front: int
    extremes_found_at: int | None
    guarantee: Guarantee


@dataclass(frozen=True, eq=False)
class Population:
    """Every individual, oldest first, with up-to-date crowding distances."""

    f1: Integers
    f2: Integers
    ranks: Integers
    distances: Floats
    is_new: Flags
    genome_heads: Words

    def __post_init__(self) -> None:
        for column in fields(self):
            getattr(self, column.name).flags.writeable = False

"""The memory of one run. The kernel works in it and allocates nothing.

A *member* is an individual; its number is also its genome's row. A *point* is a distinct pair
of objective values, and lists its members from oldest to youngest. A *front* lists its points
by rising f1, between two sentinel points. A *seat* is a place in the population.
"""

from typing import NamedTuple

import numpy as np

from sim.arrays import Floats, Integers, Records, Words

NONE = 2**31 - 1
NOT_YET = -1
# Keys are integers, and these two lie above them all.
INFINITE = 1 << 62
NOT_IN_LAST_FRONT = INFINITE + 1

ONEMINMAX, LOTZ = range(2)
FAIR, RANDOM, TOURNAMENT = range(3)
ONE_BIT, BIT_WISE = range(2)
CLASSIC, CURRENT, SPEA2, SMS_EMOA = range(4)

QUEUE_BUCKETS = 124
MAX_DIGIT_BITS = 13
# In one steady-state iteration; a key can change twice.
MOST_CHANGED_KEYS = 16


def _record(wide: str = "", narrow: str = "", links: str = "") -> np.dtype[np.void]:
    # Links are unsigned, which spares every use Numba's check for a negative index.
    fields = [(name, "i8") for name in wide.split()] + [(name, "i4") for name in narrow.split()]
    return np.dtype(fields + [(name, "u4") for name in links.split()], align=True)


RULES = _record("bits population offspring problem mating mutation rule bound")
# Times count the offspring made so far; NOT_YET marks a milestone still ahead.
CLOCK = _record("now mei low high extremes_at bound_at above_bound worst_mei worst_at")
FRONTS = _record(
    "count first_point unused_point freed_point weight1 weight2 changed_count tree_is_keyed"
)
MEMBER = _record("key birth", "f1 f2 removed", "point older younger seat queued_after")
POINT = _record("", "f1 f2 copies", "left right oldest youngest rank")
TREE_NODE = _record("key ties")


class Scratch(NamedTuple):
    """Working space, of no meaning between two calls."""

    order: Integers
    spare: Integers
    counts: Integers
    tied: Integers
    changed: Integers
    buckets: Integers
    # SPEA2's two numbers for each point.
    fitness: Integers


class State(NamedTuple):
    rules: Records
    clock: Records
    random: Words
    flip_count_cdf: Floats
    genomes: Words
    members: Records
    # The first N members here are the population; the others are offspring, or free.
    seats: Integers
    fronts: Records
    front_sizes: Integers
    points: Records
    # Steady-state only: the smallest keys of the last front, and how many gaps have each width.
    tree: Records
    gap_counts: Integers
    # How many selections since both extremes ended with each MEI.
    mei_tally: Integers
    # The members that the latest selection removed, in order.
    removals: Integers
    scratch: Scratch


def _own_cache_line(length: int, dtype: np.dtype[np.void] | type[np.uint64]) -> Records:
    # Small, much-written arrays of runs in different threads must not be neighbours.
    padding = 128 // np.dtype(dtype).itemsize + 1
    return np.zeros(length + 2 * padding, dtype)[padding : padding + length]


def allocate(bits: int, population: int, offspring: int, words: int) -> State:
    """A blank state for OneMinMax with `words` 64-bit words a genome."""
    pool = population + offspring
    # A chain of dominated points loses at least 1 of f1 + f2 at each step.
    most_fronts = min(pool, bits + 1) + 1
    leaves = 1 << (population - 1).bit_length() if offspring == 1 else 0
    state = State(
        rules=np.zeros(1, RULES),
        clock=_own_cache_line(1, CLOCK),
        random=_own_cache_line(4, np.uint64),
        flip_count_cdf=_flip_count_cdf(bits),
        genomes=np.zeros((pool, words), np.uint64),
        members=np.zeros(pool, MEMBER),
        seats=np.arange(pool, dtype=np.uint32),
        fronts=_own_cache_line(1, FRONTS),
        front_sizes=np.zeros(most_fronts, np.int32),
        points=np.zeros(2 * most_fronts + pool, POINT),
        tree=np.zeros(2 * leaves, TREE_NODE),
        gap_counts=np.zeros(bits + 1, np.int32),
        mei_tally=np.zeros(bits + 1, np.int64),
        removals=np.zeros(pool, np.uint32),
        scratch=Scratch(
            order=np.zeros(pool + MOST_CHANGED_KEYS, np.int64),
            spare=np.zeros(pool, np.int64),
            counts=np.zeros(1 << MAX_DIGIT_BITS, np.uint32),
            tied=np.zeros(pool + MOST_CHANGED_KEYS, np.uint32),
            changed=np.zeros(pool + MOST_CHANGED_KEYS, np.uint32),
            buckets=np.zeros(QUEUE_BUCKETS, np.uint32),
            fitness=np.zeros((2 * most_fronts + pool, 2), np.int64),
        ),
    )
    state.rules[["bits", "population", "offspring"]] = (bits, population, offspring)
    state.fronts["first_point"] = 2 * most_fronts
    return state


def reset_clock(state: State) -> None:
    state.clock[:] = 0
    state.clock[["extremes_at", "bound_at", "worst_at"]] = (NOT_YET, NOT_YET, NOT_YET)
    state.mei_tally[:] = 0


def _flip_count_cdf(bits: int) -> Floats:
    """Binomial(n, 1/n), cumulated. More than 24 flips are rarer than a double can express."""
    chances = [(1 - 1 / bits) ** bits]
    for flips in range(1, min(bits, 24) + 1):
        chances.append(chances[-1] * (bits - flips + 1) / (flips * (bits - 1)))
    cdf = np.cumsum(chances)
    cdf[-1] = 1.0
    return cdf

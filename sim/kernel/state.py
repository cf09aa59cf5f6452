"""The memory of one run. The kernel works in it and allocates nothing.

A *member* is an individual; its number is also its genome's row. A *point* is a distinct pair
of objective values, and lists its members from oldest to youngest. A *front* lists its points
by rising f1, between two sentinel points. A *slot* is a place in the population.
"""

import math
from collections import namedtuple
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np
from numpy.typing import DTypeLike

from sim.arrays import Flags, Floats, Integers, Records, Words

NONE = 2**31 - 1
NOT_YET = -1
# Keys are integers, and these two lie above them all.
INFINITE = 1 << 62
NOT_IN_LAST_FRONT = INFINITE + 1

ONEMINMAX, LOTZ, LARGE_FRONT, ZDT1, ZDT2, ZDT3, ZDT4, ZDT6, EXTERNAL, OJZJ = range(10)
FAIR, RANDOM, TOURNAMENT = range(3)
# A mutation flips one bit, or as many as it draws from `flip_count_cdf`.
ONE_BIT, DRAWN_COUNT = range(2)
UNIFORM, ONE_POINT = range(2)
CLASSIC, CURRENT, SPEA2, SMS_EMOA = range(4)
WINNER, LOSER = range(2)

FIRST_ON_LINE = 2
BRANCHES = 8
BLOCK_SLOTS = 64
QUEUE_BUCKETS = 124
MAX_DIGIT_BITS = 13
# That one newcomer can change.
MOST_CHANGED_KEYS = 16


# A sort entry is the sort key above the member's number.
MEMBER_BITS = 20
# Squares of differences must not overflow.
LARGEST_OBJECTIVE = 1e150


def _record(
    wide: str = "", narrow: str = "", links: str = "", reals: str = ""
) -> np.dtype[np.void]:
    kinds = (reals, "f8"), (wide, "i8"), (narrow, "i4"), (links, "u4")
    return np.dtype([(name, kind) for names, kind in kinds for name in names.split()], align=True)


class Layout(NamedTuple):
    """The records that hold objectives, which are whole numbers or reals."""

    settings: np.dtype[np.void]
    fronts: np.dtype[np.void]
    member: np.dtype[np.void]
    point: np.dtype[np.void]


_SETTINGS = (
    "bits population offspring problem parameter mating mutation crossover rule bound is_steady"
)
_FRONTS = "count first_point unused_point freed_point tree_is_keyed fitness_is_known"
_MEMBER_LINKS = "point older younger slot"
_POINT_LINKS = "left right oldest youngest rank"
WHOLE = Layout(
    _record(f"{_SETTINGS} below beyond", reals="crossover_probability"),
    _record(f"{_FRONTS} weight1 weight2"),
    _record("key", "f1 f2", _MEMBER_LINKS),
    _record("", "f1 f2 copies", _POINT_LINKS),
)
REAL = Layout(
    _record(_SETTINGS, reals="below beyond crossover_probability"),
    _record(_FRONTS, reals="weight1 weight2"),
    _record("key", "", _MEMBER_LINKS, "f1 f2 objective1 objective2 violation"),
    _record("", "copies", _POINT_LINKS, "f1 f2"),
)
# Times count the offspring made so far; NOT_YET marks a milestone still ahead.
CLOCK = _record(
    "now reached mei low high extremes_at bound_at above_bound worst_mei worst_at "
    "failed covered_at is_waiting parent has_scores"
)
OPERATORS = _record(
    reals="crossover_eta mutation_probability mutation_eta log_of_staying sign1 sign2"
)
TREE_NODE = np.dtype([("key", "i8"), ("ties", "i8"), ("slots", "u8")])


class Scratch(NamedTuple):
    """Working space, of no meaning between two calls."""

    order: Integers
    spare: Integers
    counts: Integers
    tied: Integers
    buckets: Integers
    queued_after: Integers
    stays: Flags
    # On OneMinMax: each offspring's parent and flipped position, and a generator to peek with.
    origins: Integers
    random_ahead: Words
    # SPEA2's two numbers for each point, and one point's k smallest distances.
    fitness: Integers
    nearest: Floats


class State(NamedTuple):
    settings: Records
    clock: Records
    random: Words
    flip_count_cdf: Floats
    genomes: Words
    members: Records
    births: Integers
    # The first N members here are the population; the others are offspring, or free.
    slots: Integers
    fronts: Records
    front_sizes: Integers
    points: Records
    # Steady-state only: the keys, the smallest of them, and how many gaps have each width.
    slot_keys: Integers
    tree: Records
    gap_counts: Integers
    # How many selections since both extremes ended with each MEI.
    mei_tally: Integers
    # The members that the latest selection removed, in order.
    removals: Integers
    # Each choice of a parent for that selection: the member that won, and the one that it beat.
    picks: Integers
    scratch: Scratch


class LineState(State):
    """For OneMinMax: the point of f1 is `FIRST_ON_LINE` + f1."""


if TYPE_CHECKING:

    class RealState(State):
        operators: Records
        # Real genomes; `genomes` then has no columns. Their lower and upper bounds.
        variables: Floats
        bounds: Floats
        # For a problem in Python: f1, f2 and violation of the members that wait for them.
        scores: Floats

else:
    RealState = namedtuple(
        "RealState", [*State._fields, "operators", "variables", "bounds", "scores"]
    )


class CrossingLineState(LineState):
    pass


class CrossingState(State):
    pass


class CrossingRealState(RealState):
    pass


# For each of the kernel's paths: the kind of a run with crossover on bits.
CROSSING = {LineState: CrossingLineState, State: CrossingState, RealState: CrossingRealState}
STATES = (*CROSSING, *CROSSING.values())


def _own_cache_line(length: int, dtype: DTypeLike) -> Records:
    # Small, much-written arrays of runs in different threads must not be neighbours.
    padding = 128 // np.dtype(dtype).itemsize + 1
    return np.zeros(length + 2 * padding, dtype)[padding : padding + length]


def allocate(bits: int, population: int, offspring: int, problem: int, bounds: Floats) -> Any:
    """A blank state for the problem's path: for strings of `bits`, or variables within `bounds`."""
    layout = WHOLE if problem in (ONEMINMAX, LOTZ) else REAL
    pool = population + offspring
    # With whole numbers, a chain of dominated points loses at least 1 of f1 + f2 at each step.
    most_fronts = (min(pool, bits + 1) if layout is WHOLE else pool) + 1
    blocks = -(-pool // BLOCK_SLOTS) if offspring == 1 else 0
    leaves = 1
    while leaves < blocks:
        leaves *= BRANCHES
    state = State(
        settings=np.zeros(1, layout.settings),
        clock=_own_cache_line(1, CLOCK),
        random=_own_cache_line(4, np.uint64),
        flip_count_cdf=np.ones(1),
        genomes=np.zeros((pool, -(-bits // 64)), np.uint64),
        members=np.zeros(pool, layout.member),
        births=np.zeros(pool, np.int64),
        slots=np.arange(pool, dtype=np.uint32),
        fronts=_own_cache_line(1, layout.fronts),
        front_sizes=np.zeros(most_fronts, np.int32),
        points=np.zeros(2 * most_fronts + pool, layout.point),
        slot_keys=np.full(blocks * BLOCK_SLOTS, NOT_IN_LAST_FRONT),
        tree=np.zeros(2 * leaves, TREE_NODE),
        gap_counts=np.zeros(bits + 1, np.int32),
        mei_tally=np.zeros(bits + 1, np.int64),
        removals=np.zeros(pool, np.uint32),
        # A last child without a sibling still has a second parent.
        picks=_own_cache_line(2 * (offspring + 1), np.uint32).reshape(-1, 2),
        scratch=Scratch(
            order=np.zeros(pool + MOST_CHANGED_KEYS, np.int64),
            spare=np.zeros(pool, np.int64),
            counts=np.zeros(1 << MAX_DIGIT_BITS, np.uint32),
            tied=np.zeros(pool + MOST_CHANGED_KEYS, np.uint32),
            buckets=np.zeros(QUEUE_BUCKETS, np.uint32),
            queued_after=np.zeros(pool, np.uint32),
            stays=np.zeros(pool, bool),
            origins=np.zeros((pool, 2), np.uint32),
            random_ahead=_own_cache_line(4, np.uint64),
            fitness=np.zeros((2 * most_fronts + pool, 2), np.int64),
            nearest=np.zeros(math.isqrt(population + 1)),
        ),
    )
    state.settings[["bits", "population", "offspring"]] = (bits, population, offspring)
    state.settings["problem"] = problem
    state.tree[:] = (NOT_IN_LAST_FRONT, 0, 0)
    state.fronts["first_point"] = 2 * most_fronts
    state.settings[["below", "beyond"]] = (-1, bits + 1) if layout is WHOLE else (-np.inf, np.inf)
    if problem == ONEMINMAX:
        return LineState(*state._replace(points=np.zeros(FIRST_ON_LINE + bits + 1, WHOLE.point)))
    if layout is WHOLE:
        return state
    # One more row takes the second child of a crossover when it is not wanted.
    variables = np.zeros((population + offspring + 1, bounds.shape[1]))
    operators = np.zeros(1, OPERATORS)
    scores = np.zeros((population, 3))
    return RealState(*state, operators, variables, bounds.copy(), scores)  # type: ignore[call-arg]


def with_crossover(state: Any) -> Any:
    """Behind the pool, each offspring gets a row for its genome before mutation; one is spare."""
    rows, words = state.genomes.shape
    genomes = np.zeros((rows + state.settings["offspring"][0] + 1, words), np.uint64)
    return CROSSING[type(state)](*state._replace(genomes=genomes))


def copied(state: Any) -> Any:
    return type(state)(*(copied(p) if isinstance(p, tuple) else p.copy() for p in state))


def reset_clock(state: State) -> None:
    state.clock[:] = 0
    for milestone in ("extremes_at", "bound_at", "worst_at", "covered_at"):
        state.clock[milestone] = NOT_YET
    state.mei_tally[:] = 0

"""The tour's opening pages. They need no run, so a first start shows them while it compiles."""

from dataclasses import replace

import numpy as np

from sim.selection.by_hand import NamedPool
from sim.selection.trace import Names
from tui.playback.lesson import Stop
from tui.playback.scene import Look, Scene
from tui.text.caption import prose

# The price and the weight of six made-up laptops, and then of an offspring of each.
_LAPTOPS = {
    "A": (500, 2900),
    "B": (700, 2400),
    "C": (1000, 1800),
    "D": (1100, 2200),
    "E": (1300, 1000),
    "F": (1400, 1600),
    "A'": (600, 2500),
    "B'": (900, 2700),
    "C'": (800, 1900),
    "D'": (1100, 1400),
    "E'": (1500, 900),
    "F'": (1400, 2000),
}
_NAMES = list(_LAPTOPS)
_OBJECTIVES = ("price", "weight")
POPULATION = 6
POOL = NamedPool(
    title="Laptops",
    names=Names(_NAMES, _OBJECTIVES),
    points=np.array(list(_LAPTOPS.values()), float),
    maximised=(False, False),
    keep=POPULATION,
    parents=POPULATION,
)
PARENTS = replace(
    POOL,
    names=Names(_NAMES[:POPULATION], _OBJECTIVES),
    points=POOL.points[:POPULATION],
    parents=None,
)


def _page(title: str, pool: NamedPool, *steps: tuple[Look, str]) -> list[Stop]:
    """Where a step has no text, the selection speaks for itself."""
    return [
        Stop(title, Scene(pool=pool, look=look), prose(text) if text else (), continues=place > 0)
        for place, (look, text) in enumerate(steps)
    ]


def _question(step: str, side: str | None = None) -> Look:
    return Look(step=step, side=side, ask=True)


def _answer(step: str, side: str | None = None) -> Look:
    return Look(step=step, side=side, ask=True, answered=True)


PAGES = (
    *_page(
        "What a trade-off is",
        PARENTS,
        (
            Look(step="pool", ask=True, select="C"),
            "This tour is about the NSGA-II, a much-used algorithm for problems with several "
            "goals. Say you want a laptop that is cheap and light. None of these six is best "
            "at both. But C is both cheaper and lighter than D. We say that C dominates D, and "
            "D can be ruled out.",
        ),
        (_question("fronts:1"), "Your turn. Which laptops does no other one dominate?"),
        (
            _answer("fronts:1"),
            "The four on the line are the trade-offs: to gain on one score you "
            "must give up some of the other. The trade-offs among all possible laptops are "
            "called the Pareto front.",
        ),
    ),
    *_page(
        "What the NSGA-II is for",
        POOL,
        (
            Look(),
            "The NSGA-II looks for trade-offs, so that a person can choose among them. It "
            "keeps a population of N = 6 individuals. In each generation every one gets an "
            "offspring: a copy with a small random change. Only 6 of these 12 can stay.",
        ),
        (
            Look(step="fronts:2"),
            "It sorts the pool into fronts. Those that nobody dominates are front 1. Without "
            "them, those that nobody dominates are front 2, and so on. The number of its front "
            "is an individual's rank. This non-dominated sorting is the NS in NSGA-II.",
        ),
        (Look(step="cut"), ""),
    ),
    *_page(
        "Room between neighbours",
        POOL,
        (_answer("distances:0"), ""),
        (_answer("distances:1"), ""),
        (_question("distances:2"), ""),
        (_answer("distances:2"), ""),
    ),
    *_page(
        "Who goes",
        POOL,
        (
            _answer("removal:0"),
            "The table now has all distances, and two of this front must go. The NSGA-II wants "
            "an even spread, so it drops those with the least room. The classic rule measures "
            "just once.",
        ),
        (_question("removal:1"), ""),
        (_answer("removal:1"), ""),
        (_answer("removal:2"), ""),
        (
            _answer("removal:1", side="2"),
            "That took two neighbours in a row. Let us go back to after the first removal. "
            "This time we measure again before the second, which is the current-CD rule. The "
            "distances marked ? have changed.",
        ),
        (_question("removal:2", side="2"), ""),
        (_answer("removal:2", side="2"), ""),
    ),
    *_page(
        "Why gaps matter",
        POOL,
        (
            Look(step="result"),
            "The population is all that you get to choose from, so in a gap a whole range of "
            "trade-offs is missing. In a paper, Weijie Zheng and Benjamin Doerr prove, for one "
            "simple problem, that either of two small changes keeps the gaps small. nsga-lab "
            "runs the classic NSGA-II and both cures, each in a lane.",
        ),
    ),
)

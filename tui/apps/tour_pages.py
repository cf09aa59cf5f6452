"""The tour's opening pages. They need no run, so a first start shows them while it compiles."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from sim.selection.by_hand import NamedPool
from sim.selection.trace import Names
from sim.selection.walk import Moment, Stage
from tui.widgets.selection.showing import Place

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
CLASSIC = 0
CURRENT = 1


class PageStep(NamedTuple):
    place: Place
    # Without one, the selection speaks for itself.
    text: str = ""


class Page(NamedTuple):
    title: str
    pool: NamedPool
    steps: tuple[PageStep, ...]


def _asking(moment: Moment, text: str = "") -> PageStep:
    """Return a step on a page that has questions."""
    return PageStep(Place(moment, is_asking=True), text)


def _question(moment: Moment, text: str = "") -> PageStep:
    return _asking(moment._replace(is_question=True), text)


_FIRST_FRONT = Moment(Stage.FRONTS, 1)
_SECOND_DISTANCE = Moment(Stage.DISTANCES, 2, row=_NAMES.index("B"))

PAGES = (
    Page(
        "What a trade-off is",
        PARENTS,
        (
            PageStep(
                Place(is_asking=True, chosen=_NAMES.index("C")),
                "This tour is about the NSGA-II, a much-used algorithm for problems with several "
                "goals. Say you want a laptop that is cheap and light. None of these six is best "
                "at both. But C is both cheaper and lighter than D. We say that C dominates D, and "
                "D can be ruled out.",
            ),
            _question(_FIRST_FRONT, "Your turn. Which laptops does no other one dominate?"),
            _asking(
                _FIRST_FRONT,
                "The four on the line are the trade-offs: to gain on one score you "
                "must give up some of the other. The trade-offs among all possible laptops are "
                "called the Pareto front.",
            ),
        ),
    ),
    Page(
        "What the NSGA-II is for",
        POOL,
        (
            PageStep(
                Place(),
                "The NSGA-II looks for trade-offs, so that a person can choose among them. It "
                "keeps a population of N = 6 individuals. In each generation every one gets an "
                "offspring: a copy with a small random change. Only 6 of these 12 can stay.",
            ),
            PageStep(
                Place(Moment(Stage.FRONTS, 2)),
                "It sorts the pool into fronts. Those that nobody dominates are front 1. Without "
                "them, those that nobody dominates are front 2, and so on. The number of its front "
                "is an individual's rank. This non-dominated sorting is the NS in NSGA-II.",
            ),
            PageStep(Place(Moment(Stage.CUT))),
        ),
    ),
    Page(
        "Room between neighbours",
        POOL,
        (
            _asking(Moment(Stage.DISTANCES)),
            _asking(Moment(Stage.DISTANCES, 1, row=_NAMES.index("A'"))),
            _question(_SECOND_DISTANCE),
            _asking(_SECOND_DISTANCE),
        ),
    ),
    Page(
        "Who goes",
        POOL,
        (
            _asking(
                Moment(Stage.REMOVAL, 0, CLASSIC),
                "The table now has all distances, and two of this front must go. The NSGA-II wants "
                "an even spread, so it drops those with the least room. The classic rule measures "
                "just once.",
            ),
            _question(Moment(Stage.REMOVAL, 1, CLASSIC)),
            _asking(Moment(Stage.REMOVAL, 1, CLASSIC)),
            _asking(Moment(Stage.REMOVAL, 2, CLASSIC)),
            _asking(
                Moment(Stage.REMOVAL, 1, CURRENT),
                "That took two neighbours in a row. Let us go back to after the first removal. "
                "This time we measure again before the second, which is the current-CD rule. The "
                "distances marked ? have changed.",
            ),
            _question(Moment(Stage.REMOVAL, 2, CURRENT)),
            _asking(Moment(Stage.REMOVAL, 2, CURRENT)),
        ),
    ),
    Page(
        "Why gaps matter",
        POOL,
        (
            PageStep(
                Place(Moment(Stage.RESULT)),
                "The population is all that you get to choose from, so in a gap a whole range of "
                "trade-offs is missing. In a paper, Weijie Zheng and Benjamin Doerr prove, for one "
                "simple problem, that either of two small changes keeps the gaps small. nsga-lab "
                "runs the classic NSGA-II and both cures, each in a lane.",
            ),
        ),
    ),
)

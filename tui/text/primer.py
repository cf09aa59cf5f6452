"""The tour's opening pages. They need no run, so a first start shows them while it compiles."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

import numpy as np

from sim.arrays import Floats, Integers
from sim.selection.example import Generation, example_generation


class TourText(NamedTuple):
    title: str
    text: str
    invitation: str = ""
    # The footer's words for the tour's own actions.
    labels: dict[str, str] = {}
    # With a picture, it takes the whole screen.
    picture: str = ""
    # The lane and the row of the individual that the text speaks of.
    points_at: tuple[int, int] | None = None


PLOT_WIDTH = 44
PLOT_HEIGHT = 11
ONE_GENERATION = "One generation"

_PICTURES = {
    "laptops": """
  lighter │ ●
          │      ●                        ● a trade-off
          │   ○        ●                  ○ dominated: another is
          │        ○        ●               both faster and lighter
          │  ○          ○       ●
          │       ○        ○       ●
          └───────────────────────────
                                faster
""",
    "generation": """
  a population            ●     ●       ●    ●        ●

  adds changed copies     ● ●   ●●    ● ●    ●  ●   ● ●

  and keeps the best,     ● ×   ●×    ● ×    ×  ●   × ●
  dropping the crowded

                          ● an individual   × removed
""",
    "gaps": """
  evenly spread   █    █    █    █    █    █    █    █    █    █    █
                  ───────────────────────────────────────────────────

  with a gap      █  █ █   ██  █                      █  █  ██      █
                  ─────────────╰─ nothing to choose ──╯──────────────
                  light and slow                       heavy and fast
""",
}


def _plot(points: Floats, marks: Sequence[str], legend: Sequence[str]) -> str:
    rows = [[" "] * PLOT_WIDTH for _ in range(PLOT_HEIGHT)]
    for (x, y), mark in zip(cells_of(points).tolist(), marks, strict=True):
        if mark:
            rows[y][x] = mark
    notes = ["", *legend] + [""] * PLOT_HEIGHT
    lines = [f"{'│':>9} {''.join(row)} {note}" for row, note in zip(rows, notes, strict=False)]
    lines[0] = "lighter" + lines[0][7:]
    return "\n".join([*lines, f"{'└':>9}{'─' * PLOT_WIDTH}", f"{'faster':>{9 + PLOT_WIDTH}}"])


def cells_of(points: Floats) -> Integers:
    """Return each point's column and row in the plot."""
    shares = (points - points.min(axis=0)) / np.ptp(points, axis=0)
    cells: Integers = np.round(np.abs(shares - (0, 1)) * (PLOT_WIDTH - 1, PLOT_HEIGHT - 1)).astype(
        int
    )
    return cells


def _steps_of(generation: Generation) -> tuple[TourText, ...]:
    points, ranks, distances, stays = generation
    size = len(points) // 2
    is_parent = np.arange(len(points)) < size
    numbers = [str(rank + 1) for rank in ranks]
    sizes = np.bincount(ranks).tolist()
    critical = generation.critical_rank
    room = size - sum(sizes[:critical])
    is_cut = (ranks == critical) & ~stays
    going = " and ".join(f"{distance:.2f}" for distance in sorted(distances[is_cut]))

    def step(text: str, marks: Iterable[str], *legend: str) -> TourText:
        return TourText(ONE_GENERATION, text, picture=_plot(points, list(marks), legend))

    return (
        step(
            f"The parents. Here is a population of N = {size} laptops. Each has been evaluated, "
            "which gives its two scores.",
            np.where(is_parent, "●", ""),
            "● a parent",
        ),
        step(
            "The offspring. Each parent gets one: a copy with a small random change, which may be "
            f"better or worse. Parents and offspring together are the pool. Of its {2 * size}, "
            f"only {size} can stay.",
            np.where(is_parent, "●", "○"),
            "● a parent",
            "○ an offspring",
        ),
        step(
            "Sorting into fronts. Those that nobody dominates are front 1. Without them, those "
            "that nobody dominates are front 2, and so on. The number of its front is an "
            "individual's rank. This non-dominated sorting is the NS in NSGA-II.",
            numbers,
            *(f"front {rank + 1} has {count}" for rank, count in enumerate(sizes)),
        ),
        step(
            f"Whole fronts stay while they fit. That leaves room for {room} of the "
            f"{sizes[critical]} in front {critical + 1}, so this front has to be cut. All later "
            "fronts go.",
            np.select([ranks < critical, ranks == critical], ["●", numbers], "×"),
            "● stays",
            f"{critical + 1} to be cut",
            "× removed",
        ),
        step(
            "The cut. Whoever has the least room between its neighbours in that front goes. This "
            f"room is the crowding distance, here {going}. The {size} that stay are the next "
            "parents. The rest of this tour is about the cut.",
            np.select([stays, is_cut], ["●", "×"], ""),
            "● stays",
            "× cut",
        ),
    )


_TRADE_OFFS = TourText(
    "What a trade-off is",
    "This tour is about the NSGA-II, a much-used algorithm for problems with several goals. "
    "Say you want a laptop that is both fast and light. None is best at both, but some are "
    "beaten on both by another, and can be ruled out. The rest are the trade-offs: to gain on "
    "one score you must give up some of the other. Together they are the Pareto front.",
    picture=_PICTURES["laptops"],
)
_PURPOSE = TourText(
    "What the NSGA-II is for",
    "The NSGA-II looks for such trade-offs, so that a person can choose among them. It keeps a "
    "small population of solutions, called individuals, and improves it generation by "
    "generation. It has to throw good ones away, and drops those that seem most crowded.",
    picture=_PICTURES["generation"],
)
_GAPS = TourText(
    "Why gaps matter",
    "The population is all that you get to choose from. Where it leaves a gap, a whole range "
    "of trade-offs is missing. The classic NSGA-II tears such gaps. In a paper, Weijie Zheng "
    "and Benjamin Doerr prove, for one simple problem, that either of two small changes "
    "keeps the gaps small. nsga-lab runs the three side by side, each in a lane.",
    picture=_PICTURES["gaps"],
)
# Each page has one or more steps.
PAGES = ((_TRADE_OFFS,), (_PURPOSE,), _steps_of(example_generation()), (_GAPS,))

"""The tour's opening pages. They need no run, so a first start shows them while it compiles."""

from typing import NamedTuple


class TourKey(NamedTuple):
    shown: str
    meaning: str
    # As Textual calls it.
    key: str


class TourText(NamedTuple):
    title: str
    text: str
    invitation: str = ""
    keys: tuple[TourKey, ...] = ()
    # A name in `PICTURES`.
    picture: str = ""
    # The lane and the row of the individual that the text speaks of.
    points_at: tuple[int, int] | None = None


PAGES = (
    TourText(
        "What a trade-off is",
        "This tour is about the NSGA-II, a much-used algorithm for problems with several goals. "
        "Say you want a laptop that is both fast and light. None is best at both, but some are "
        "beaten on both by another, and can be ruled out. The rest are the trade-offs: to gain on "
        "one score you must give up some of the other. Together they are the Pareto front.",
        picture="laptops",
    ),
    TourText(
        "What the NSGA-II is for",
        "The NSGA-II looks for such trade-offs, so that a person can choose among them. It keeps a "
        "small population of solutions, called individuals, and improves it generation by "
        "generation. It has to throw good ones away, and drops those that seem most crowded.",
        picture="generation",
    ),
    TourText(
        "Why gaps matter",
        "The population is all that you get to choose from. Where it leaves a gap, a whole range "
        "of trade-offs is missing. The classic NSGA-II tears such gaps. In a paper, Weijie Zheng "
        "and Benjamin Doerr prove that either of two small changes prevents that. nsga-lab runs "
        "the three side by side, each in a lane.",
        picture="gaps",
    ),
)

PICTURES = {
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

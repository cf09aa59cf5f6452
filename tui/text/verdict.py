"""A ranking over many seeds, in words."""

import math
from collections.abc import Iterator
from typing import Any, NamedTuple

from sim.experiments.plans import Window, cell_fields
from sim.experiments.summary import Summary
from sim.experiments.verdict import Lead, Place
from sim.settings import Settings
from tui.text.lanes import lane_titles

METHOD = "by each run's mean widest gap; a paired sign test decides what is clear"


def score_text(score: float) -> str:
    return (
        "never spread" if math.isinf(score) else f"{score:.3g}" if score < 1000 else f"{score:.0f}"
    )


def lead_texts(lead: Lead, next_title: str) -> list[str]:
    """In ever fewer words."""
    if lead.is_clear:
        seeds = f"in {lead.wins} of {lead.seeds} seeds"
        return [f"smaller widest gap than {next_title} {seeds}", f"smaller widest gap {seeds}"]
    counts = f"smaller in {lead.wins} seeds, larger in {lead.losses}"
    verdict = f"no clear difference from {next_title}"
    return [f"{verdict} ({counts})", verdict, "no clear difference"]


def place_numbers(places: list[Place]) -> list[int]:
    """Settings that do not clearly differ from the one before share its number."""
    numbers = [1]
    for index, place in enumerate(places[:-1]):
        numbers.append(index + 2 if place.lead and place.lead.is_clear else numbers[-1])
    return numbers


class Ranking(NamedTuple):
    """Of the settings of an experiment that share a problem, in one window."""

    window: Window
    places: list[Place]

    def lines(self) -> Iterator[str]:
        cells = [place.settings for place in self.places]
        titles, (first, last) = lane_titles(cells), self.window
        yield f"{cells[0].landscape.caption}, generations {first}-{last}, {METHOD}:"
        for index, (number, place) in enumerate(
            zip(place_numbers(self.places), self.places, strict=True)
        ):
            lead = lead_texts(place.lead, titles[index + 1])[0] if place.lead else ""
            title = titles[index].ljust(max(map(len, titles)))
            yield f"{number:>2}. {title} {score_text(place.score):>5}  {lead}".rstrip()

    def as_row(self) -> dict[str, Any]:
        ranking = [
            {
                **cell_fields(settings),
                "mean": None if math.isinf(score) else score,
                "over_next": lead._asdict() if lead else None,
            }
            for settings, score, lead in self.places
        ]
        return {"window": list(self.window), "ranking": ranking}


def comparisons(summary: Summary) -> Iterator[Ranking]:
    groups: dict[object, list[Settings]] = {}
    for cell in summary.cells:
        groups.setdefault(cell.landscape, []).append(cell)
    for cells in groups.values():
        for index, window in enumerate(summary.plan.windows):
            yield Ranking(window, summary.ranking(cells, index))

"""The rows of an experiment on the runtime, and who was fastest."""

import math
from collections.abc import Iterator, Sequence
from typing import TextIO

from sim.experiments.plans import cell_fields
from sim.experiments.runtime import Race, RuntimePlan, Runtimes
from sim.spec import RunSpec
from tui.text.experiment_report import varied_settings, write_summary
from tui.text.lanes import lane_titles
from tui.text.rows import Row
from tui.text.verdict import METHOD, place_fields
from tui.text.wording import count_of, few_listed, plain

MEASURE = "evaluations"


def budget_text(plan: RuntimePlan) -> str:
    generations = _range_of([plan.budget_of(cell) for cell in plan.cells])
    evaluations = _range_of([plan.evaluations_in_budget(cell) for cell in plan.cells])
    unit = "generation" if plan.budget == 1 else "generations"
    text = f"A run's budget is {generations} {unit}, or {evaluations} evaluations"
    return f"{text}." if plan.budget else f"{text}; --budget changes that."


def _range_of(counts: list[int]) -> str:
    lowest = min(counts)
    highest = max(counts)
    return f"{lowest:,}" if lowest == highest else f"{lowest:,} to {highest:,}"


def write_runtimes(file: TextIO, runtimes: Runtimes, format: str, races: Sequence[Race]) -> None:
    """CSV has no place for the races."""
    varied = varied_settings(runtimes.plan.cells)
    problem = ["problem"] if "problem" in varied else []
    settings = [*problem, "bits", "population", *varied, "mutation", "mating", "variant"]
    columns = [*settings, "mean", "median", "median_ci", "runs", "runs_unfinished"]
    write_summary(file, runtimes, format, columns, _race_fields(races) if races else None)
    if format == "table":
        file.writelines(f"{line}\n" for line in races_text(races))


def _titles_of(race: Race) -> dict[RunSpec, str]:
    return dict(zip(race.cells, lane_titles(race.cells), strict=True))


def conclusion(race: Race) -> str:
    if all(count == race.runs for count in race.unfinished.values()):
        return "No run covered the front within its budget."
    if len(race.cells) == 1:
        return "There is only one setting, so there is nothing to compare."
    if not race.has_enough_runs:
        return "There are too few runs for any difference to be clear."
    if not race.winners:
        return "There is no clear difference in the evaluations until the front is covered."
    titles = _titles_of(race)
    first = race.winners[0]
    if all(race.is_ahead(first, other) for other in race.cells if other != first):
        return f"{titles[first]} needs the fewest evaluations to cover the front."
    winners = few_listed([titles[cell] for cell in race.winners])
    verb = "is" if len(race.winners) == 1 else "are each"
    return f"{winners} {verb} clearly faster than another setting, and clearly slower than none."


def races_text(races: Sequence[Race]) -> Iterator[str]:
    for race in races:
        yield ""
        yield plain(f"{race.cells[0].problem.caption}: {conclusion(race)}")
        yield from map(plain, _ranking_lines(race))
    if races:
        yield f"Values are medians of the evaluations; {METHOD}."


def _ranking_lines(race: Race) -> Iterator[str]:
    titles = _titles_of(race)
    width = max(map(len, titles.values()))
    for cell in race.order:
        median = race.medians[cell]
        score = "unfinished" if median == math.inf else f"{median:,.0f}"
        notes = "; ".join(_notes_on(cell, race, titles))
        yield f"  {titles[cell]:<{width}} {score:>11}  {notes}".rstrip()


def _notes_on(cell: RunSpec, race: Race, titles: dict[RunSpec, str]) -> Iterator[str]:
    if race.unfinished[cell]:
        yield f"{count_of(race.unfinished[cell], 'run')} unfinished"
    leads = {other: race.lead(cell, other) for other in race.order if other != cell}
    beaten = [
        f"{titles[other]} ({lead.wins} of {lead.seeds} seeds)"
        for other, lead in leads.items()
        if lead.is_clear
    ]
    if beaten:
        yield f"clearly faster than {few_listed(beaten)}"
    tied = [titles[other] for other, lead in leads.items() if lead.wins == lead.losses == 0]
    if tied and not race.unfinished[cell]:
        yield f"as fast as {few_listed(tied)} in every seed"


def _race_fields(races: Sequence[Race]) -> Row:
    rankings = [{"ranking": list(map(place_fields, race.places))} for race in races]
    return {
        "comparisons": {MEASURE: rankings},
        "conclusions": [conclusion(race) for race in races],
        "winners": [[cell_fields(cell) for cell in race.winners] for race in races],
        "advice": [[] for _ in races],
    }

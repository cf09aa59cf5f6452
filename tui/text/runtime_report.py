"""The rows of an experiment on the runtime, and who was fastest."""

import math
from collections.abc import Iterator, Sequence
from typing import TextIO

from sim.experiments.plans import cell_fields
from sim.experiments.runtime import Race, Runtimes
from sim.spec import RunSpec
from tui.text.experiment_report import varied_settings, write_summary
from tui.text.lanes import lane_titles
from tui.text.rows import Row
from tui.text.verdict import METHOD, place_fields
from tui.text.wording import count_of, few_listed, plain

MEASURE = "evaluations"


def write_runtimes(file: TextIO, runtimes: Runtimes, format: str, races: Sequence[Race]) -> None:
    """CSV has no place for the races."""
    varied = varied_settings(runtimes.plan.cells)
    problem = ["problem"] if "problem" in varied else []
    settings = [*problem, "bits", "population", *varied, "mating", "variant"]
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
    winners = few_listed([titles[cell] for cell in race.winners])
    verb = "needs" if len(race.winners) == 1 else "need"
    text = f"{winners} {verb} the fewest evaluations to cover the front"
    if race.losers:
        text += f", and {few_listed([titles[cell] for cell in race.losers])} the most"
    return f"{text}."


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
    for index, (cell, median, lead) in enumerate(race.places):
        score = "unfinished" if median == math.inf else f"{median:,.0f}"
        notes = []
        if race.unfinished[cell]:
            notes.append(f"{count_of(race.unfinished[cell], 'run')} unfinished")
        if lead:
            following = titles[race.order[index + 1]]
            seeds = f"in {lead.wins} of {lead.seeds} seeds"
            if lead.is_clear:
                notes.append(f"faster than {following} {seeds}")
            else:
                counts = f"faster {seeds}, slower in {lead.losses}"
                notes.append(f"no clear difference from {following} ({counts})")
        line = f"{race.numbers[cell]:>2}. {titles[cell]:<{width}} {score:>11}  {'; '.join(notes)}"
        yield line.rstrip()


def _race_fields(races: Sequence[Race]) -> Row:
    rankings = [{"ranking": list(map(place_fields, race.places))} for race in races]
    return {
        "comparisons": {MEASURE: rankings},
        "conclusions": [conclusion(race) for race in races],
        "winners": [[cell_fields(cell) for cell in race.winners] for race in races],
        "advice": [[] for _ in races],
    }

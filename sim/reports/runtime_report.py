"""The rows of an experiment on the runtime, and who was fastest."""

import math
from collections.abc import Iterator
from functools import cached_property, partial

from sim.experiments.plans import cell_fields
from sim.experiments.races import Pair, Race, races
from sim.experiments.runtime import RuntimePlan, Runtimes
from sim.reports.figures.runtime import draw_runtimes
from sim.reports.figures.saving import Drawing, Look
from sim.reports.names import titles_of
from sim.reports.report import Report, varied_settings
from sim.reports.rows import Row
from sim.reports.sentences import claim_fields, sentences
from sim.reports.verdict import place_fields
from sim.reports.wording import count_of, few_listed, plain
from sim.spec import RunSpec

MEASURE = "evaluations"
MAX_NAMES_IN_A_NOTE = 6


def budget_text(plan: RuntimePlan) -> str:
    generations = _range_of(
        [plan.generations_in(cell, plan.budget_of(cell)) for cell in plan.cells]
    )
    evaluations = _range_of([plan.evaluations_in_budget(cell) for cell in plan.cells])
    unit = "generation" if plan.budget == 1 else "generations"
    text = f"A run's budget is {generations} {unit}, or {evaluations} evaluations"
    return f"{text}." if plan.budget else f"{text}; --budget changes that."


def _range_of(counts: list[int]) -> str:
    lowest = min(counts)
    highest = max(counts)
    return f"{lowest:,}" if lowest == highest else f"{lowest:,} to {highest:,}"


class RuntimeReport(Report):
    def __init__(self, runtimes: Runtimes) -> None:
        super().__init__(runtimes)
        self.runtimes = runtimes

    @cached_property
    def races(self) -> list[Race]:
        return races(self.runtimes)

    def main_columns(self) -> list[str]:
        varied = varied_settings(self.plan.cells)
        problem = ["problem"] if "problem" in varied else []
        crosses = any(cell.algorithm.crosses_bits for cell in self.plan.cells)
        operators = ["mutation", "crossover"] if crosses else ["mutation"]
        settings = [*problem, "bits", "population", *varied, *operators, "mating", "variant"]
        return [*settings, "mean", "median", "median_ci", "runs", "runs_unfinished", "std"]

    def paper_columns(self) -> dict[str, str]:
        columns = {"mean": "Mean", "std": "SD", "median": "Median", "median_ci": "95% interval"}
        return columns | (
            {"runs_unfinished": "Unfinished"} if self.runtimes.runs_unfinished else {}
        )

    def paper_notes(self) -> Iterator[str]:
        yield "Values are evaluations until the front is covered. The interval is the median's."
        if self.runtimes.runs_unfinished:
            yield budget_text(self.runtimes.plan)
            yield "Unfinished runs count as the slowest, and -- stands for what depends on one."

    def remarks(self) -> Iterator[str]:
        if unfinished := self.runtimes.runs_unfinished:
            yield f"{count_of(unfinished, 'run')} did not cover the front within the --budget."
            cells = self.plan.cells
            needing = [cell for cell in cells if cell.problem.default_mutation == "bit-wise"]
            if any(cell.algorithm.mutation == "one-bit" for cell in needing):
                yield "One-bit mutation hardly ever gets to the ends of this front."

    def comparison_fields(self) -> Row:
        if not self.races:
            return {}
        rankings = [{"ranking": list(map(place_fields, race.places))} for race in self.races]
        return {
            "comparisons": {MEASURE: rankings},
            "conclusions": [conclusion(race) for race in self.races],
            "winners": [[cell_fields(cell) for cell in race.winners] for race in self.races],
            "advice": [[] for _ in self.races],
            "claims": [list(map(claim_fields, race.conclusion.claims)) for race in self.races],
            "notes": [_notes(race) for race in self.races],
            "pairs": [list(map(_pair_fields, race.pairs_within_sizes())) for race in self.races],
            "subjects": list(map(self._subject, self.races)),
        }

    def _subject(self, race: Race) -> str:
        return self.plan.title_of(race.cells[0].problem)

    def comparison_lines(self) -> Iterator[str]:
        for race in self.races:
            opening = f"{self._subject(race)}: {conclusion(race)}"
            yield ""
            yield from map(plain, [opening, *_notes(race), *_pair_lines(race)])
            if not race.sizes or len(race.sizes[0].order) < len(race.cells):
                limit = f"it is clear at p <= {race.significance:.2g}"
                yield f"Median evaluations; between two N, a paired sign test decides, and {limit}:"
                yield from map(plain, _ranking_lines(race))
        if any(race.sizes for race in self.races):
            yield ""
            yield "The ratio is the second median divided by the first. A is the chance that a run"
            yield "of the first setting is faster than one of the second (Vargha and Delaney)."

    def drawing(self, look: Look) -> Drawing:
        return partial(draw_runtimes, self.runtimes, look)


def conclusion(race: Race) -> str:
    return sentences(race.conclusion.claims, titles_of(race.cells))


def _notes(race: Race) -> list[str]:
    titles = titles_of(race.cells)
    counts = [f"{count:,} of {titles[cell]}" for cell, count in race.unfinished.items() if count]
    runs = count_of(race.seeds, "run")
    notes = []
    if counts:
        names = few_listed(counts, MAX_NAMES_IN_A_NOTE)
        notes.append(f"Of {runs} each, these are unfinished: {names}.")
    if len(race.sizes) > 1 and not race.has_enough_runs:
        needed = math.ceil(math.log2(2 / race.significance))
        notes.append(f"With {runs}, no difference between two N can be clear; that takes {needed}.")
    return notes


def _pair_fields(pair: Pair) -> Row:
    return {
        "population": pair.population,
        "first": cell_fields(pair.first),
        "second": cell_fields(pair.second),
        "ratio": pair.ratio,
        **pair.test._asdict(),
        "is_clear": pair.is_clear,
    }


def _pair_lines(race: Race) -> Iterator[str]:
    if not race.sizes:
        return
    titles = titles_of(race.cells)
    limit = race.sizes[0].significance
    has_baseline = any(cell.variant.is_baseline for cell in race.cells)
    also = " and the GSEMO" if has_baseline else ""
    test = f"by the Mann–Whitney test; it is clear at p <= {limit:.2g}"
    yield f"Settings with the same N{also}, {test}:"
    width = max(map(len, titles.values()))
    for pair in race.pairs_within_sizes():
        names = f"{titles[pair.first]:<{width}} against {titles[pair.second]:<{width}}"
        ratio = "-" if pair.ratio is None else f"{pair.ratio:.2f}"
        numbers = f"ratio {ratio:>5}  A {pair.test.effect_size:.2f}  p {pair.test.p_value:<8.2g}"
        yield f"  {names}  {numbers} {'clear' if pair.is_clear else 'not clear'}"


def _ranking_lines(race: Race) -> Iterator[str]:
    titles = titles_of(race.cells)
    width = max(map(len, titles.values()))
    for cell in race.order:
        median = race.medians[cell]
        score = "unfinished" if median == math.inf else f"{median:,.0f}"
        notes = "; ".join(_notes_on(cell, race, titles))
        yield f"  {titles[cell]:<{width}} {score:>11}  {notes}".rstrip()


def _notes_on(cell: RunSpec, race: Race, titles: dict[RunSpec, str]) -> Iterator[str]:
    if race.unfinished[cell]:
        yield f"{count_of(race.unfinished[cell], 'run')} unfinished"
    # Those with the same N have had their own test.
    others = [other for other in race.order if not race.share_a_size(cell, other)]
    leads = {other: race.lead(cell, other) for other in others}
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

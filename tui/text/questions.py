"""Answers in words, where settings differ only in N or only in their mating."""

from collections.abc import Iterator, Sequence
from math import isinf

from sim.experiments.plans import cell_fields
from sim.experiments.verdict import Ranking, Verdict
from sim.settings import Settings
from tui.text.wording import told_apart


def answers(verdict: Verdict) -> Iterator[str]:
    by_gap = verdict.rankings[verdict.landscape.gap_name]
    if not verdict.has_enough_runs or isinf(by_gap.places[-1].score):
        return
    sizes = [] if verdict.break_hides_gap else _alike_but_for(verdict.cells, "population")
    if sizes:
        yield " ".join(["Does a larger N help?", *(_of_size(each, by_gap) for each in sizes)])
    if matings := _alike_but_for(verdict.cells, "mating"):
        measure = verdict.landscape.measure_title(verdict.measure)
        texts = [_of_mating(each, verdict.ranking, measure) for each in matings]
        yield " ".join(["Which mating is better?", *texts])


def _alike_but_for(cells: Sequence[Settings], field: str) -> list[list[Settings]]:
    groups: dict[object, list[Settings]] = {}
    for cell in cells:
        others = tuple(item for item in cell_fields(cell).items() if item[0] != field)
        groups.setdefault(others, []).append(cell)
    return [group for group in groups.values() if len(group) > 1]


def _scores(ranking: Ranking, *cells: Settings) -> list[str]:
    texts = told_apart([place.score for place in ranking.places])
    return [texts[ranking.order.index(cell)] for cell in cells]


def _of_size(group: list[Settings], ranking: Ranking) -> str:
    group = sorted(group, key=lambda cell: cell.population)
    least = group[0]
    most = group[-1]
    title = group[0].title
    before, after = _scores(ranking, least, most)
    change = f"from {before} at N={least.population:,} to {after} at N={most.population:,}"
    if not ranking.lead(most, least).is_clear:
        return f"Not clearly: {title}'s widest gap goes {change}."
    text = f"Yes: {title}'s widest gap falls {change}."
    ahead = (cell for cell in ranking.order if ranking.lead(cell, least).is_clear)
    if rival := next((cell for cell in ahead if cell.population == least.population), None):
        level = (cell for cell in group if not ranking.lead(rival, cell).is_clear)
        other = f"{rival.title} at N={rival.population:,}"
        if enough := next(level, None):
            return (
                f"{text} The least of these that keeps up with {other} is N={enough.population:,}."
            )
        return f"{text} But even that stays behind {other}."
    return text


def _of_mating(group: list[Settings], ranking: Ranking, measure: str) -> str:
    best, second, *_ = (cell for cell in ranking.order if cell in group)
    if not ranking.lead(best, second).is_clear:
        return f"For {best.title}, {best.mating} and {second.mating} do not clearly differ."
    better, worse = _scores(ranking, best, second)
    return f"For {best.title} it is {best.mating}: {measure} {better}, against {worse}."

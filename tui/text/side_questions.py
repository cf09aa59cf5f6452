"""Answers in words, where settings differ only in N or only in their mating."""

from collections.abc import Iterator, Sequence
from math import isinf

from sim.experiments.plans import cell_fields
from sim.experiments.ranking import Ranking
from sim.experiments.verdict import Verdict
from sim.spec import RunSpec
from tui.text.judging import measure_title
from tui.text.wording import told_apart


def answers(verdict: Verdict) -> Iterator[str]:
    can_tell = verdict.has_enough_runs and verdict.is_front_checked
    if not can_tell or isinf(verdict.rankings[_measure_of_size(verdict)].places[-1].score):
        return
    sizes = _alike_but_for(verdict.cells, "population")
    if sizes and not verdict.break_hides_gap:
        texts = [_answer_on_size(group, verdict) for group in sizes]
        yield " ".join(["Does a larger N help?", *texts])
    if matings := _alike_but_for(verdict.cells, "mating"):
        texts = [_answer_on_mating(group, verdict) for group in matings]
        yield " ".join(["Which mating is better?", *texts])


def _measure_of_size(verdict: Verdict) -> str:
    """Return what a larger N should improve: the widest gap, where lanes are judged by gaps."""
    gap = verdict.assessment.gap_name
    return gap if gap in verdict.rankings else verdict.measure


def _alike_but_for(cells: Sequence[RunSpec], field: str) -> list[list[RunSpec]]:
    groups: dict[object, list[RunSpec]] = {}
    for cell in cells:
        others = cell_fields(cell)
        del others[field]
        groups.setdefault(tuple(others.items()), []).append(cell)
    return [group for group in groups.values() if len(group) > 1]


def _score_texts(ranking: Ranking) -> dict[RunSpec, str]:
    texts = told_apart([place.score for place in ranking.places])
    return dict(zip(ranking.order, texts, strict=True))


def _answer_on_size(group: list[RunSpec], verdict: Verdict) -> str:
    measure = _measure_of_size(verdict)
    ranking = verdict.rankings[measure]
    group = sorted(group, key=lambda cell: cell.population)
    smallest = group[0]
    largest = group[-1]
    title = smallest.variant.title
    if measure == "covered":
        scores = {cell: f"{median:,.0f}" for cell, median in ranking.medians.items()}
        what = f"{title}'s count of covered points"
        improves = "rises"
    else:
        scores = _score_texts(ranking)
        what = f"{title}'s widest gap"
        improves = "falls"
    change = (
        f"from {scores[smallest]} at N={smallest.population:,} "
        f"to {scores[largest]} at N={largest.population:,}"
    )
    if verdict.has_better_front(smallest, largest):
        return f"No: {title} reaches a worse front at N={largest.population:,}."
    lead = ranking.lead(largest, smallest)
    if measure == "covered" and not lead.is_clear:
        holds_all = ranking.medians[smallest] == verdict.problem.front.size
        if holds_all:
            return f"No need: in most seeds {title} covers the front at N={smallest.population:,}."
    if not lead.is_clear:
        seeds = f"{improves} in {lead.wins} of {lead.seeds} seeds"
        return f"Not clearly: {what} goes {change}, and {seeds}."
    text = f"Yes: {what} {improves} {change}."

    of_same_size = (cell for cell in ranking.order if cell.population == smallest.population)
    rival = next((cell for cell in of_same_size if ranking.is_ahead(cell, smallest)), None)
    if rival is None or rival in verdict.behind:
        return text
    rivals_name = f"{rival.variant.title} at N={rival.population:,}"
    for cell in group:
        if not ranking.is_ahead(rival, cell):
            enough = f"N={cell.population:,}"
            return f"{text} The least of these that keeps up with {rivals_name} is {enough}."
    return f"{text} But even that stays behind {rivals_name}."


def _answer_on_mating(group: list[RunSpec], verdict: Verdict) -> str:
    best, second, *_ = (cell for cell in verdict.order if cell in group)
    title = best.variant.title
    mating = best.algorithm.mating
    if not verdict.beats(best, second):
        return f"For {title}, neither {mating} nor {second.algorithm.mating} is clearly better."
    measure = verdict.front_measure if verdict.has_better_front(best, second) else verdict.measure
    assert measure
    scores = _score_texts(verdict.rankings[measure])
    values = f"{measure_title(best, measure)} {scores[best]}, against {scores[second]}"
    return f"For {title} it is {mating}: {values}."

"""A verdict over many seeds, in words."""

import math
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from sim.experiments.plans import cell_fields
from sim.experiments.ranking import Lead, Place
from sim.experiments.verdict import Verdict
from sim.indicators.table import RELATIVE_HYPERVOLUME, is_larger_better
from sim.spec import RunSpec
from sim.user_code.descriptions import CALLBACK_WARNING
from tui.text.advice import advice_sentences, lines_to_paste
from tui.text.judging import title_unless_gap
from tui.text.lanes import lane_titles
from tui.text.rows import Row
from tui.text.side_questions import answers
from tui.text.wording import (
    APPROXIMATE_HYPERVOLUME,
    NO_HYPERVOLUME,
    count_of,
    few_listed,
    listed,
    subject,
    told_apart,
)

METHOD = "a paired sign test decides what is clear"
BEHIND = "reaches a worse front"
MAX_NAMES_IN_A_CAVEAT = 6


class _SpreadWords(NamedTuple):
    what: str
    verb: str
    best: str
    worst: str


_WORDS_OF_GAP = _SpreadWords("the widest gap", "leave", "the narrowest gaps", "the widest")
_SPREAD_WORDS = {
    "unevenness": _SpreadWords("evenness", "spread", "best", "worst"),
    "covered": _SpreadWords("the points covered", "cover", "most of the front", "the least"),
}


def _advantage(measure: str) -> str:
    title = title_unless_gap(measure)
    if title is None:
        return "smaller widest gap"
    if measure == "unevenness":
        return "lower unevenness"
    if measure == "covered":
        return "more points covered"
    return f"{'larger' if is_larger_better(measure) else 'smaller'} {title}"


def titles_of(verdict: Verdict) -> dict[RunSpec, str]:
    return dict(zip(verdict.cells, lane_titles(verdict.cells), strict=True))


def findings(verdict: Verdict) -> list[str]:
    """Return all that a verdict says in words. The screen, files and JSON all have these."""
    return [conclusion(verdict), *answers(verdict), *caveats(verdict), *advice_sentences(verdict)]


def conclusion(verdict: Verdict) -> str:
    if not verdict.has_any_front:
        return "No run found a feasible point, so there is no front to judge."
    if len(verdict.cells) == 1:
        return "There is only one setting, so there is nothing to compare."
    if not verdict.has_enough_runs:
        sentences = ["There are too few runs for any difference to be clear."]
    elif not verdict.is_front_checked:
        sentences = [f"None can win, because the fronts cannot be compared. {_remedy(verdict)}"]
    elif verdict.behind:
        sentences = list(_on_front_and_spread(verdict))
    else:
        sentences = [_on_spread(verdict)]
    return " ".join([*sentences, *_on_evaluations(verdict)])


def _remedy(verdict: Verdict) -> str:
    if all(2 * verdict.runs_without_front(cell) >= verdict.runs for cell in verdict.cells):
        return "Most runs have no feasible point yet; let them run longer."
    if "hypervolume" in verdict.rankings:
        return "Let the runs go on for longer, or give a reference point that they can beat."
    return "Some runs have no hypervolume. If they were stored, run them again in a new directory."


def _on_front_and_spread(verdict: Verdict) -> Iterator[str]:
    assert verdict.front_measure
    titles = titles_of(verdict)
    level = verdict.ranking.order
    if len(level) == 1 and not verdict.winners:
        yield _on_objection(verdict, verdict.front_measure)
        return

    # Only what the runs have shown is said: a setting can be level for want of evidence.
    by_front = verdict.rankings[verdict.front_measure].order
    first = next(one for one in by_front if verdict.has_better_front(one, verdict.behind[-1]))
    worse = [cell for cell in verdict.behind if verdict.has_better_front(first, cell)]
    better = [one for one in by_front if all(verdict.has_better_front(one, cell) for cell in worse)]
    ahead = subject([titles[cell] for cell in better], "reach")
    yield f"{ahead} a better front than {few_listed([titles[cell] for cell in worse])}."

    if len(level) == 1:
        return
    if not verdict.ranking.stragglers:
        yield f"Of those that are not behind, none is clearly more even.{_on_tie_break(verdict)}"
    elif verdict.winners:
        winners = subject([titles[cell] for cell in verdict.winners], "spread")
        yield f"Of those that are not behind, {winners} best."
    else:
        yield _on_objection(verdict, verdict.measure)


def _on_spread(verdict: Verdict) -> str:
    words = _SPREAD_WORDS.get(verdict.measure, _WORDS_OF_GAP)
    if not verdict.ranking.stragglers:
        return f"There is no clear difference in {words.what}.{_on_tie_break(verdict)}"

    titles = titles_of(verdict)
    winners = [titles[cell] for cell in verdict.winners]
    losers = [titles[cell] for cell in verdict.losers]
    best = f"{subject(winners, words.verb)} {words.best}"
    worst = f"{subject(losers, words.verb)} {words.worst}"
    if winners:
        return f"{best}, and {worst}." if losers else f"{best}."
    text = _on_objection(verdict, verdict.measure)
    return f"{text} {worst}." if losers else text


def _on_objection(verdict: Verdict, deciding: str) -> str:
    titles = titles_of(verdict)
    first = verdict.ranking.order[0]
    objection = verdict.objection_to(first)
    assert objection
    but = f"{titles[objection.cell]} has the {_advantage(objection.measure)}"
    lead = verdict.rankings[objection.measure].lead(objection.cell, first)
    if not lead.is_clear:
        but += f" in {lead.wins} of {lead.seeds} seeds"
    if objection.measure == deciding:
        return f"None wins outright: {but}."
    return f"None wins outright: {titles[first]} has the {_advantage(deciding)}, but {but}."


def _on_tie_break(verdict: Verdict) -> str:
    """Return a sentence, after a space, if another measure tells the level settings apart."""
    titles = titles_of(verdict)
    for measure, of_all in verdict.objecting.items():
        ranking = of_all.among(verdict.ranking.order)
        if ranking.stragglers:
            last = ranking.stragglers[-1]
            ahead = [titles[cell] for cell in ranking.leaders if ranking.is_ahead(cell, last)]
            return f" {subject(ahead, 'reach')} a {_advantage(measure)} than {titles[last]}."
    return ""


def _on_evaluations(verdict: Verdict) -> Iterator[str]:
    richest = max(verdict.cells, key=verdict.evaluations)
    poorest = min(verdict.cells, key=verdict.evaluations)
    many = verdict.evaluations(richest)
    few = verdict.evaluations(poorest)
    if many == few:
        return
    titles = titles_of(verdict)
    text = f"{titles[richest]} had {many / few:.3g} times the evaluations of {titles[poorest]}"
    if verdict.assessment.waits_for_extremes:
        yield f"{text} in each generation."
    else:
        yield f"{text}: {many:,} against {few:,}. A front that took more is not thereby better."


def caveats(verdict: Verdict) -> Iterator[str]:
    if verdict.failed_cells:
        titles = lane_titles([*verdict.cells, *verdict.failed_cells])[len(verdict.cells) :]
        yield f"Left out, because no run finished: {listed(titles)}."
    if verdict.failed_seeds:
        seeds = count_of(verdict.failed_seeds, "seed")
        yield f"Left out, because a run failed there: {seeds}. The other {verdict.runs:,} count."
    script = verdict.cells[0].algorithm.script
    if script and script.lacks_its_callback:
        yield CALLBACK_WARNING
    if not verdict.has_any_front:
        return
    yield from _on_runs_without_front(verdict)
    if verdict.measure == "covered" and set(_medians(verdict, "covered")) == {
        verdict.problem.front.size
    }:
        yield "All hold the whole front by then. `nsga-lab experiment runtime` says who is sooner."
    if verdict.break_hides_gap:
        yield "The widest gap is a break that every setting has in its front, so it does not count."
    if verdict.measure != verdict.assessment.spread_measures[0]:
        yield (
            "Some runs were stored without their unevenness, and a break in the front could hide "
            "their gaps. To judge by it, run them again in a new directory."
        )
    elif verdict.measure == "unevenness" and math.inf in _medians(verdict, "unevenness"):
        yield "A - means that most runs have under three feasible non-dominated points."
    if verdict.reference_cuts_front:
        yield "The reference point cuts into the front, so only the relative hypervolume counts."
    elif 0 in _medians(verdict, "hypervolume"):
        yield NO_HYPERVOLUME
    if verdict.front_measure == "igd_plus" and "hypervolume" not in verdict.rankings:
        yield "Some runs have no hypervolume, so the fronts are compared by their IGD+."
    elif any(results.is_hypervolume_approximate for results in verdict.results.values()):
        yield APPROXIMATE_HYPERVOLUME


def _medians(verdict: Verdict, measure: str) -> list[float]:
    ranking = verdict.rankings.get(measure)
    return list(ranking.medians.values()) if ranking else []


def _on_runs_without_front(verdict: Verdict) -> Iterator[str]:
    counts = [
        f"{count:,} of {title}"
        for cell, title in titles_of(verdict).items()
        if (count := verdict.runs_without_front(cell))
    ]
    if counts:
        names = few_listed(counts, MAX_NAMES_IN_A_CAVEAT)
        yield f"Runs without a feasible point lose by every measure: {names}."


def score_texts(verdict: Verdict, measure: str) -> dict[RunSpec, str]:
    """Write each setting's median."""
    medians = verdict.rankings[measure].medians
    texts = {}
    for (cell, median), text in zip(medians.items(), told_apart([*medians.values()]), strict=True):
        if math.isinf(median):
            text = "never spread" if measure == "mei" else "-"
        elif measure == "covered":
            text = f"{median:,.0f}"
        elif verdict.is_approximate(cell, measure):
            text = f"≈{text}"
        texts[cell] = text
    return texts


def lead_texts(lead: Lead, measure: str, next_title: str) -> list[str]:
    """Describe a lead in ever fewer words."""
    advantage = _advantage(measure)
    seeds = f"in {lead.wins} of {lead.seeds} seeds"
    if lead.is_clear:
        return [f"{advantage} than {next_title} {seeds}", f"{advantage} {seeds}", f"ahead {seeds}"]
    tie = f"no clear difference from {next_title}"
    return [f"{tie} (better {seeds}, worse in {lead.losses})", tie, "no clear difference"]


def shown_measures(verdict: Verdict) -> list[str]:
    """Return the measures in the order of the two questions."""
    assessment = verdict.assessment
    names = [*assessment.front_measures, *assessment.spread_measures]
    return [name for name in names if name in verdict.rankings]


def basis(verdict: Verdict, measure: str) -> str:
    if measure == verdict.assessment.gap_name:
        return "each run's mean widest gap"
    return f"{title_unless_gap(measure)} in generation {verdict.window.last}"


def level_note(verdict: Verdict) -> str:
    """Answer the first question where the conclusion goes straight to the second."""
    is_answered = verdict.front_measure and verdict.has_enough_runs and len(verdict.cells) > 1
    if not is_answered or verdict.behind or len(set(map(verdict.evaluations, verdict.cells))) > 1:
        return ""
    assert verdict.front_measure
    title = title_unless_gap(verdict.front_measure)
    return f"The fronts are level: no {title} is clearly better than another by more than 1%."


def verdict_lines(verdict: Verdict) -> Iterator[str]:
    first, last = verdict.window
    opening, *others = findings(verdict)
    yield f"{verdict.problem.caption}, generations {first}-{last}: {opening}"
    yield from others
    if note := level_note(verdict):
        yield note
    if verdict.has_any_front:
        for measure in shown_measures(verdict):
            yield f"By {basis(verdict, measure)}:"
            yield from _ranking_lines(verdict, measure)
        if RELATIVE_HYPERVOLUME in verdict.rankings:
            yield "The relative hypervolume is a share of the box around all runs' best points."
        yield f"Values are medians over {verdict.runs} seeds; {METHOD}."


def _ranking_lines(verdict: Verdict, measure: str) -> Iterator[str]:
    titles = titles_of(verdict)
    places = verdict.rankings[measure].places
    numbers = verdict.rankings[measure].numbers
    scores = score_texts(verdict, measure)
    title_width = max(map(len, titles.values()))
    score_width = max(5, *map(len, scores.values()))
    does_not_count = set(verdict.behind if measure in verdict.assessment.spread_measures else ())
    for index, (cell, _, lead) in enumerate(places):
        line = f"{numbers[cell]:>2}. {titles[cell]:<{title_width}} {scores[cell]:>{score_width}}"
        if cell in does_not_count:
            line += f"  does not count: it {BEHIND}"
        elif lead:
            line += f"  {lead_texts(lead, measure, titles[places[index + 1].cell])[0]}"
        yield line


def verdict_fields(verdicts: Sequence[Verdict]) -> Row:
    """Return the verdicts for JSON. `comparison` repeats the list of the widest gap."""
    names = (name for each in verdicts for name in (*each.assessment.judged_by, *each.rankings))
    measures = dict.fromkeys(names)
    by_measure = {
        measure: [_ranking_fields(each, measure) for each in verdicts if measure in each.rankings]
        for measure in measures
    }
    return {
        "comparison": by_measure.get(verdicts[0].assessment.gap_name, []),
        "comparisons": by_measure,
        "conclusions": [" ".join(findings(each)) for each in verdicts],
        "winners": [[cell_fields(cell) for cell in each.winners] for each in verdicts],
        "advice": [lines_to_paste(each) for each in verdicts],
    }


def _ranking_fields(verdict: Verdict, measure: str) -> Row:
    places = list(map(place_fields, verdict.rankings[measure].places))
    return {"window": list(verdict.window), "ranking": places}


def place_fields(place: Place) -> Row:
    return {
        **cell_fields(place.cell),
        "mean": None if math.isinf(place.score) else place.score,
        "over_next": place.lead._asdict() if place.lead else None,
    }

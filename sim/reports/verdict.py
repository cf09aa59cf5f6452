"""A verdict over many seeds, in words."""

import math
from collections.abc import Iterator, Sequence

from sim.experiments.conclusions import conclusion_of
from sim.experiments.plans import cell_fields
from sim.experiments.ranking import Lead, Place
from sim.experiments.side_questions import Answer, answers
from sim.experiments.verdict import Verdict
from sim.indicators.table import RELATIVE_HYPERVOLUME
from sim.reports.advice import advice_sentences, lines_to_paste
from sim.reports.names import lane_titles, title_unless_gap, titles_of
from sim.reports.rows import Row
from sim.reports.sentences import advantage, claim_fields, quantity, sentence, sentences
from sim.reports.wording import (
    APPROXIMATE_HYPERVOLUME,
    NO_HYPERVOLUME,
    count_of,
    few_listed,
    listed,
    told_apart,
)
from sim.spec import RunSpec
from sim.user_code.descriptions import CALLBACK_WARNING

METHOD = "a paired sign test decides what is clear"
RELATIVE_HYPERVOLUME_NOTE = (
    "The relative hypervolume is a share of the box around the fronts of all runs."
)
MAX_NAMES_IN_A_CAVEAT = 6
_QUESTIONS = {"population": "Does a larger N help?", "mating": "Which mating is better?"}


def conclusion(verdict: Verdict) -> str:
    return sentences(conclusion_of(verdict).claims, titles_of(verdict.cells))


def subject(verdict: Verdict) -> str:
    first, last = verdict.window
    return f"{verdict.problem_title}, generations {first}-{last}"


def notes(verdict: Verdict) -> list[str]:
    """Return all that follows the conclusion. The screen, files and JSON all have these."""
    titles = titles_of(verdict.cells)
    further = [sentence(claim, titles) for claim in conclusion_of(verdict).further]
    return [*answer_texts(verdict), *further, *caveats(verdict), *advice_sentences(verdict)]


def answer_texts(verdict: Verdict) -> list[str]:
    titles = titles_of(verdict.cells)
    by_setting: dict[str, list[Answer]] = {}
    for answer in answers(verdict):
        by_setting.setdefault(answer.setting, []).append(answer)
    texts = []
    for setting, group in by_setting.items():
        words = {_yes_or_no(answer) for answer in group}
        opening = [_QUESTIONS[setting], words.pop() if len(words) == 1 else ""]
        parts = [*opening, *(sentences(answer.claims, titles) for answer in group)]
        texts.append(" ".join(filter(None, parts)))
    return texts


def _yes_or_no(answer: Answer) -> str:
    claim = answer.claims[0]
    if answer.setting != "population" or not claim.is_clear:
        return ""
    return "Yes:" if claim.who[0].population > claim.against[0].population else "No:"


def _remedy(verdict: Verdict) -> str:
    if all(2 * verdict.runs_without_front(cell) >= verdict.runs for cell in verdict.cells):
        return "At least half of the runs have no feasible point yet; let them run longer."
    if "hypervolume" in verdict.rankings:
        return "Let the runs go on for longer, or give a reference point that they can beat."
    return "Some runs have no hypervolume. If they were stored, run them again in a new directory."


def caveats(verdict: Verdict) -> Iterator[str]:
    if verdict.failed_cells:
        titles = lane_titles([*verdict.cells, *verdict.failed_cells])[len(verdict.cells) :]
        yield f"Left out, because no run finished: {listed(titles)}."
    if verdict.failed_seeds:
        seeds = count_of(verdict.failed_seeds, "seed")
        cause = "failed" if verdict.has_failures else "is missing"
        yield f"Left out, because a run {cause} there: {seeds}. The other {verdict.runs:,} count."
    script = verdict.cells[0].algorithm.script
    if script and script.lacks_its_callback:
        yield CALLBACK_WARNING
    if not verdict.has_any_front:
        yield "No run found a feasible point, so there is no front to judge."
        return
    if not verdict.is_front_checked:
        yield _remedy(verdict)
    yield from _on_runs_without_front(verdict)
    covered = set(_medians(verdict, "covered"))
    if verdict.assessment.waits_for_whole_front and covered == {verdict.problem.front.size}:
        yield (
            "Each holds the whole front in its median run. "
            "`nsga-lab experiment runtime` says who gets there sooner."
        )
    if verdict.break_hides_gap:
        yield "The widest gap is a break that every setting has in its front, so it does not count."
    if verdict.measure != verdict.assessment.spread_measures[0]:
        yield (
            "Some runs were stored without their unevenness, and a break in the front could hide "
            "their gaps. To judge by it, run them again in a new directory."
        )
    elif verdict.measure == "unevenness" and math.inf in _medians(verdict, "unevenness"):
        yield "A - means that the median run has under three feasible non-dominated points."
    if verdict.reference_cuts_front:
        yield "The reference point cuts into the front, so only the relative hypervolume counts."
    elif 0 in _medians(verdict, "hypervolume"):
        yield NO_HYPERVOLUME
    elif verdict.front_measure == "hypervolume" and (count := _runs_without_volume(verdict)):
        yield (
            f"In {count:,} of the {verdict.runs * len(verdict.cells):,} runs, no solution beats "
            "the reference point. So far from the front, the hypervolume says little, and so does "
            "an even spread; judge a later window."
        )
    if verdict.front_measure == "igd_plus" and "hypervolume" not in verdict.rankings:
        yield "Some runs have no hypervolume, so the fronts are compared by their IGD+."
    elif any(results.is_hypervolume_approximate for results in verdict.results.values()):
        yield APPROXIMATE_HYPERVOLUME


def _medians(verdict: Verdict, measure: str) -> list[float]:
    ranking = verdict.rankings.get(measure)
    return list(ranking.medians.values()) if ranking else []


def _runs_without_volume(verdict: Verdict) -> int:
    return sum(list(runs).count(0) for runs in verdict.rankings["hypervolume"].scores.values())


def _on_runs_without_front(verdict: Verdict) -> Iterator[str]:
    counts = [
        f"{count:,} of {title}"
        for cell, title in titles_of(verdict.cells).items()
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
    better = advantage(measure).removeprefix("a ")
    seeds = f"in {lead.wins} of {lead.seeds} seeds"
    if lead.is_clear:
        return [f"{better} than {next_title} {seeds}", f"{better} {seeds}", f"ahead {seeds}"]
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


def behind_text(verdict: Verdict) -> str:
    """Say why the spread of a setting that is behind does not count."""
    return f"behind in {quantity(verdict.front_measure or '')}"


def verdict_lines(verdict: Verdict) -> Iterator[str]:
    yield f"{subject(verdict)}: {conclusion(verdict)}"
    yield from notes(verdict)
    if verdict.has_any_front:
        for measure in shown_measures(verdict):
            yield f"By {basis(verdict, measure)}:"
            yield from _ranking_lines(verdict, measure)
        if RELATIVE_HYPERVOLUME in verdict.rankings:
            yield RELATIVE_HYPERVOLUME_NOTE
        yield f"Values are medians over {count_of(verdict.runs, 'seed')}; {METHOD}."


def _ranking_lines(verdict: Verdict, measure: str) -> Iterator[str]:
    titles = titles_of(verdict.cells)
    places = verdict.rankings[measure].places
    numbers = verdict.rankings[measure].numbers
    scores = score_texts(verdict, measure)
    title_width = max(map(len, titles.values()))
    score_width = max(5, *map(len, scores.values()))
    does_not_count = set(verdict.behind if measure in verdict.assessment.spread_measures else ())
    for index, (cell, _, lead) in enumerate(places):
        line = f"{numbers[cell]:>2}. {titles[cell]:<{title_width}} {scores[cell]:>{score_width}}"
        if cell in does_not_count:
            line += f"  does not count: it is {behind_text(verdict)}"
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
        "conclusions": [conclusion(each) for each in verdicts],
        "winners": [[cell_fields(cell) for cell in each.winners] for each in verdicts],
        "advice": [lines_to_paste(each) for each in verdicts],
        "claims": [list(map(claim_fields, conclusion_of(each).claims)) for each in verdicts],
        "notes": [notes(each) for each in verdicts],
        "subjects": [subject(each) for each in verdicts],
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

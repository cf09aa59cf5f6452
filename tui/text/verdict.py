"""A verdict over many seeds, in words."""

import math
from collections.abc import Iterator, Sequence

from sim.experiments.plans import cell_fields
from sim.experiments.verdict import Lead, Place, Verdict
from sim.spec import RunSpec
from sim.user_code.names import split_file_name
from sim.variants import SCRIPT
from tui.text.lanes import lane_titles
from tui.text.rows import Row
from tui.text.wording import NO_HYPERVOLUME, SLOW_HYPERVOLUME, count_of, listed, subject, told_apart

METHOD = "a paired sign test decides what is clear"
_ADVANTAGES = {"unevenness": "lower unevenness", "hypervolume": "larger hypervolume"}


def _advantage(measure: str) -> str:
    return _ADVANTAGES.get(measure, "smaller widest gap")


def titles_of(verdict: Verdict) -> dict[RunSpec, str]:
    return dict(zip(verdict.cells, lane_titles(verdict.cells), strict=True))


def conclusion(verdict: Verdict) -> str:
    if len(verdict.cells) == 1:
        return "There is only one setting, so there is nothing to compare."
    if not verdict.has_enough_runs:
        return "There are too few runs for any difference to be clear."
    if not verdict.ranking.stragglers:
        return _tie_text(verdict)

    titles = titles_of(verdict)
    winners = [titles[cell] for cell in verdict.winners]
    losers = [titles[cell] for cell in verdict.losers]
    if verdict.measure == verdict.assessment.gap_name:
        best = f"{subject(winners, 'leave')} the narrowest gaps"
        worst = f"{subject(losers, 'leave')} the widest"
    else:
        best = f"{subject(winners, 'spread')} best"
        worst = f"{subject(losers, 'spread')} worst"
    if winners:
        return f"{best}, and {worst}." if losers else f"{best}."

    first = verdict.ranking.order[0]
    objection = verdict.objection_to(first)
    assert objection
    text = (
        f"None wins outright: {titles[first]} has the {_advantage(verdict.measure)}, but "
        f"{titles[objection.cell]} has the {_advantage(objection.measure)}."
    )
    return f"{text} {worst}." if losers else text


def _tie_text(verdict: Verdict) -> str:
    is_by_gap = verdict.measure == verdict.assessment.gap_name
    text = f"There is no clear difference in {'the widest gap' if is_by_gap else 'evenness'}."
    for cell in verdict.ranking.order:
        if objection := verdict.objection_to(cell):
            titles = titles_of(verdict)
            ranking = verdict.rankings[objection.measure]
            leaders = subject([titles[leader] for leader in ranking.leaders], "reach")
            last = titles[ranking.stragglers[-1]]
            return f"{text} {leaders} a {_advantage(objection.measure)} than {last}."
    return text


def caveats(verdict: Verdict) -> Iterator[str]:
    judged_by = verdict.assessment.judged_by
    if verdict.failed_cells:
        titles = lane_titles([*verdict.cells, *verdict.failed_cells])[len(verdict.cells) :]
        yield f"Left out, because no run finished: {listed(titles)}."
    if verdict.failed_seeds:
        seeds = count_of(verdict.failed_seeds, "seed")
        yield f"Left out, because a run failed there: {seeds}. The other {verdict.runs:,} count."
    if verdict.break_hides_gap:
        yield "The widest gap is a break that every setting has in its front, so it does not count."
    if verdict.measure != judged_by[0]:
        yield (
            "Some runs were stored without their unevenness, and a break in the front could hide "
            "their gaps. To judge by it, run them again in a new directory."
        )
    elif verdict.measure == "unevenness" and math.isinf(verdict.ranking.places[-1].score):
        yield "A - means that most runs have under three feasible non-dominated points."
    volumes = verdict.rankings.get("hypervolume")
    if volumes and volumes.places[-1].score == 0:
        yield NO_HYPERVOLUME
    elif volumes is None and "hypervolume" in judged_by:
        yield f"{SLOW_HYPERVOLUME} So a lane could be even, and yet far from the true front."
    script = next((cell for cell in verdict.cells if cell.variant.name == SCRIPT), None)
    if script and verdict.has_enough_runs:
        yield from _advice(verdict, script)


def _advice(verdict: Verdict, script: RunSpec) -> Iterator[str]:
    rules = [
        cell
        for cell in verdict.ranking.order
        if cell.variant.name != SCRIPT and cell.population == script.population
    ]
    best = next((cell for cell in rules if _improves_on(verdict, cell, script)), None)
    if best:
        yield from _lines_to_paste(best, script, verdict.window.last)
    elif rules:
        yield "No rule here clearly improves on your script. It is fine as it is."


def _improves_on(verdict: Verdict, cell: RunSpec, script: RunSpec) -> bool:
    """Return whether it is clearly ahead of the script, and not behind it by any measure."""
    others = [verdict.rankings[measure] for measure in verdict.other_measures]
    is_behind = any(ranking.lead(script, cell).is_clear for ranking in others)
    return verdict.ranking.lead(cell, script).is_clear and not is_behind


def _lines_to_paste(best: RunSpec, script: RunSpec, last_generation: int) -> Iterator[str]:
    yield f"To use {best.variant.title}, add this after the line that makes your algorithm:"
    if file := split_file_name(best.variant.name):
        rule = f"runpy.run_path({file.path!r})[{file.inner or 'rule'!r}]"
        yield "import runpy; from sim.plugins.pymoo import Survival"
    else:
        rule = repr(best.variant.rule)
        yield "from sim.plugins.pymoo import Survival"
    yield f"algorithm.survival = Survival(rule={rule})"
    if best.offspring != script.offspring:
        evaluations = (last_generation + 1) * best.population
        yield f"algorithm.n_offsprings = {best.offspring}  # and end at ('n_eval', {evaluations})"


def score_texts(places: Sequence[Place], measure: str) -> list[str]:
    scores = [place.score for place in places]
    nothing = "never spread" if measure == "mei" else "-"
    written = zip(scores, told_apart(scores), strict=True)
    return [nothing if math.isinf(score) else text for score, text in written]


def lead_texts(lead: Lead, measure: str, next_title: str) -> list[str]:
    """Describe a lead in ever fewer words."""
    advantage = _advantage(measure)
    seeds = f"in {lead.wins} of {lead.seeds} seeds"
    if lead.is_clear:
        return [f"{advantage} than {next_title} {seeds}", f"{advantage} {seeds}", f"ahead {seeds}"]
    tie = f"no clear difference from {next_title}"
    return [f"{tie} (better {seeds}, worse in {lead.losses})", tie, "no clear difference"]


def place_numbers(places: Sequence[Place]) -> list[int]:
    """Settings that do not clearly differ from the one before share its number."""
    numbers = [1]
    for following, place in enumerate(places[:-1], start=2):
        numbers.append(following if place.lead and place.lead.is_clear else numbers[-1])
    return numbers


def basis(verdict: Verdict, measure: str) -> str:
    if measure == verdict.assessment.gap_name:
        return "each run's mean widest gap"
    return f"{measure} in generation {verdict.window.last}"


def verdict_lines(verdict: Verdict) -> Iterator[str]:
    first, last = verdict.window
    yield f"{verdict.problem.caption}, generations {first}-{last}: {conclusion(verdict)}"
    yield from caveats(verdict)
    for measure in verdict.rankings:
        yield f"By {basis(verdict, measure)}:"
        yield from _ranking_lines(verdict, measure)
    yield f"Values are medians over {verdict.runs} seeds; {METHOD}."


def _ranking_lines(verdict: Verdict, measure: str) -> Iterator[str]:
    titles = titles_of(verdict)
    places = verdict.rankings[measure].places
    numbers = place_numbers(places)
    scores = score_texts(places, measure)
    title_width = max(map(len, titles.values()))
    score_width = max(5, *map(len, scores))
    for index, place in enumerate(places):
        title = titles[place.cell]
        line = f"{numbers[index]:>2}. {title:<{title_width}} {scores[index]:>{score_width}}"
        if place.lead:
            line += f"  {lead_texts(place.lead, measure, titles[places[index + 1].cell])[0]}"
        yield line


def verdict_fields(verdicts: Sequence[Verdict]) -> Row:
    """Return the verdicts for JSON. `comparison` repeats the list of the widest gap."""
    assessment = verdicts[0].assessment
    by_measure = {
        measure: [_ranking_fields(each, measure) for each in verdicts if measure in each.rankings]
        for measure in assessment.judged_by
    }
    return {
        "comparison": by_measure[assessment.gap_name],
        "comparisons": by_measure,
        "conclusions": [" ".join([conclusion(each), *caveats(each)]) for each in verdicts],
    }


def _ranking_fields(verdict: Verdict, measure: str) -> Row:
    places = [
        {
            **cell_fields(place.cell),
            "mean": None if math.isinf(place.score) else place.score,
            "over_next": place.lead._asdict() if place.lead else None,
        }
        for place in verdict.rankings[measure].places
    ]
    return {"window": list(verdict.window), "ranking": places}

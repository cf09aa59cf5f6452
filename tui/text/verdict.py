"""A verdict over many seeds, in words."""

import math
from collections.abc import Iterator, Sequence

from sim.experiments.plans import cell_fields
from sim.experiments.verdict import Lead, Place, Verdict
from sim.settings import SCRIPT, Settings
from sim.user_code import split_file_name
from tui.text.lanes import lane_titles, subject
from tui.text.rows import Row
from tui.text.wording import NO_HYPERVOLUME, SLOW_HYPERVOLUME, count_of, listed, told_apart

METHOD = "a paired sign test decides what is clear"
_ADVANTAGES = {"unevenness": "lower unevenness", "hypervolume": "larger hypervolume"}


def _advantage(measure: str) -> str:
    return _ADVANTAGES.get(measure, "smaller widest gap")


def titles_of(verdict: Verdict) -> dict[Settings, str]:
    return dict(zip(verdict.cells, lane_titles(verdict.cells), strict=True))


def conclusion(verdict: Verdict) -> str:
    titles = titles_of(verdict)
    is_by_gap = verdict.measure == verdict.landscape.gap_name
    if len(titles) == 1:
        return "There is only one setting, so there is nothing to compare."
    if not verdict.has_enough_runs:
        return "There are too few runs for any difference to be clear."
    if not verdict.ranking.stragglers:
        text = f"There is no clear difference in {'the widest gap' if is_by_gap else 'evenness'}."
        objections = map(verdict.objection_to, verdict.ranking.order)
        if objection := next(filter(None, objections), None):
            ranking = verdict.rankings[objection.measure]
            text += (
                f" {subject([titles[cell] for cell in ranking.leaders], 'reach')} a "
                f"{_advantage(objection.measure)} than {titles[ranking.stragglers[-1]]}."
            )
        return text
    verb, best, worst = (
        ("leave", "the narrowest gaps", "the widest") if is_by_gap else ("spread", "best", "worst")
    )
    losers = [titles[cell] for cell in verdict.losers]
    if verdict.winners:
        text = f"{subject([titles[cell] for cell in verdict.winners], verb)} {best}"
        return f"{text}, and {subject(losers, verb)} {worst}." if losers else f"{text}."
    first = verdict.ranking.order[0]
    objection = verdict.objection_to(first)
    assert objection
    text = (
        f"None wins outright: {titles[first]} has the {_advantage(verdict.measure)}, but "
        f"{titles[objection.settings]} has the {_advantage(objection.measure)}."
    )
    return f"{text} {subject(losers, verb)} {worst}." if losers else text


def caveats(verdict: Verdict) -> Iterator[str]:
    if verdict.failed_cells:
        titles = lane_titles([*verdict.cells, *verdict.failed_cells])[len(verdict.cells) :]
        yield f"Left out, because no run finished: {listed(titles)}."
    if verdict.failed_seeds:
        seeds = count_of(verdict.failed_seeds, "seed")
        yield f"Left out, because a run failed there: {seeds}. The other {verdict.runs:,} count."
    if verdict.break_hides_gap:
        yield "The widest gap is a break that every setting has in its front, so it does not count."
    if verdict.measure != verdict.landscape.judged_by[0]:
        yield (
            "Some runs were stored without their unevenness, and a break in the front could hide "
            "their gaps. To judge by it, run them again in a new directory."
        )
    elif verdict.measure == "unevenness" and math.isinf(verdict.ranking.places[-1].score):
        yield "A - means that most runs have under three feasible non-dominated points."
    volumes = verdict.rankings.get("hypervolume")
    if volumes and volumes.places[-1].score == 0:
        yield NO_HYPERVOLUME
    elif volumes is None and "hypervolume" in verdict.landscape.judged_by:
        yield f"{SLOW_HYPERVOLUME} So a lane could be even, and yet far from the true front."
    script = next((cell for cell in verdict.cells if cell.variant == SCRIPT), None)
    if script and len(verdict.cells) > 1 and verdict.has_enough_runs:
        yield from _advice(verdict, script)


def _advice(verdict: Verdict, script: Settings) -> Iterator[str]:
    """The best rule that is clearly ahead of the script, and not behind it by any measure."""
    others = [verdict.rankings[measure] for measure in verdict.other_measures]
    rules = [
        c
        for c in verdict.ranking.order
        if c.variant != SCRIPT and c.population == script.population
    ]
    ahead = [cell for cell in rules if verdict.ranking.lead(cell, script).is_clear]
    best = next(
        (c for c in ahead if not any(each.lead(script, c).is_clear for each in others)), None
    )
    if best is None:
        yield from ["No rule here clearly improves on your script. It is fine as it is."] * bool(
            rules
        )
        return
    path, name = split_file_name(best.variant) or ("", "")
    rule = f"runpy.run_path({path!r})[{name or 'rule'!r}]" if path else repr(best.kind.rule)
    yield f"To use {best.title}, add this after the line that makes your algorithm:"
    yield "import runpy; " * bool(path) + "from sim.plugins.pymoo import Survival"
    yield f"algorithm.survival = Survival(rule={rule})"
    if best.offspring != script.offspring:
        evaluations = (verdict.window[1] + 1) * best.population
        yield f"algorithm.n_offsprings = {best.offspring}  # and end at ('n_eval', {evaluations})"


def score_texts(places: Sequence[Place], measure: str) -> list[str]:
    texts = told_apart([place.score for place in places])
    nothing = "never spread" if measure == "mei" else "-"
    return [nothing if math.isinf(p.score) else text for p, text in zip(places, texts, strict=True)]


def lead_texts(lead: Lead, measure: str, next_title: str) -> list[str]:
    """In ever fewer words."""
    advantage = _advantage(measure)
    seeds = f"in {lead.wins} of {lead.seeds} seeds"
    if lead.is_clear:
        return [f"{advantage} than {next_title} {seeds}", f"{advantage} {seeds}", f"ahead {seeds}"]
    counts = f"better in {lead.wins} of {lead.seeds} seeds, worse in {lead.losses}"
    verdict = f"no clear difference from {next_title}"
    return [f"{verdict} ({counts})", verdict, "no clear difference"]


def place_numbers(places: Sequence[Place]) -> list[int]:
    """Settings that do not clearly differ from the one before share its number."""
    numbers = [1]
    for index, place in enumerate(places[:-1]):
        numbers.append(index + 2 if place.lead and place.lead.is_clear else numbers[-1])
    return numbers


def basis(verdict: Verdict, measure: str) -> str:
    if measure == verdict.landscape.gap_name:
        return "each run's mean widest gap"
    return f"{measure} in generation {verdict.window[1]}"


def verdict_lines(verdict: Verdict) -> Iterator[str]:
    titles = titles_of(verdict)
    (first, last) = verdict.window
    yield f"{verdict.landscape.caption}, generations {first}-{last}: {conclusion(verdict)}"
    yield from caveats(verdict)
    for measure, ranking in verdict.rankings.items():
        yield f"By {basis(verdict, measure)}:"
        places = ranking.places
        scores = score_texts(places, measure)
        for index, (number, place) in enumerate(zip(place_numbers(places), places, strict=True)):
            following = titles[places[index + 1].settings] if place.lead else ""
            lead = lead_texts(place.lead, measure, following)[0] if place.lead else ""
            title = titles[place.settings].ljust(max(map(len, titles.values())))
            score = scores[index].rjust(max(5, *map(len, scores)))
            yield f"{number:>2}. {title} {score}  {lead}".rstrip()
    yield f"Values are medians over {verdict.runs} seeds; {METHOD}."


def verdict_fields(verdicts: Sequence[Verdict]) -> Row:
    """For JSON. `comparison` is the list of the widest gap."""

    def ranked(verdict: Verdict, measure: str) -> Row:
        places = [
            {
                **cell_fields(settings),
                "mean": None if math.isinf(score) else score,
                "over_next": lead._asdict() if lead else None,
            }
            for settings, score, lead in verdict.rankings[measure].places
        ]
        return {"window": list(verdict.window), "ranking": places}

    landscape = verdicts[0].landscape
    by_measure = {
        measure: [ranked(verdict, measure) for verdict in verdicts if measure in verdict.rankings]
        for measure in landscape.judged_by
    }
    conclusions = [" ".join([conclusion(verdict), *caveats(verdict)]) for verdict in verdicts]
    return {
        "comparison": by_measure[landscape.gap_name],
        "comparisons": by_measure,
        "conclusions": conclusions,
    }

"""What a verdict means for the user's script, and the lines that would improve it."""

from collections.abc import Iterator

from sim.assessment.claims import Kind
from sim.experiments.conclusions import claim_of
from sim.experiments.verdict import Verdict
from sim.reports.names import titles_of
from sim.reports.sentences import sentence
from sim.spec import RunSpec
from sim.user_code.descriptions import SwapPlace
from sim.user_code.names import split_file_name
from sim.variants import SCRIPT, USER_RULE


def advice_sentences(verdict: Verdict) -> Iterator[str]:
    script = _script_of(verdict)
    if not (script and _rules_beside(script, verdict)):
        return
    if not (verdict.has_enough_runs and verdict.is_front_checked):
        return
    place = _swap_place(script)
    if place is None:
        yield _why_no_swap(script)
    elif verdict.lacks_a_measure:
        yield "There is no advice for your script, because some runs lack a measure."
    elif better := _better_rule(script, verdict):
        how = "add this import, and give your algorithm's constructor what follows it"
        if place.variable:
            how = f"add this between making your algorithm and running it (at {place.line})"
        yield f"To use {better.variant.title}, {how}:"
        yield from lines_to_paste(verdict)
    elif any(verdict.beats(rule, script) for rule in _rules_beside(script, verdict)):
        yield "There is no advice for your script, because none of the rules wins outright."
    elif promising := _promising_rule(script, verdict):
        by_spread = verdict.rankings[verdict.measure]
        claim = claim_of(Kind.LEANING, by_spread, verdict.measure, [promising], [script])
        yield "No rule here clearly improves on your script, but more seeds may change that."
        yield sentence(claim, titles_of(verdict.cells))
    elif script in verdict.winners and not verdict.runs_without_front(script):
        yield "No rule here clearly improves on your script. It is fine as it is."
    else:
        yield "No rule here clearly improves on your script."


def lines_to_paste(verdict: Verdict) -> list[str]:
    """Return none unless a rule wins, and the script does not."""
    script = _script_of(verdict)
    if script is None or verdict.lacks_a_measure:
        return []
    place = _swap_place(script)
    better = _better_rule(script, verdict)
    if place is None or better is None:
        return []

    if file := split_file_name(better.variant.name):
        rule = f"runpy.run_path({file.path!r})[{better.variant.user_variable!r}]"
        lines = ["import runpy; from sim.plugins.pymoo import Survival"]
    else:
        # Only its owner knows what an object is called in the script.
        rule = "your_rule" if better.variant.rule == USER_RULE else repr(better.variant.rule)
        lines = ["from sim.plugins.pymoo import Survival"]
    lines.append(_setting_line(place, "survival", f"Survival(rule={rule})"))
    if better.offspring != script.offspring:
        line = _setting_line(place, "n_offsprings", str(better.offspring))
        lines.append(f"{line}  # and end at ('n_eval', {verdict.evaluations(better)})")
    return [place.indent + line for line in lines]


def _setting_line(place: SwapPlace, name: str, value: str) -> str:
    return f"{place.variable}.{name} = {value}" if place.variable else f"{name}={value},"


def _swap_place(script: RunSpec) -> SwapPlace | None:
    return script.algorithm.script.swap_place if script.algorithm.script else None


def _why_no_swap(script: RunSpec) -> str:
    algorithm = script.algorithm.script
    assert algorithm
    if algorithm.is_swap_tested:
        return "There is no advice for your script, because its survival is of your own choosing."
    return (
        f"There is no advice for your script, because a swap is not tested with {algorithm.name}."
    )


def _script_of(verdict: Verdict) -> RunSpec | None:
    return next((cell for cell in verdict.cells if cell.variant.name == SCRIPT), None)


def _rules_beside(script: RunSpec, verdict: Verdict) -> list[RunSpec]:
    """Return the settings that a change of its survival would turn the script into."""
    return [
        cell
        for cell in verdict.cells
        if cell.variant.name != SCRIPT and cell.population == script.population
    ]


def _promising_rule(script: RunSpec, verdict: Verdict) -> RunSpec | None:
    """Return the best rule that spreads better in most seeds, but not yet clearly."""
    rules = _rules_beside(script, verdict)
    by_spread = verdict.rankings[verdict.measure]
    for cell in verdict.ranking.order:
        if cell not in rules:
            continue
        if by_spread.is_mostly_ahead(cell, script) and not by_spread.is_ahead(cell, script):
            return cell
    return None


def _better_rule(script: RunSpec, verdict: Verdict) -> RunSpec | None:
    if any(winner.variant.name == SCRIPT for winner in verdict.winners):
        return None
    rules = _rules_beside(script, verdict)
    winners = (cell for cell in verdict.winners if cell in rules)
    return next((cell for cell in winners if verdict.beats(cell, script)), None)

"""What a verdict means for the user's script, and the lines that would improve it."""

from collections.abc import Iterator

from sim.experiments.verdict import Verdict
from sim.spec import RunSpec
from sim.user_code.names import split_file_name
from sim.variants import SCRIPT


def advice_sentences(verdict: Verdict) -> Iterator[str]:
    script = _script_of(verdict)
    if not (script and _rules_beside(script, verdict)):
        return
    if not (verdict.has_enough_runs and verdict.is_front_checked):
        return
    if verdict.lacks_a_measure:
        yield "There is no advice for your script, because some runs lack a measure."
    elif better := _better_rule(script, verdict):
        yield f"To use {better.variant.title}, add this after the line that makes your algorithm:"
        yield from lines_to_paste(verdict)
    elif any(verdict.beats(rule, script) for rule in _rules_beside(script, verdict)):
        yield "There is no advice for your script, because none of the rules wins outright."
    elif script in verdict.ranking.leaders and not verdict.runs_without_front(script):
        yield "No rule here clearly improves on your script. It is fine as it is."
    else:
        yield "No rule here clearly improves on your script."


def lines_to_paste(verdict: Verdict) -> list[str]:
    """Return none unless a rule wins, and the script does not."""
    script = _script_of(verdict)
    better = script and not verdict.lacks_a_measure and _better_rule(script, verdict)
    if not (script and better):
        return []
    if file := split_file_name(better.variant.name):
        rule = f"runpy.run_path({file.path!r})[{file.inner or 'rule'!r}]"
        lines = ["import runpy; from sim.plugins.pymoo import Survival"]
    else:
        rule = repr(better.variant.rule)
        lines = ["from sim.plugins.pymoo import Survival"]
    lines.append(f"algorithm.survival = Survival(rule={rule})")
    if better.offspring != script.offspring:
        ending = f"and end at ('n_eval', {verdict.evaluations(better)})"
        lines.append(f"algorithm.n_offsprings = {better.offspring}  # {ending}")
    return lines


def _script_of(verdict: Verdict) -> RunSpec | None:
    return next((cell for cell in verdict.cells if cell.variant.name == SCRIPT), None)


def _rules_beside(script: RunSpec, verdict: Verdict) -> list[RunSpec]:
    """Return the settings that a change of its survival would turn the script into."""
    return [
        cell
        for cell in verdict.cells
        if cell.variant.name != SCRIPT and cell.population == script.population
    ]


def _better_rule(script: RunSpec, verdict: Verdict) -> RunSpec | None:
    if any(winner.variant.name == SCRIPT for winner in verdict.winners):
        return None
    rules = _rules_beside(script, verdict)
    winners = (cell for cell in verdict.winners if cell in rules)
    return next((cell for cell in winners if verdict.beats(cell, script)), None)

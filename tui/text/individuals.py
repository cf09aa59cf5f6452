"""One individual in words: its objectives and its variables."""

from collections.abc import Sequence
from itertools import chain, repeat

import numpy as np

from sim.arrays import Numbers
from sim.engine.snapshot import Population, Turnover, unpack_bits
from sim.fronts.base import Span
from sim.problems.spec import ProblemSpec
from sim.reports.wording import bits_text, decimal, plain, short, within
from sim.selection.rule import ranked_in_run
from sim.selection.working import Term, crowding_terms


def objectives_text(problem: ProblemSpec, values: Sequence[float], spans: Sequence[Span]) -> str:
    named = zip(problem.objectives, values, spans, strict=True)
    return ", ".join(f"{each.name} = {within(value, span.extent)}" for each, value, span in named)


def variables_text(problem: ProblemSpec, population: Population, row: int) -> str:
    """Write an individual's variables in brief, as far as a snapshot holds them."""
    head = population.genome_heads[row]
    if problem.bits:
        head = unpack_bits(head, problem.bits)
        text = f"bits {bits_text(head.tolist())}"
    else:
        text = _values_text(problem, head)
    if len(head) < problem.variables:
        text += " …"
    return text


def _values_text(problem: ProblemSpec, head: Numbers) -> str:
    known_extents = np.ptp(problem.bounds, axis=0).tolist()
    extents = chain(known_extents, repeat(0))
    values = [
        plain(value) if isinstance(value, str) else within(value, extent)
        for value, extent in zip(head.tolist(), extents, strict=False)
    ]
    named = zip(problem.variable_names, values, strict=False)
    equations = [f"{name} = {value}" for name, value in named]
    if equations:
        return ", ".join(equations)
    return f"x = {', '.join(values)}"


def genome_text(problem: ProblemSpec, genome: Numbers) -> str:
    """Write all of a genome, with every digit."""
    if problem.bits:
        return bits_text(genome.tolist())
    return "\n".join(
        f"{problem.variable_name(place).removeprefix('x_')} = {value!r}"
        for place, value in enumerate(genome.tolist())
    )


def _terms_of(problem: ProblemSpec, population: Population, row: int) -> list[Term]:
    pool = ranked_in_run(population.points, population.ranks, problem, in_kernel=False)
    return crowding_terms(pool, np.ones(len(population.ranks), bool), row)


def crowding_sum(problem: ProblemSpec, population: Population, row: int) -> str:
    """Write the sum that gives an individual's crowding distance."""
    if np.isinf(population.distances[row]):
        return "inf: an end of its front"
    terms = _terms_of(problem, population, row)
    fractions = [f"{short(each.step)}/{short(each.extent)}" for each in terms]
    total = decimal(population.distances[row])
    if not terms:
        return f"{total}, as its front is one point"
    return f"{' + '.join(fractions)} = {total}"


def neighbours_of_copy(problem: ProblemSpec, population: Population, row: int) -> str:
    """Say where a copy's numerators come from: its neighbours differ between the objectives.

    Return nothing for an individual that has no copy, or no numerators.
    """
    has_copy = (population.points == population.points[row]).all(axis=1).sum() > 1
    if not has_copy or np.isinf(population.distances[row]):
        return ""
    differences = []
    for term in _terms_of(problem, population, row):
        name = problem.objectives[term.objective].name
        differences.append(f"in {name} {short(term.upper)}−{short(term.lower)}")
    return ", ".join(differences)


def turnover_texts(problem: ProblemSpec, turnover: Turnover) -> list[str]:
    """Say who was born and who went, first in full and then in brief."""
    born = _place_text(problem, turnover.born)
    if turnover.went_at_once:
        return [f"An offspring was born at {born}, and went at once (×).", "× went at once."]
    removed = _place_text(problem, turnover.removed)
    return [
        f"An offspring was born at {born} (+), and the individual at {removed} went (×).",
        "+ was born, × went.",
    ]


def _place_text(problem: ProblemSpec, point: Numbers) -> str:
    f1 = point[0]
    if np.isnan(f1):
        return "an infeasible point"
    return f"{problem.objectives[0].name} = {f1:.6g}"

"""One individual in words: its objectives and its variables."""

from collections.abc import Sequence
from itertools import chain, repeat

import numpy as np

from sim.arrays import Numbers
from sim.engine.snapshot import Population, Turnover, unpack_bits
from sim.fronts.base import Span
from sim.problems.spec import ProblemSpec
from tui.text.wording import bits_text, decimal, plain, short, within


def objectives_text(problem: ProblemSpec, values: Sequence[float], spans: Sequence[Span]) -> str:
    named = zip(problem.objectives, values, spans, strict=True)
    return ", ".join(f"{each.name} = {within(value, span.extent)}" for each, value, span in named)


def variables_text(problem: ProblemSpec, population: Population, row: int) -> str:
    """In brief, and only as far as a snapshot holds them."""
    head = population.genome_heads[row]
    if problem.bits:
        head = unpack_bits(head, problem.bits)
        text = f"bits {bits_text(head.tolist())}"
    else:
        extents = chain(np.ptp(problem.bounds, axis=0).tolist(), repeat(0))
        values = [
            plain(value) if isinstance(value, str) else within(value, extent)
            for value, extent in zip(head.tolist(), extents, strict=False)
        ]
        named = map(" = ".join, zip(problem.variable_names, values, strict=False))
        text = ", ".join(named) or f"x = {', '.join(values)}"
    return text + " …" * (len(head) < problem.variables)


def genome_text(problem: ProblemSpec, genome: Numbers) -> str:
    """All of it, with every digit."""
    if problem.bits:
        return bits_text(genome.tolist())
    return "\n".join(
        f"{problem.variable_name(place).removeprefix('x_')} = {value!r}"
        for place, value in enumerate(genome.tolist())
    )


def crowding_sum(problem: ProblemSpec, population: Population, row: int) -> str:
    """How an individual's crowding distance comes about."""
    front = np.flatnonzero(population.ranks == population.ranks[row])
    terms = []
    if np.isinf(population.distances[row]):
        return "inf: an end of its front"
    for values in (population.points[front] * problem.signs).T:
        order = np.argsort(values, kind="stable")
        place = front[order].tolist().index(row)
        if (extent := np.ptp(values)) > 0:
            room = values[order[place + 1]] - values[order[place - 1]]
            terms.append(f"{short(room)}/{short(extent)}")
    total = decimal(population.distances[row])
    return f"{' + '.join(terms)} = {total}" if terms else f"{total}, as its front is one point"


def turnover_texts(problem: ProblemSpec, turnover: Turnover) -> list[str]:
    """In ever fewer words."""
    name = problem.objectives[0].name
    born, removed = (
        "an infeasible point" if np.isnan(f1) else f"{name} = {f1:.6g}"
        for f1 in (turnover.born[0], turnover.removed[0])
    )
    if turnover.went_at_once:
        return [f"An offspring was born at {born}, and went at once (×).", "× went at once."]
    long = f"An offspring was born at {born} (+), and the individual at {removed} went (×)."
    return [long, "+ was born, × went."]

"""One individual in words: its objectives and its variables."""

from collections.abc import Sequence

import numpy as np

from sim.arrays import Numbers
from sim.engine.snapshot import Population, unpack_bits
from sim.problems.landscape import Landscape, Span
from tui.text.wording import bits_text, within


def objectives_text(landscape: Landscape, values: Sequence[float], spans: Sequence[Span]) -> str:
    named = zip(landscape.objectives, values, spans, strict=True)
    return ", ".join(f"{each.name} = {within(value, span.extent)}" for each, value, span in named)


def variables_text(landscape: Landscape, population: Population, row: int) -> str:
    """In brief, and only as far as a snapshot holds them."""
    head = population.genome_heads[row]
    if landscape.bits:
        head = unpack_bits(head, landscape.bits)
        text = f"bits {bits_text(head.tolist())}"
    else:
        values = list(map(within, head.tolist(), np.ptp(landscape.bounds, axis=0).tolist()))
        named = map(" = ".join, zip(landscape.variable_names, values, strict=False))
        text = ", ".join(named) or f"x = {', '.join(values)}"
    return text + " …" * (len(head) < landscape.variables)


def genome_text(landscape: Landscape, genome: Numbers) -> str:
    """All of it, with every digit."""
    if landscape.bits:
        return bits_text(genome.tolist())
    return "\n".join(
        f"{landscape.variable_name(place).removeprefix('x_')} = {value!r}"
        for place, value in enumerate(genome.tolist())
    )

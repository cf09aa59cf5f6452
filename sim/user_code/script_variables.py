"""A script's variables, which may be of any kind, as a table that can be shown and saved."""

from typing import Any

import numpy as np

from sim.arrays import Numbers

MAX_TEXT_CHARACTERS = 10_000


def table_of_variables(genomes: list[Any], problem: Any, width: int) -> Numbers:
    """Return a row for each genome. Numbers stay numbers, and any other value becomes text."""
    if all(_is_row_of_numbers(genome, width) for genome in genomes):
        return np.array(genomes).reshape(len(genomes), width)
    table = np.full((len(genomes), width), "", object)
    for row, genome in zip(table, genomes, strict=True):
        values = _values_of(genome, problem, width)
        row[: len(values)] = [_cell(value) for value in values]
    return table


def _is_row_of_numbers(genome: object, width: int) -> bool:
    return isinstance(genome, np.ndarray) and genome.size == width and genome.dtype.kind in "biuf"


def _values_of(genome: Any, problem: Any, width: int) -> list[Any]:
    if isinstance(genome, dict) and getattr(problem, "vars", None):
        genome = [genome[name] for name in problem.vars]
    is_sequence = isinstance(genome, list | np.ndarray) and np.iterable(genome)
    return list(genome) if is_sequence and len(genome) == width else [genome]


def _cell(value: Any) -> object:
    if isinstance(value, np.generic | np.ndarray):
        value = value.tolist()
    if type(value) in (bool, int, float):
        return value
    text = str(value)
    if " object at 0x" in text and hasattr(value, "__dict__"):
        text = f"{type(value).__name__}({vars(value)})"
    return text[:MAX_TEXT_CHARACTERS]

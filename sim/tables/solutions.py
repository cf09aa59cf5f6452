"""The lanes' populations with their variables, and the CSV file that holds them."""

import csv
import math
import re
from collections.abc import Sequence
from typing import TYPE_CHECKING, Any, NamedTuple, TextIO

from sim.arrays import Numbers
from sim.engine.snapshot import Measures, Population
from sim.files import inert
from sim.measures.coverage import Coverage
from sim.problems.landscape import Landscape
from sim.settings import Settings
from sim.tables.numbers import is_number

if TYPE_CHECKING:
    from sim.engine.run import Run

MOST_VALUES = 50_000_000
_FIRST_COLUMNS = ("lane", "variant", "rank", "violation")
_LAST_COLUMN = "goal"


class Solutions(NamedTuple):
    """One lane's, at one moment."""

    measures: Measures
    population: Population
    coverage: Coverage
    # None where only a picture is wanted.
    genomes: Numbers | None

    @classmethod
    def of(cls, run: "Run", with_genomes: bool) -> "Solutions":
        genomes = run.genomes if with_genomes else None
        return cls(run.measures(), run.population(), run.coverage(), genomes)


def check_size(lanes: Sequence[Settings]) -> None:
    values = sum(lane.population for lane in lanes) * lanes[0].landscape.variables
    if values > MOST_VALUES:
        raise ValueError(
            f"a solutions file holds at most {MOST_VALUES:,} variables over all individuals, "
            f"and these lanes have {values:,}"
        )


def _objective_columns(landscape: Landscape, taken: set[str]) -> list[str]:
    """A name that another column has, or that reads as a number, gets an underscore."""
    names = []
    for objective in landscape.objectives:
        name = inert(" ".join(objective.name.split()))
        while name.casefold() in taken or not name or is_number(name):
            name += "_"
        taken.add(name.casefold())
        names.append(name)
    return names


def parse_goal(goal: str) -> list[tuple[bool, str]]:
    """For each objective: whether it is maximised, and its column.

    >>> parse_goal("min R & D & max profit")
    [(False, 'R & D'), (True, 'profit')]
    """
    _, *parts = re.split(r"(?i)(?:^| & )(min|max) ", goal)
    return [
        (word.lower() == "max", name) for word, name in zip(parts[::2], parts[1::2], strict=True)
    ]


def _cell(value: object) -> Any:
    return (
        inert(value) if isinstance(value, str) else int(value) if isinstance(value, bool) else value
    )


def write_csv(lanes: Sequence[Solutions], file: TextIO) -> None:
    """The directions stand in a column, because pandas would stumble over a comment."""
    landscape = lanes[0].measures.settings.landscape
    variables = list(map(landscape.variable_name, range(landscape.variables)))
    taken = {name.casefold() for name in (*_FIRST_COLUMNS, *variables, _LAST_COLUMN)}
    objectives = _objective_columns(landscape, taken)
    words = ["max" if objective.maximised else "min" for objective in landscape.objectives]
    goal = " & ".join(map(" ".join, zip(words, objectives, strict=True)))
    writer = csv.writer(file, lineterminator="\n")
    writer.writerow([*_FIRST_COLUMNS, *objectives, *variables, _LAST_COLUMN])
    for number, (measures, population, _, genomes) in enumerate(lanes, start=1):
        assert genomes is not None
        columns = population.ranks + 1, population.violations, *population.objectives.T
        for genome, *values in zip(genomes, *(each.tolist() for each in columns), strict=True):
            numbers = ["" if math.isnan(value) else value for value in values]
            variables = (
                list(map(_cell, genome.tolist())) if genome.dtype.kind in "bO" else genome.tolist()
            )
            writer.writerow(
                [number, inert(measures.settings.variant_name), *numbers, *variables, goal]
            )

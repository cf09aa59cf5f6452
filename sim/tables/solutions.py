"""The lanes' populations with their variables, and the CSV file that holds them."""

import csv
import math
import re
from collections.abc import Sequence
from typing import TYPE_CHECKING, Any, NamedTuple, TextIO

from sim.arrays import Numbers
from sim.engine.snapshot import Measures, Population
from sim.errors import InputError
from sim.files import inert
from sim.fronts.coverage import Coverage
from sim.problems.spec import ProblemSpec
from sim.spec import RunSpec
from sim.tables.numbers import is_number

if TYPE_CHECKING:
    from sim.engine.run import Run

MAX_VALUES = 50_000_000
_FIRST_COLUMNS = ("lane", "variant", "rank", "violation")
_LAST_COLUMN = "goal"


class Solutions(NamedTuple):
    """One lane's population at one moment."""

    measures: Measures
    population: Population
    coverage: Coverage
    # None where only a picture is wanted.
    genomes: Numbers | None

    @classmethod
    def of(cls, run: "Run", with_genomes: bool) -> "Solutions":
        genomes = run.genomes if with_genomes else None
        return cls(run.measures(), run.population(), run.coverage(), genomes)


def check_size(lanes: Sequence[RunSpec]) -> None:
    values = sum(lane.population for lane in lanes) * lanes[0].problem.variables
    if values > MAX_VALUES:
        raise InputError(
            f"a solutions file holds at most {MAX_VALUES:,} variables over all individuals, "
            f"and these lanes have {values:,}"
        )


class Goal(NamedTuple):
    maximised: bool
    column: str

    def __str__(self) -> str:
        return f"{'max' if self.maximised else 'min'} {self.column}"


def parse_goals(text: str) -> list[Goal]:
    """Read the last column of a solutions file.

    >>> parse_goals("min R & D & max profit")
    [Goal(maximised=False, column='R & D'), Goal(maximised=True, column='profit')]
    """
    _, *parts = re.split(r"(?i)(?:^| & )(min|max) ", text)
    words_and_columns = zip(parts[::2], parts[1::2], strict=True)
    return [Goal(word.lower() == "max", column) for word, column in words_and_columns]


def _goals(problem: ProblemSpec, other_columns: list[str]) -> list[Goal]:
    """A name that another column has, or that reads as a number, gets an underscore."""
    taken = {name.casefold() for name in other_columns}
    goals = []
    for objective in problem.objectives:
        name = inert(" ".join(objective.name.split()))
        while name.casefold() in taken or not name or is_number(name):
            name += "_"
        taken.add(name.casefold())
        goals.append(Goal(objective.maximised, name))
    return goals


def _variable_cells(genome: Numbers) -> list[Any]:
    values: list[Any] = genome.tolist()
    holds_only_numbers = genome.dtype.kind not in "bO"
    return values if holds_only_numbers else [_cell(value) for value in values]


def _cell(value: object) -> object:
    if isinstance(value, str):
        return inert(value)
    return int(value) if isinstance(value, bool) else value


def write_csv(lanes: Sequence[Solutions], file: TextIO) -> None:
    """The directions stand in a column, because pandas would stumble over a comment."""
    problem = lanes[0].measures.spec.problem
    variables = [problem.variable_name(place) for place in range(problem.variables)]
    goals = _goals(problem, [*_FIRST_COLUMNS, *variables, _LAST_COLUMN])
    goals_text = " & ".join(map(str, goals))
    writer = csv.writer(file, lineterminator="\n")
    writer.writerow([*_FIRST_COLUMNS, *(goal.column for goal in goals), *variables, _LAST_COLUMN])
    for number, lane in enumerate(lanes, start=1):
        assert lane.genomes is not None
        variant = inert(lane.measures.spec.variant.label)
        population = lane.population
        for row, genome in enumerate(lane.genomes):
            values = [
                int(population.ranks[row]) + 1,
                float(population.violations[row]),
                *population.objectives[row].tolist(),
            ]
            cells = ["" if math.isnan(value) else value for value in values]
            writer.writerow([number, variant, *cells, *_variable_cells(genome), goals_text])

"""The columns that the crowding table can show of a lane."""

from typing import NamedTuple

import numpy as np

from sim.arrays import Numbers
from sim.reports.wording import digits_apart, fitted, score
from tui.playback.frames import LaneFrame
from tui.text.judging import label_width
from tui.widgets.names import shortened

# The objectives' columns are f1, f2 and so on. "rule" stands for a lane's first criterion.
MAX_HEADING_WIDTH = 8


class Column(NamedTuple):
    heading: str
    values: Numbers
    min_width: int
    is_score: bool = False
    spare: int = 0
    digits: int = 4

    @property
    def width(self) -> int:
        return self.min_width + self.spare

    def cell(self, row: int) -> str:
        value = self.values[row].item()
        if isinstance(value, bool):
            return self.heading if value else ""
        if self.is_score:
            return score(value)
        return fitted(value, self.min_width - 1, self.digits)


def columns_of(lane: LaneFrame) -> dict[str, Column]:
    """Return all of a lane's columns, by the names that the table is sorted by."""
    population = lane.population
    columns = _objective_columns(lane)
    columns["rank"] = Column("rank", population.ranks + 1, min_width=5)
    for heading, values in population.criteria.items():
        name = heading if "rule" in columns else "rule"
        columns[name] = Column(heading, values, min_width=max(len(heading), 7) + 1, is_score=True)
    if lane.measures.infeasible:
        columns["violation"] = Column("violation", population.violations, min_width=10)
    columns["new"] = Column("new", population.is_new, min_width=4)
    return columns


def _objective_columns(lane: LaneFrame) -> dict[str, Column]:
    headings = [
        shortened(objective.name, MAX_HEADING_WIDTH) for objective in lane.problem.objectives
    ]
    base_width = max(label_width(lane.spec), *map(len, headings)) + 1
    columns = {}
    for index, heading in enumerate(headings):
        name = f"f{index + 1}"
        values = lane.population.objectives[:, index]
        extra_digits = 0
        if not lane.problem.front.is_integer_line:
            extra_digits = digits_apart((np.fmin.reduce(values), np.fmax.reduce(values)))
        width = base_width + max(extra_digits - 1, 0)
        if name == "f2":
            width += 1
        columns[name] = Column(heading, values, min_width=width, digits=4 + extra_digits)
    return columns

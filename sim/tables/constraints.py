"""The values that a column must have for its row to be feasible."""

import math
import re
from typing import NamedTuple

from sim.tables.numbers import COMMA, POINT, is_number, parse_number

# That of pymoo, which is the most generous.
EQUALITY_TOLERANCE = 1e-4
FLAGS = {"true": 1.0, "yes": 1.0, "false": 0.0, "no": 0.0}
CONDITION = re.compile(r"(.*?)\s*(<=|>=|==|<|>|=)\s*([-+]?[\d.]+(?:e[-+]?\d+)?)", re.I)


class Constraint(NamedTuple):
    column: int
    low: float = -math.inf
    high: float = 0.0
    # Whether the column holds true and false. Among numbers those are text.
    holds_flags: bool = False

    @classmethod
    def compared(cls, column: int, sign: str, limit: float) -> "Constraint":
        low = {"<": -math.inf, "<=": -math.inf, ">": math.nextafter(limit, math.inf)}
        high = {">": math.inf, ">=": math.inf, "<": math.nextafter(limit, -math.inf)}
        return cls(column, low.get(sign, limit), high.get(sign, limit))

    @property
    def condition(self) -> str:
        low, high = (f"{round(limit, 300) + 0.0:g}" for limit in (self.low, self.high))
        if math.isinf(self.low) or math.isinf(self.high):
            return f"at most {high}" if math.isinf(self.low) else f"at least {low}"
        return f"exactly {low}" if low == high else f"from {low} to {high}"

    def violation(self, cell: str, decimal: str) -> float | None:
        """A cell may hold a tuple of values. Without a value it is infinite, and None for text."""
        cell = cell.strip()
        if self.holds_flags and cell.lower() in FLAGS:
            values: list[float | None] = [FLAGS[cell.lower()]]
        elif _is_sequence(cell):
            items = re.sub(r"np\.\w+\(|[][(),]", " ", cell).split()
            values = [parse_number(item, POINT) for item in items]
        else:
            # Only the objectives show which decimal mark is meant.
            readings = (parse_number(cell, mark) for mark in (decimal, POINT, COMMA))
            values = [next((value for value in readings if value is not None), None)]
        numbers = [value for value in values if value is not None]
        if len(numbers) < len(values):
            return None
        excesses = (
            0 if self.low <= v <= self.high else max(self.low - v, v - self.high) for v in numbers
        )
        return math.inf if any(map(math.isnan, numbers)) else sum(excesses)


def _is_sequence(cell: str) -> bool:
    """Accountants write -0.5 as (0.5), or as (0,5). Python's tuple would be (0.5,) or (0, 5)."""
    inside = cell[1:-1].strip()
    is_one_number = is_number(inside) and not (inside.endswith(",") or re.match("-.*,", inside))
    return cell[:1] + cell[-1:] == "[]" or (cell[:1] + cell[-1:] == "()" and not is_one_number)

"""The values that a column must have for its row to be feasible."""

import math
import re
from typing import NamedTuple

from sim.fronts.numbers import COMMA, POINT, parse_number

# That of pymoo, which is the most generous.
EQUALITY_TOLERANCE = 1e-4
_FLAGS = {"true": 1.0, "yes": 1.0, "false": 0.0, "no": 0.0}
CONDITION = re.compile(r"(.*?)\s*(<=|>=|==|<|>|=)\s*([-+]?[\d.]+(?:e[-+]?\d+)?)", re.I)


class Constraint(NamedTuple):
    column: int
    low: float = -math.inf
    high: float = 0.0

    @classmethod
    def compared(cls, column: int, sign: str, limit: float) -> "Constraint":
        low = {"<": -math.inf, "<=": -math.inf, ">": math.nextafter(limit, math.inf)}
        high = {">": math.inf, ">=": math.inf, "<": math.nextafter(limit, -math.inf)}
        return cls(column, low.get(sign, limit), high.get(sign, limit))

    @property
    def condition(self) -> str:
        low, high = (f"{round(limit, 300) + 0.0:g}" for limit in self[1:])
        if math.isinf(self.low) or math.isinf(self.high):
            return f"at most {high}" if math.isinf(self.low) else f"at least {low}"
        return f"exactly {low}" if low == high else f"from {low} to {high}"

    def violation(self, cell: str, decimal: str) -> float | None:
        """A cell may hold a tuple of values. Without a value it is infinite, and None for text."""
        cell, values = cell.strip(), []
        if cell[:1] in ("(", "["):
            values = [
                parse_number(item, POINT)
                for item in re.sub(r"np\.\w+\(|[][(),]", " ", cell).split()
            ]
        else:
            # Only the objectives show which decimal mark is meant.
            readings = (parse_number(cell, mark) for mark in (decimal, POINT, COMMA))
            values = [_FLAGS.get(cell.lower(), next((v for v in readings if v is not None), None))]
        numbers = [value for value in values if value is not None]
        if len(numbers) < len(values):
            return None
        excesses = (
            0 if self.low <= v <= self.high else max(self.low - v, v - self.high) for v in numbers
        )
        return math.inf if any(map(math.isnan, numbers)) else sum(excesses)

"""The values that a column must have for its row to be feasible."""

import math
import re
from typing import NamedTuple

from sim.tables.numbers import COMMA, POINT, is_number, parse_number

# This is pymoo's tolerance, which is the most generous.
EQUALITY_TOLERANCE = 1e-4
FLAGS = {"true": 1.0, "yes": 1.0, "false": 0.0, "no": 0.0}
CONDITION = re.compile(r"(.*?)\s*(<=|>=|==|<|>|=)\s*([-+]?(?:\d+\.?\d*|\.\d+)(?:e[-+]?\d+)?)", re.I)


class Constraint(NamedTuple):
    column: int
    low: float = -math.inf
    high: float = 0.0
    # Whether the column holds true and false. Among numbers those are text.
    holds_flags: bool = False
    # Whether a row without a value meets it.
    is_optional: bool = False

    @classmethod
    def compared(cls, column: int, sign: str, limit: float) -> "Constraint":
        """Return the constraint that a comparison such as `>= 1` puts on the column."""
        if sign == "<":
            return cls(column, low=-math.inf, high=math.nextafter(limit, -math.inf))
        if sign == "<=":
            return cls(column, low=-math.inf, high=limit)
        if sign == ">":
            return cls(column, low=math.nextafter(limit, math.inf), high=math.inf)
        if sign == ">=":
            return cls(column, low=limit, high=math.inf)
        return cls(column, low=limit, high=limit)

    @property
    def condition(self) -> str:
        """The constraint in words."""
        low = _limit_text(self.low)
        high = _limit_text(self.high)
        if math.isinf(self.low):
            return f"at most {high}"
        if math.isinf(self.high):
            return f"at least {low}"
        if low == high:
            return f"exactly {low}"
        return f"from {low} to {high}"

    def violation(self, cell: str, decimal: str) -> float | None:
        """Return how far the cell lies outside the limits, or None if it holds text.

        A cell may hold a tuple, whose violations add up. A missing value violates infinitely.
        """
        if self.is_optional and cell.strip().lower() in ("", "null"):
            return 0.0
        values = self._values_in(cell.strip(), decimal)
        numbers = [value for value in values if value is not None]
        if len(numbers) < len(values):
            return None
        if any(map(math.isnan, numbers)):
            return math.inf
        return sum(map(self._excess, numbers))

    def _values_in(self, cell: str, decimal: str) -> list[float | None]:
        if self.holds_flags and cell.lower() in FLAGS:
            return [FLAGS[cell.lower()]]
        if _is_sequence(cell):
            items = re.sub(r"np\.\w+\(|[][(),]", " ", cell).split()
            return [parse_number(item, POINT) for item in items]
        # Only the objectives show which decimal mark is meant.
        for mark in (decimal, POINT, COMMA):
            value = parse_number(cell, mark)
            if value is not None:
                return [value]
        return [None]

    def _excess(self, value: float) -> float:
        if self.low <= value <= self.high:
            return 0
        return max(self.low - value, value - self.high)


def _limit_text(limit: float) -> str:
    # Rounding turns the limit of `> 0` back into 0, and adding 0.0 drops the sign of -0.0.
    return f"{round(limit, 300) + 0.0:g}"


def _is_sequence(cell: str) -> bool:
    """Return whether the cell holds a list or a tuple.

    Accountants write -0.5 as (0.5), or as (0,5). Python's tuple would be (0.5,) or (0, 5).
    """
    brackets = cell[:1] + cell[-1:]
    if brackets != "()":
        return brackets == "[]"
    inside = cell[1:-1].strip()
    has_tuple_comma = inside.endswith(",") or re.match("-.*,", inside) is not None
    return has_tuple_comma or not is_number(inside)

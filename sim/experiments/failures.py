"""Saying where and on what a user's code has failed."""

from typing import Any

import numpy as np

from sim.errors import InputError
from sim.experiments.outcome import Failure
from sim.user_code.errors import CodeError, EvaluationError

MAX_INPUT_CHARACTERS = 2000


def failure_of(error: InputError, generation: int) -> Failure:
    cause = f"{str(error).removesuffix('.')}; in generation {generation:,}"
    if isinstance(error, EvaluationError):
        rows = _fewest_rows_that_fail(error)
        if len(rows) > 1:
            cause += f", on {len(rows):,} points at once; neither half of them fails again"
        else:
            cause += f", at x = {_input_text(rows[0])}"
    return Failure(cause, generation)


def _fewest_rows_that_fail(error: EvaluationError) -> Any:
    """Halve the batch for as long as one half fails. That evaluates each row twice at most."""
    rows = error.rows
    while len(rows) > 1:
        for half in (rows[: len(rows) // 2], rows[len(rows) // 2 :]):
            try:
                error.evaluate(half)
            except CodeError:
                rows = half
                break
        else:
            break
    return rows


def _input_text(row: Any) -> str:
    if isinstance(row, np.ndarray):
        row = row.astype(int).tolist() if row.dtype == bool else row.tolist()
    elif isinstance(row, dict):
        row = {name: np.asarray(value).tolist() for name, value in row.items()}
    text = str(row)
    return text if len(text) <= MAX_INPUT_CHARACTERS else f"{text[:MAX_INPUT_CHARACTERS]} …"

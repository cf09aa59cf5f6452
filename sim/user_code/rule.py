"""A user's own removal rule, and calling its function."""

from collections.abc import Callable
from pathlib import Path
from typing import Any

import numpy as np

from sim.arrays import Floats, Integers
from sim.errors import InputError
from sim.user_code.descriptions import RuleDescription
from sim.user_code.errors import CodeError, blame, place_of
from sim.user_code.files import Halt, Loaded, UsersFile
from sim.user_code.names import NEW_RULE_COMMAND, FileName, split_file_name

DEFAULT_NAME = "rule"
HOW_TO_WRITE_A_RULE = (
    "add `import sim` and `rule = sim.Rule(score=f)`, where f gives each point a score, and the "
    f"lowest goes. For an example, run: {NEW_RULE_COMMAND}"
)


class Rule:
    """Who stays when a pool is too large. Give `score`, `select` or both.

    `score(points)` gets what is left of the front that has to be cut. It returns a number for each
    point, or a row of numbers that are compared in turn. The lowest goes, and ties are drawn. It is
    called again after each removal, unless `once` is True.

    `select(points, ranks, keep, rng)` gets the whole pool, each point's front from 0, and a NumPy
    generator. It returns the numbers of the `keep` rows that stay.

    With both, `select` chooses. `score` then gets each front of those who stay, and its first
    number decides their tournaments and stands in the app's table.

    The points are floats, oldest first and all feasible, with every objective turned so that it is
    minimised.

    >>> import sim
    >>> low_first = Rule(score=lambda points: points[:, 0])
    >>> sim.select([(0, 3), (1, 2), (3, 0)], 2, rule=low_first, maximise=False).tolist()
    [1, 2]
    """

    def __init__(
        self,
        score: Callable[..., Any] | None = None,
        once: bool = False,
        *,
        select: Callable[..., Any] | None = None,
    ) -> None:
        given = [function for function in (select, score) if function is not None]
        if not given or not all(map(callable, given)):
            raise InputError("a Rule needs a function: score, select or both")
        if once and select is not None:
            raise InputError("once applies to a Rule with score only")
        # Checkpoints of the plug-ins hold these attributes, so their names must stay.
        self._function = given[0]
        if select is None:
            self.form = "once" if once else "score"
        elif score is None:
            self.form = "select"
        else:
            self.form = "both"
            self._score = score

    def __repr__(self) -> str:
        return f"<Rule {self.title}>"

    @property
    def selects(self) -> bool:
        return self.form in ("select", "both")

    @property
    def title(self) -> str:
        """The name of its function."""
        name = getattr(self._function, "__name__", "")
        return name if name.isidentifier() else DEFAULT_NAME

    def scores(self, points: Floats) -> Floats:
        """Call `score`, and return a row of numbers for each point."""
        score = self._score if self.form == "both" else self._function
        table = _call(score, points.astype(np.float64), kinds="iufb", wanted="numbers")
        if table.ndim not in (1, 2) or len(table) != len(points) or table.size == 0:
            raise _fault(
                score,
                f"returned shape {table.shape} for {len(points)} points; "
                "it must give a number, or a row of numbers, for each, and the lowest goes",
            )
        scores: Floats = table.astype(np.float64).reshape(len(points), -1)
        if np.isnan(scores).any():
            raise _fault(score, f"returned NaN for row {np.isnan(scores).any(axis=1).argmax()}")
        return scores

    def kept(self, points: Floats, ranks: Integers, keep: int, seed: int) -> Integers:
        """Call `select`, and return the sorted rows that stay."""
        rng = np.random.default_rng(seed)
        select = self._function
        rows: Integers = _call(
            select,
            points.astype(np.float64),
            ranks.copy(),
            keep,
            rng,
            kinds="iub",
            wanted="row numbers",
        )
        if rows.dtype == bool and rows.shape == ranks.shape:
            rows = np.flatnonzero(rows)
        if rows.ndim != 1 or rows.dtype == bool:
            raise _fault(select, f"returned shape {rows.shape}, and not a list of row numbers")
        if len(rows) != keep:
            raise _fault(select, f"returned {len(rows)} rows, but {keep} must stay")
        rows = np.sort(rows)
        for row in (rows[0], rows[-1]):
            if not 0 <= row < len(points):
                raise _fault(select, f"returned row {row}, but the rows are 0 to {len(points) - 1}")
        repeated = rows[1:][rows[1:] == rows[:-1]]
        if len(repeated):
            raise _fault(select, f"returned row {repeated[0]} twice")
        return rows


def _call(function: Callable[..., Any], *copies: object, kinds: str, wanted: str) -> Any:
    """Return the function's result as an array of one of these NumPy kinds."""
    try:
        result = function(*copies)
    except (Exception, SystemExit) as error:
        raise blame(error, place_of(function)) from None
    try:
        table = np.asarray(list(result) if isinstance(result, set) else result)
    except (ValueError, TypeError):
        table = np.asarray(None)
    if table.dtype.kind not in kinds and table.size:
        what = "None" if result is None else f"a {type(result).__name__} of something else"
        raise _fault(function, f"must return {wanted}, but returned {what}")
    return table


def _fault(function: Callable[..., Any], text: str) -> CodeError:
    return CodeError(f"{place_of(function)}: the rule {text}")


def load_rule(name: str, working_folder: Path, halt: Halt) -> Loaded:
    path, inner = split_file_name(name) or FileName(name, "")
    file = UsersFile(path, working_folder, kind_to_write="rule")
    file.run()
    contents = vars(file.module)
    rules = [key for key, value in contents.items() if isinstance(value, Rule)]
    has_one_by_another_name = len(rules) == 1 and DEFAULT_NAME not in contents
    wanted = inner or (rules[0] if has_one_by_another_name else DEFAULT_NAME)
    if wanted not in rules:
        advice = f"name one, as in {path}:{rules[0]}" if rules else HOW_TO_WRITE_A_RULE
        raise InputError(f"{path} has no sim.Rule called {wanted}; {advice}")
    rule = contents[wanted]
    description = RuleDescription(str(FileName(file.title, inner)), rule.form, variable=wanted)
    return file.with_sources(Loaded(rule, description, is_for_us=True))

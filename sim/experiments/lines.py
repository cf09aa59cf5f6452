"""One run as lines of JSON, in the formats that docs/reference/files.md describes."""

import math
from collections import Counter
from collections.abc import Iterator
from statistics import fmean
from typing import Any

from sim.checks import whole_number
from sim.experiments.columns import Row
from sim.experiments.outcome import LowMedianHigh, Outcome
from sim.experiments.plans import Job, cell_fields
from sim.indicators.table import INDICATORS
from sim.statistics import quartiles
from sim.version import __version__

# Format 2 adds what real-valued objectives need. Without those, format 1 is still written.
# Format 3 is that of experiments on the runtime.
FORMAT_VERSIONS = (1, 2, 3)
# These are None for what did not happen within the run.
_MOMENTS = ("evaluations_to_extremes", "evaluations_to_bound")
_COUNTS = ("evaluations", *_MOMENTS, "times_above_bound")
_MAX_COUNT = 2**63 - 1


def lines_of(job: Job, outcome: Outcome, version: int) -> list[Row]:
    about = {
        "format_version": version,
        "product_version": __version__,
        **cell_fields(job.spec),
        "run": job.index,
        "seed": job.spec.seed,
        "budget": job.observation.budget,
    }
    if version == 3:
        runtime = outcome.evaluations_to_cover
        return [about | {"evaluations": outcome.evaluations, "evaluations_to_cover": runtime}]
    about |= {name: getattr(outcome, name) for name in _COUNTS}
    return [
        about
        | {"window_first": window.first, "window_last": window.last}
        | _fields_of_window(outcome, index, version)
        for index, window in enumerate(job.observation.windows)
    ]


def _fields_of_window(outcome: Outcome, index: int, version: int) -> Row:
    tally = outcome.tallies[index]
    low, median, high = quartiles(tally) if tally else (None, None, None)
    fields: Row = {
        "mei_q1": low,
        "mei_median": median,
        "mei_q3": high,
        "mei_tally": sorted(tally.items()),
        "mei_series": outcome.series[index],
    }
    if version > 1:
        fields["failed"] = outcome.failed
        fields["feasible"] = outcome.feasible[index]
        fields["hypervolume_approximate"] = outcome.is_hypervolume_approximate
    if outcome.fronts:
        fields["front"] = outcome.fronts[index]
    if outcome.readings:
        for name, value in outcome.readings[index].items():
            # JSON has no infinity.
            fields[name] = value if value < math.inf else None
    return fields | {"mei_mean": _mean_gap(tally)}


def _mean_gap(tally: Counter[float]) -> float | None:
    gaps = {width: count for width, count in tally.items() if width > 0}
    return fmean(gaps.keys(), gaps.values()) if gaps else None


def single_values(lines: list[Row]) -> Iterator[Row]:
    """Yield each line without its lists."""
    for line in lines:
        row = {name: value for name, value in line.items() if not isinstance(value, list | dict)}
        if "mei_tally" in line and "mei_mean" not in line:
            row["mei_mean"] = _mean_gap(_tally(line["mei_tally"]))
        yield row


def outcome_of(job: Job, lines: list[Row], version: int) -> Outcome:
    """Raise a ValueError, a TypeError or a KeyError if no run could have given these lines."""
    if {(line["format_version"], line["seed"]) for line in lines} != {(version, job.spec.seed)}:
        raise ValueError
    return _runtime_of(lines) if version == 3 else _windows_of(job, lines)


def _runtime_of(lines: list[Row]) -> Outcome:
    (line,) = lines
    evaluations = stored_count(line["evaluations"], lowest=1)
    runtime = line["evaluations_to_cover"]
    if runtime not in (None, evaluations):
        raise ValueError
    return Outcome(evaluations=evaluations, evaluations_to_cover=runtime)


def _windows_of(job: Job, rows: list[Row]) -> Outcome:
    windows = tuple((row["window_first"], row["window_last"]) for row in rows)
    if windows != job.observation.windows:
        raise ValueError
    names = job.spec.assessment.swept_indicators
    first = rows[0]
    counts: dict[str, Any] = {
        name: None if name in _MOMENTS and first[name] is None else stored_count(first[name])
        for name in _COUNTS
    }
    return Outcome(
        **counts,
        tallies=tuple(_tally(row["mei_tally"]) for row in rows),
        series=tuple(_series(row["mei_series"]) for row in rows),
        readings=tuple(_readings(row, names) for row in rows),
        feasible=tuple(stored_count(row["feasible"]) for row in rows if "feasible" in row),
        fronts=tuple(_points(row["front"], job) for row in rows if "front" in row),
        is_hypervolume_approximate=first.get("hypervolume_approximate", False),
        failed=stored_count(first.get("failed", 0)),
    )


def stored_count(stored: object, lowest: int = 0) -> int:
    return whole_number(stored, "a count", lowest, _MAX_COUNT)


def _number(stored: object, lowest: float = -math.inf) -> float:
    """A whole number stays whole, since reports write it so."""
    if isinstance(stored, bool) or not isinstance(stored, int | float) or float(stored) < lowest:
        raise ValueError
    return stored


def _tally(stored: list[list[object]]) -> Counter[float]:
    return Counter({_number(gap, lowest=0): stored_count(times) for gap, times in stored})


def _series(stored: list[list[object]]) -> list[LowMedianHigh]:
    return [LowMedianHigh(*(_number(value, lowest=0) for value in each)) for each in stored]


def _points(stored: list[list[float]], job: Job) -> list[list[float]]:
    if any(len(point) != len(job.spec.problem.objectives) for point in stored):
        raise ValueError
    return [[float(value) for value in point] for point in stored]


def _readings(row: Row, names: list[str]) -> dict[str, float]:
    """A run may have been stored before a later indicator was added."""
    stored = [name for name in names if name in row or not INDICATORS[name].is_after_first_release]
    return {name: math.inf if row[name] is None else _number(row[name]) for name in stored}

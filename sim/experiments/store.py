"""An experiment's directory, in the format that docs/experiments.md describes."""

import json
import math
from collections import Counter
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import sim
from sim.assessment.base import Row
from sim.assessment.outcome import LowMedianHigh, Outcome, Window
from sim.checks import whole_number
from sim.errors import InputError
from sim.experiments.plans import Job, Plan, cell_fields
from sim.files import PARTIAL_SUFFIX, replacing
from sim.fronts.base import Point
from sim.indicators.table import INDICATORS
from sim.statistics import quartiles

# Format 2 adds what real-valued objectives need. Without those, format 1 is still written.
# Format 3 is that of experiments on the runtime.
FORMAT_VERSIONS = (1, 2, 3)
MANIFEST = "experiment.json"
# These are None for what did not happen within the run.
_MOMENTS = ("evaluations_to_extremes", "evaluations_to_bound")
_COUNTS = ("evaluations", *_MOMENTS, "times_above_bound")
# The JSON parser runs out of stack on brackets that are nested too deeply.
_SIGNS_OF_DAMAGE = (ValueError, TypeError, KeyError, OverflowError, RecursionError)
_MAX_COUNT = 2**63 - 1


def _read_manifest(directory: Path) -> dict[str, Any] | None:
    path = directory / MANIFEST
    if directory.exists() and not directory.is_dir():
        raise InputError(f"{directory} is not a directory")
    if not path.exists():
        return None
    try:
        manifest = dict(json.loads(path.read_bytes()))
        version = manifest["format_version"]
    except _SIGNS_OF_DAMAGE:
        raise InputError(f"{path} is damaged, or not nsga-lab's") from None
    if version not in FORMAT_VERSIONS:
        raise InputError(f"{directory} has format {version}; a later nsga-lab is needed to open it")
    return manifest


def stored_seed(directory: Path) -> int | None:
    """Return the seed that an earlier start drew, so that the same command resumes it."""
    return (_read_manifest(directory) or {}).get("seed")


def stored_references(directory: Path) -> dict[str, Point]:
    """Return the points that an earlier start found: a noisy function would not give them again."""
    stored = (_read_manifest(directory) or {}).get("references", {})
    try:
        return {problem: tuple(map(float, point)) for problem, point in stored.items()}
    except (*_SIGNS_OF_DAMAGE, AttributeError):
        raise InputError(f"{directory / MANIFEST} is damaged") from None


def stored_windows(directory: Path) -> tuple[Window, ...]:
    """Return those of an earlier start, since a script need not run equally long again."""
    try:
        stored = (_read_manifest(directory) or {}).get("windows", [])
        return tuple(Window(*window) for window in stored)
    except TypeError:
        raise InputError(f"{directory / MANIFEST} is damaged") from None


class Store:
    def __init__(self, directory: Path, plan: Plan) -> None:
        """Open the plan's directory, or make it. Any other is refused, and left untouched."""
        self._directory = directory
        self._version = plan.format_version
        self._versions = {"format_version": self._version, "product_version": sim.__version__}
        # Listed first, because another start may write the manifest and a run meanwhile.
        present = [path.name for path in directory.iterdir()] if directory.is_dir() else []
        if _read_manifest(directory) is None:
            if any(not name.endswith(PARTIAL_SUFFIX) for name in present):
                raise InputError(f"{directory} is not empty, and holds no experiment")
            self._write_manifest(plan)
        self._check_manifest(plan.description())
        (directory / "runs").mkdir(exist_ok=True)

    def _write_manifest(self, plan: Plan) -> None:
        manifest = self._versions | plan.description()
        if plan.references:
            manifest["references"] = plan.references
        self._directory.mkdir(parents=True, exist_ok=True)
        # Of two starts at the same time, one writes it, and both go by it.
        with replacing(self._directory / MANIFEST, only_if_new=True) as file:
            file.write(json.dumps(manifest, indent=1).encode() + b"\n")

    def _check_manifest(self, description: dict[str, Any]) -> None:
        manifest = _read_manifest(self._directory) or {}
        if self._version == 2:
            # The budget does not apply there, and its default has changed for scripts.
            manifest["cells"] = _without_budgets(manifest.get("cells"))
            description["cells"] = _without_budgets(description["cells"])
        differing = [name for name, value in description.items() if manifest.get(name) != value]
        if not differing:
            return
        if set(differing) <= {"problem_files", "rule_files"}:
            names = ", ".join(name for key in differing for name in description[key])
            raise InputError(
                f"{names}, or a file that it imports, has "
                f"changed since {self._directory} was begun. Choose another directory."
            )
        raise InputError(
            f"{self._directory} holds an experiment with other settings ({', '.join(differing)}; "
            f"see its {MANIFEST}). Choose another directory."
        )

    def _path(self, job: Job) -> Path:
        return self._directory / "runs" / f"{job.name}.jsonl"

    def has(self, job: Job) -> bool:
        return self._path(job).exists()

    def save(self, job: Job, outcome: Outcome) -> None:
        about = {
            **self._versions,
            **cell_fields(job.spec),
            "run": job.index,
            "seed": job.spec.seed,
            "budget": job.observation.budget,
        }
        with replacing(self._path(job)) as file:
            for row in self.rows_of(job, outcome):
                file.write(json.dumps(about | row).encode() + b"\n")

    def rows_of(self, job: Job, outcome: Outcome) -> Iterator[Row]:
        """Yield what each line of a run's file holds, besides what names the run."""
        counts = {name: getattr(outcome, name) for name in _COUNTS}
        for index, window in enumerate(job.observation.windows):
            row = counts | {"window_first": window.first, "window_last": window.last}
            yield row | self._fields_of_window(outcome, index)

    def _fields_of_window(self, outcome: Outcome, index: int) -> Row:
        tally = outcome.tallies[index]
        low, median, high = quartiles(tally) if tally else (None, None, None)
        fields: Row = {
            "mei_q1": low,
            "mei_median": median,
            "mei_q3": high,
            "mei_tally": sorted(tally.items()),
            "mei_series": outcome.series[index],
        }
        if self._version > 1:
            fields["failed"] = outcome.failed
            fields["feasible"] = outcome.feasible[index]
            fields["hypervolume_approximate"] = outcome.is_hypervolume_approximate
        if outcome.fronts:
            fields["front"] = outcome.fronts[index]
        if outcome.readings:
            for name, value in outcome.readings[index].items():
                # JSON has no infinity.
                fields[name] = value if value < math.inf else None
        return fields

    def load(self, job: Job) -> Outcome:
        path = self._path(job)
        try:
            rows = [json.loads(line) for line in path.read_bytes().splitlines()]
            marks = {(row["format_version"], row["seed"]) for row in rows}
            if marks != {(self._version, job.spec.seed)}:
                raise ValueError
            return self.outcome_of(job, rows)
        except _SIGNS_OF_DAMAGE:
            raise InputError(f"{path} is damaged; delete it, and that run is repeated") from None

    def outcome_of(self, job: Job, rows: list[Row]) -> Outcome:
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


def _without_budgets(cells: Any) -> Any:
    try:
        return [{**cell, "budget": None} for cell in cells]
    except TypeError:
        return cells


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

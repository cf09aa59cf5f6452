"""An experiment's directory, in the format that docs/experiments.md describes."""

import json
import math
from collections import Counter
from pathlib import Path
from typing import Any

import sim
from sim.experiments.outcome import Outcome
from sim.experiments.plans import Job, Plan, cell_fields
from sim.files import PARTIAL_SUFFIX, replacing
from sim.measures.indicators import quartiles
from sim.problems.landscape import LATER_MEASURES

# Format 2 adds what real-valued objectives need. Without those, format 1 is still written.
# The later measures are optional in both, because version 0.2 had none.
FORMAT_VERSIONS = (1, 2)
MANIFEST = "experiment.json"
_COUNTS = ("evaluations", "evaluations_to_extremes", "evaluations_to_bound", "times_above_bound")


def _read_manifest(directory: Path) -> dict[str, Any] | None:
    path = directory / MANIFEST
    if directory.exists() and not directory.is_dir():
        raise ValueError(f"{directory} is not a directory")
    if not path.exists():
        return None
    try:
        manifest = dict(json.loads(path.read_bytes()))
        version = manifest["format_version"]
    except (ValueError, TypeError, KeyError):
        raise ValueError(f"{path} is damaged, or not nsga-lab's") from None
    if version not in FORMAT_VERSIONS:
        raise ValueError(f"{directory} has format {version}; a later nsga-lab is needed to open it")
    return manifest


def stored_seed(directory: Path) -> int | None:
    """The seed that an earlier start drew, so that the same command resumes it."""
    return (_read_manifest(directory) or {}).get("seed")


def stored_references(directory: Path) -> dict[str, tuple[float, ...]]:
    """Likewise: a noisy function would not give the same again."""
    try:
        stored = (_read_manifest(directory) or {}).get("references", {})
        return {problem: tuple(map(float, point)) for problem, point in stored.items()}
    except (TypeError, AttributeError):
        raise ValueError(f"{directory / MANIFEST} is damaged") from None


class Store:
    def __init__(self, directory: Path, plan: Plan) -> None:
        """Open the plan's directory, or make it. Any other is refused, and left untouched."""
        self._runs = directory / "runs"
        self._version = 1 if plan.cells[0].landscape.is_whole else 2
        self._versions = {"format_version": self._version, "product_version": sim.__version__}
        description = plan.description()
        present = [path.name for path in directory.iterdir()] if directory.is_dir() else []
        if _read_manifest(directory) is None:
            if any(not name.endswith(PARTIAL_SUFFIX) for name in present):
                raise ValueError(f"{directory} is not empty, and holds no experiment")
            directory.mkdir(parents=True, exist_ok=True)
            references = {"references": plan.references} if plan.references else {}
            text = json.dumps({**self._versions, **description, **references}, indent=1)
            # Of two starts at the same time, one writes it, and both go by it.
            with replacing(directory / MANIFEST, only_if_new=True) as file:
                file.write(text.encode() + b"\n")
        manifest = _read_manifest(directory) or {}
        if other := [name for name, value in description.items() if manifest.get(name) != value]:
            if set(other) <= {"problem_files", "rule_files"}:
                names = ", ".join(name for key in other for name in description[key])
                raise ValueError(
                    f"{names}, or a file that it imports, has "
                    f"changed since {directory} was begun. Choose another directory."
                )
            raise ValueError(
                f"{directory} holds an experiment with other settings ({', '.join(other)}; see its "
                f"{MANIFEST}). Choose another directory."
            )
        self._runs.mkdir(exist_ok=True)

    def _path(self, job: Job) -> Path:
        return self._runs / f"{job.name}.jsonl"

    def has(self, job: Job) -> bool:
        return self._path(job).exists()

    def save(self, job: Job, outcome: Outcome) -> None:
        about = {**self._versions, **cell_fields(job.settings), "run": job.index}
        about |= {"seed": job.settings.seed, "budget": job.budget}
        about |= {name: getattr(outcome, name) for name in _COUNTS}
        with replacing(self._path(job)) as file:
            for index, window in enumerate(job.windows):
                tally = outcome.tallies[index]
                series = outcome.series[index]
                low, median, high = quartiles(tally) if tally else (None, None, None)
                row = {**about, "window_first": window[0], "window_last": window[1]}
                row |= {"mei_q1": low, "mei_median": median, "mei_q3": high}
                row |= {"mei_tally": sorted(tally.items()), "mei_series": series}
                if outcome.readings:
                    # JSON has no infinity.
                    readings = {
                        k: v if v < math.inf else None for k, v in outcome.readings[index].items()
                    }
                    row |= ({"failed": outcome.failed} if self._version > 1 else {}) | readings
                file.write(json.dumps(row).encode() + b"\n")

    def load(self, job: Job) -> Outcome:
        path = self._path(job)
        names = job.settings.landscape.measures
        try:
            rows = [json.loads(line) for line in path.read_bytes().splitlines()]
            found = [
                (r["format_version"], r["seed"], r["window_first"], r["window_last"]) for r in rows
            ]
            if found != [(self._version, job.settings.seed, *window) for window in job.windows]:
                raise ValueError
            return Outcome(
                **{name: rows[0][name] for name in _COUNTS},
                tallies=tuple(Counter(dict(row["mei_tally"])) for row in rows),
                series=tuple([(a, b, c) for a, b, c in row["mei_series"]] for row in rows),
                readings=tuple(
                    {
                        name: math.inf if row[name] is None else row[name]
                        for name in names
                        if name in row or (self._version > 1 and name not in LATER_MEASURES)
                    }
                    for row in rows
                ),
                failed=rows[0].get("failed", 0),
            )
        except (ValueError, TypeError, KeyError):
            raise ValueError(f"{path} is damaged; delete it, and that run is repeated") from None

"""An experiment's directory, in the format that docs/experiments.md describes."""

import json
from collections import Counter
from pathlib import Path
from typing import Any

import sim
from sim.experiments.outcome import Outcome
from sim.experiments.plans import Job, Plan, cell_fields
from sim.files import PARTIAL_SUFFIX, replacing
from sim.measures.indicators import quartiles

FORMAT_VERSION = 1
MANIFEST = "experiment.json"
_VERSIONS = {"format_version": FORMAT_VERSION, "product_version": sim.__version__}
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
    if version != FORMAT_VERSION:
        raise ValueError(f"{directory} has format {version}; a later nsga-lab is needed to open it")
    return manifest


def stored_seed(directory: Path) -> int | None:
    """The seed that an earlier start drew, so that the same command resumes it."""
    return (_read_manifest(directory) or {}).get("seed")


class Store:
    def __init__(self, directory: Path, plan: Plan) -> None:
        """Open the plan's directory, or make it. Any other is refused, and left untouched."""
        self._runs = directory / "runs"
        manifest, description = _read_manifest(directory), plan.description()
        if manifest is None:
            present = directory.iterdir() if directory.exists() else ()
            if any(path.suffix != PARTIAL_SUFFIX for path in present):
                raise ValueError(f"{directory} is not empty, and holds no experiment")
            directory.mkdir(parents=True, exist_ok=True)
            with replacing(directory / MANIFEST) as file:
                file.write(json.dumps({**_VERSIONS, **description}, indent=1).encode() + b"\n")
        elif other := [name for name, value in description.items() if manifest.get(name) != value]:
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
        about = {**_VERSIONS, **cell_fields(job.settings), "run": job.index}
        about |= {"seed": job.settings.seed, "budget": job.budget}
        about |= {name: getattr(outcome, name) for name in _COUNTS}
        with replacing(self._path(job)) as file:
            for window, tally, series in zip(
                job.windows, outcome.tallies, outcome.series, strict=True
            ):
                low, median, high = quartiles(tally) if tally else (None, None, None)
                row = {**about, "window_first": window[0], "window_last": window[1]}
                row |= {"mei_q1": low, "mei_median": median, "mei_q3": high}
                row |= {"mei_tally": sorted(tally.items()), "mei_series": series}
                file.write(json.dumps(row).encode() + b"\n")

    def load(self, job: Job) -> Outcome:
        path = self._path(job)
        try:
            rows = [json.loads(line) for line in path.read_bytes().splitlines()]
            found = [
                (r["format_version"], r["seed"], r["window_first"], r["window_last"]) for r in rows
            ]
            if found != [(FORMAT_VERSION, job.settings.seed, *window) for window in job.windows]:
                raise ValueError
            return Outcome(
                **{name: rows[0][name] for name in _COUNTS},
                tallies=tuple(Counter(dict(row["mei_tally"])) for row in rows),
                series=tuple([(a, b, c) for a, b, c in row["mei_series"]] for row in rows),
            )
        except (ValueError, TypeError, KeyError):
            raise ValueError(f"{path} is damaged; delete it, and that run is repeated") from None

"""An experiment's directory, in the format that docs/reference/files.md describes."""

import json
from pathlib import Path
from typing import Any

from sim.assessment.window import Window
from sim.errors import InputError
from sim.experiments.columns import Row
from sim.experiments.lines import FORMAT_VERSIONS, outcome_of
from sim.experiments.outcome import Outcome
from sim.experiments.plans import Job, Plan
from sim.experiments.stand_ins import descriptions
from sim.files import PARTIAL_SUFFIX, replacing
from sim.fronts.base import Point
from sim.version import __version__

MANIFEST = "experiment.json"
# The JSON parser runs out of stack on brackets that are nested too deeply.
SIGNS_OF_DAMAGE = (ValueError, TypeError, KeyError, OverflowError, RecursionError)


def read_manifest(directory: Path) -> dict[str, Any] | None:
    path = directory / MANIFEST
    if directory.exists() and not directory.is_dir():
        raise InputError(f"{directory} is not a directory")
    if not path.exists():
        return None
    try:
        manifest = dict(json.loads(path.read_bytes()))
        version = manifest["format_version"]
    except SIGNS_OF_DAMAGE:
        raise InputError(f"{path} is damaged, or not nsga-lab's") from None
    if version not in FORMAT_VERSIONS:
        raise InputError(f"{directory} has format {version}; a later nsga-lab is needed to open it")
    return manifest


def stored_seed(directory: Path) -> int | None:
    """Return the seed that an earlier start drew, so that the same command resumes it."""
    return (read_manifest(directory) or {}).get("seed")


def stored_references(directory: Path) -> dict[str, Point]:
    """Return the points that an earlier start found: a noisy function would not give them again."""
    stored = (read_manifest(directory) or {}).get("references", {})
    try:
        return {problem: tuple(map(float, point)) for problem, point in stored.items()}
    except (*SIGNS_OF_DAMAGE, AttributeError):
        raise InputError(f"{directory / MANIFEST} is damaged") from None


def stored_windows(directory: Path) -> tuple[Window, ...]:
    """Return those of an earlier start, since a script need not run equally long again."""
    try:
        stored = (read_manifest(directory) or {}).get("windows", [])
        return tuple(Window(*window) for window in stored)
    except TypeError:
        raise InputError(f"{directory / MANIFEST} is damaged") from None


class Store:
    def __init__(self, directory: Path, plan: Plan) -> None:
        """Open the plan's directory, or make it. Any other is refused, and left untouched."""
        self._directory = directory
        self._version = plan.format_version
        self._versions = {"format_version": self._version, "product_version": __version__}
        # Listed first, because another start may write the manifest and a run meanwhile.
        present = [path.name for path in directory.iterdir()] if directory.is_dir() else []
        if read_manifest(directory) is None:
            if any(not name.endswith(PARTIAL_SUFFIX) for name in present):
                raise InputError(f"{directory} is not empty, and holds no experiment")
            self._write_manifest(plan)
        self._check_manifest(plan.description())
        (directory / "runs").mkdir(exist_ok=True)

    def _write_manifest(self, plan: Plan) -> None:
        manifest = self._versions | plan.description()
        if plan.references:
            manifest["references"] = plan.references
        manifest |= descriptions(plan.cells)
        self._directory.mkdir(parents=True, exist_ok=True)
        # Of two starts at the same time, one writes it, and both go by it.
        with replacing(self._directory / MANIFEST, only_if_new=True) as file:
            file.write(json.dumps(manifest, indent=1).encode() + b"\n")

    def _check_manifest(self, description: dict[str, Any]) -> None:
        manifest = read_manifest(self._directory) or {}
        if self._version == 2:
            # The budget does not apply there, and its default has changed for scripts.
            manifest["cells"] = _without_budgets(manifest.get("cells"))
            description["cells"] = _without_budgets(description["cells"])
        differing = [name for name, value in description.items() if manifest.get(name) != value]
        if not differing:
            return
        if set(differing) <= {"problem_files", "rule_files"}:
            names = [n for key in differing for n in _changed(description[key], manifest.get(key))]
            using = "it uses" if len(names) == 1 else "they use"
            raise InputError(
                f"{' and '.join(names)}, or something that {using}, "
                f"has changed since {self._directory} was begun. Choose another directory."
            )
        raise InputError(
            f"{self._directory} holds an experiment with other settings ({', '.join(differing)}; "
            f"see its {MANIFEST}). Choose another directory."
        )

    def _path(self, job: Job) -> Path:
        return self._directory / "runs" / f"{job.name}.jsonl"

    def has(self, job: Job) -> bool:
        return self._path(job).exists()

    def save(self, job: Job, lines: list[Row]) -> None:
        with replacing(self._path(job)) as file:
            for line in lines:
                file.write(json.dumps(line).encode() + b"\n")

    def load(self, job: Job) -> tuple[Outcome, list[Row]]:
        path = self._path(job)
        try:
            lines = [json.loads(line) for line in path.read_bytes().splitlines()]
            return outcome_of(job, lines, self._version), lines
        except SIGNS_OF_DAMAGE:
            raise InputError(f"{path} is damaged; delete it, and that run is repeated") from None


def _changed(ours: dict[str, Any], stored: object) -> list[str]:
    theirs = stored if isinstance(stored, dict) else {}
    return [name for name in ours if ours[name] != theirs.get(name)] or list(ours)


def _without_budgets(cells: Any) -> Any:
    try:
        return [{**cell, "budget": None} for cell in cells]
    except TypeError:
        return cells

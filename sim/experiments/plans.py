"""Which runs an experiment consists of."""

import hashlib
import itertools
import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

from sim.checks import whole_number
from sim.problems import PROBLEMS
from sim.settings import MAX_GENERATIONS, MAX_SEED, PAPER_VARIANTS, Settings

MAX_RUNS = 1_000_000
MAX_CELLS = 10_000
MAX_WINDOWS = 100

# First and last generation, counted from both extremes if objectives are whole numbers, and else
# from the first population.
Window = tuple[int, int]
PAPER_WINDOWS = ((1, 100), (3001, 3100))
PAPER_POPULATIONS = (301, 151, 76)
SCALING_WINDOW = (1, 1000)


@dataclass(frozen=True)
class Job:
    """One run, and what to measure in it."""

    settings: Settings
    index: int
    windows: tuple[Window, ...]
    # Generations in which to find both extremes.
    budget: int
    # Keep every generation of the windows, not only their tally.
    with_series: bool
    # The hypervolume's, for a problem that has none of its own.
    reference: tuple[float, ...] | None = None

    @property
    def name(self) -> str:
        s = self.settings
        problem = f"{s.problem}_n{s.bits}"
        if not s.landscape.is_whole:
            # A file's name may hold anything, and operators have too many parameters to spell out.
            problem = s.problem if s.problem in PROBLEMS else "own"
            problem += f"_{_hashed(sorted(cell_fields(s).items()))[:10]}"
        variant = f"rule-{_hashed(s.variant_name)[:10]}" if s.kind.own else s.variant
        variant += f"-K{s.offspring}" * bool(s.given_offspring)
        kind = f"N{s.population}_{variant}_{s.effective_mating}_{s.mutation}"
        return f"{problem}_{kind}_run{self.index}"

    @property
    def cell(self) -> Settings:
        return replace(self.settings, seed=0)

    @property
    def expected_evaluations(self) -> float:
        """Rough, and only to weigh progress."""
        searching = min(self.settings.landscape.usual_generations, self.budget)
        searching *= self.settings.landscape.is_whole
        return self.settings.population * (searching + max(last for _, last in self.windows))


def usual_window(cell: Settings) -> Window:
    """On ZDT it ends after the 25,000 evaluations of Deb et al."""
    usual = round(cell.landscape.usual_generations)
    last = cell.landscape.last_generation or usual - 1
    return (
        PAPER_WINDOWS[0] if cell.landscape.is_whole else (max(last - min(99, last // 2), 1), last)
    )


def run_seed(seed: int, index: int) -> int:
    """Unrelated seeds for an experiment's runs, short enough for spreadsheets and JSON readers."""
    return int.from_bytes(hashlib.sha256(f"{seed}:{index}".encode()).digest()[:6], "big")


@dataclass(frozen=True)
class Plan:
    """`runs` runs of each cell. Runs of the same index share a seed, and so a first population."""

    name: str
    cells: tuple[Settings, ...]
    windows: tuple[Window, ...]
    runs: int
    seed: int
    budget: int | None = None
    runs_with_series: int = 0
    # By problem, for those that have no reference point of their own.
    references: Mapping[str, tuple[float, ...]] = field(default_factory=dict)

    def __post_init__(self) -> None:
        whole_number(self.runs, "runs", 1, MAX_RUNS // len(self.cells))
        whole_number(self.seed, "seed", 0, MAX_SEED)
        whole_number(len(self.windows), "the number of windows", 1, MAX_WINDOWS)
        if len({cell.landscape.is_whole for cell in self.cells}) > 1:
            raise ValueError(
                "OneMinMax and LOTZ count windows from their extremes, and other problems from "
                "the start; sweep them apart"
            )
        if self.budget is not None and not self.cells[0].landscape.is_whole:
            raise ValueError(f"--budget does not apply to {self.cells[0].landscape.title}")
        if self.budget is not None:
            whole_number(self.budget, "budget", 1, MAX_GENERATIONS)
        for first, last in self.windows:
            whole_number(first, "a window's first generation", 1, MAX_GENERATIONS)
            whole_number(last, "a window's last generation", first, MAX_GENERATIONS)

    def __len__(self) -> int:
        return self.runs * len(self.cells)

    def budget_of(self, cell: Settings) -> int:
        return self.budget or 1000 + round(20 * cell.landscape.usual_generations)

    def jobs(self) -> Iterator[Job]:
        """Run by run, the large cells first, so that the cores finish together."""
        cells = sorted(
            self.cells, key=lambda cell: -cell.population * cell.landscape.usual_generations
        )
        for index, cell in ((index, cell) for index in range(self.runs) for cell in cells):
            settings = replace(cell, seed=run_seed(self.seed, index))
            with_series = index < self.runs_with_series
            yield Job(
                settings,
                index,
                self.windows,
                self.budget_of(cell),
                with_series,
                self.references.get(cell.problem),
            )

    def description(self) -> dict[str, Any]:
        """All that decides the results, in JSON's types."""
        cells = [{**cell_fields(cell), "budget": self.budget_of(cell)} for cell in self.cells]
        windows = [list(window) for window in self.windows]
        about: dict[str, Any] = {"experiment": self.name, "seed": self.seed, "runs": self.runs}
        problems = {cell.problem: cell.landscape.sources for cell in self.cells}
        rules = {cell.variant: cell.kind.own.sources for cell in self.cells if cell.kind.own}
        for key, found in (("problem_files", problems), ("rule_files", rules)):
            if digests := {name: _hashed(sorted(s.items())) for name, s in found.items() if s}:
                about[key] = digests
        return {**about, "windows": windows, "cells": cells}


def _hashed(value: object) -> str:
    return hashlib.sha256(repr(value).encode()).hexdigest()


def cell_fields(cell: Settings) -> dict[str, Any]:
    """The number of offspring is among them only if it is not the usual one."""
    sizes = {"problem": cell.problem, "bits": cell.bits, "population": cell.population}
    operators = {"mating": cell.effective_mating, "mutation": cell.mutation, **cell.operators}
    offspring = {"offspring": cell.given_offspring} if cell.given_offspring else {}
    return {**sizes, "variant": cell.variant_name, **operators, **offspring}


def grid(axes: Mapping[str, Sequence[Any]]) -> tuple[Settings, ...]:
    """Every combination of the settings' values. Those that come to the same are kept once."""
    for name, values in axes.items():
        if not values:
            raise ValueError(f"{name} needs at least one value")
    whole_number(math.prod(map(len, axes.values())), "the number of combinations", 1, MAX_CELLS)
    combinations = (dict(zip(axes, v, strict=True)) for v in itertools.product(*axes.values()))
    # One offspring is what makes the steady-state variant.
    usual: dict[str, Any] = {"offspring": None}
    cells = (
        Settings(**each | (usual if each.get("variant") == "steady" else {}), seed=0)
        for each in combinations
    )
    return tuple(dict.fromkeys(replace(cell, mating=cell.effective_mating) for cell in cells))


def paper_plan(runs: int, seed: int) -> Plan:
    cells = grid({"bits": [601], "population": PAPER_POPULATIONS, "variant": PAPER_VARIANTS})
    return Plan("paper", cells, PAPER_WINDOWS, runs, seed, runs_with_series=1)


def scaling_plan(sizes: Sequence[int], variants: Sequence[str], runs: int, seed: int) -> Plan:
    whole_number(len(sizes), "the number of sizes", 1, MAX_CELLS // len(variants))
    cells: list[Settings] = []
    for bits in sorted(set(sizes)):
        if bits < 3 or bits % 2 == 0:
            raise ValueError(f"N = (n + 1)/2 needs an odd n of at least 3, not {bits}")
        cells += grid({"bits": [bits], "population": [(bits + 1) // 2], "variant": variants})
    return Plan("scaling", tuple(cells), (SCALING_WINDOW,), runs, seed)


def seeds_plan(lanes: Sequence[Settings], runs: int, reference: tuple[float, ...]) -> Plan:
    """The app's lanes over many seeds, with every generation of the first window."""
    cells = tuple(
        dict.fromkeys(replace(lane, seed=0, mating=lane.effective_mating) for lane in lanes)
    )
    windows = (usual_window(cells[0]),)
    references = {cells[0].problem: reference}
    return Plan(
        "seeds", cells, windows, runs, lanes[0].seed, runs_with_series=runs, references=references
    )

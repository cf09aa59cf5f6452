"""Taking things out of the app: a command line, the history, a picture."""

import csv
import heapq
import math
import shlex
from collections.abc import Callable, Iterator
from itertools import count
from pathlib import Path
from typing import Any, NamedTuple, TextIO

from sim.arrays import Integers, Numbers
from sim.comparison.lineup import Lineup, checked_variants, lane_spec, usual_variants
from sim.files import inert
from sim.problems import SCRIPT_PREFIX
from sim.problems.landscape import EVENNESS
from sim.settings import Settings
from tui.text.wording import moment_text, plain


def command_line(lanes: Lineup, time: int, view: str | None) -> str:
    """The command that opens this very moment."""
    first = lanes[0]
    usual = Settings(problem=first.problem)
    size = f" -n {first.bits}" * first.landscape.has_size
    words = [f"nsga-lab{size} -N {first.population}"]
    if first.landscape.is_script:
        path, *arguments = shlex.split(first.problem.removeprefix(SCRIPT_PREFIX))
        words.append(f"--script {shlex.quote(path)}")
        words += [f"--script-args={shlex.quote(shlex.join(arguments))}"] * bool(arguments)
    elif first.problem != Settings.problem:
        words.append(f"--problem {shlex.quote(first.problem)}")
    for name in ("mating", "mutation", *first.operators):
        if getattr(first, name) != getattr(usual, name):
            words.append(f"--{name.replace('_', '-')} {getattr(first, name)}")
    variants = tuple(lane.variant for lane in lanes)
    specs = tuple(lane_spec(lane, first) for lane in lanes)
    if specs != checked_variants(variants):
        words += [f"--lane {shlex.quote(spec)}" for spec in specs]
    elif variants != usual_variants(first.landscape):
        words.append(f"--variants {shlex.quote(','.join(variants))}")
    words += [f"--view {view}"] if view else []
    words.append(f"--seed {first.seed} --at {moment_text(time, first.population)} --paused")
    return " ".join(words)


class LaneHistory(NamedTuple):
    settings: Settings
    first_generation: int
    evaluations: Integers
    # The widest gap with its lowest and highest value, and with real objectives the evenness.
    rows: Numbers

    def records(self, number: int) -> Iterator[tuple[Any, ...]]:
        s = self.settings
        problem = inert(plain(str(s.problem)))
        constants = problem, s.bits, s.population, s.effective_mating, s.mutation, s.seed, number
        rows = zip(self.evaluations.tolist(), self.rows, strict=True)
        for generation, (evaluations, row) in enumerate(rows, start=self.first_generation):
            values = ["" if math.isnan(value) else f"{value:.7g}" for value in row.tolist()]
            moment = generation, evaluations, inert(plain(s.variant_name))
            yield *moment, *values[:3], *constants, *values[3:], s.offspring


class HistoryTable(NamedTuple):
    lanes: list[LaneHistory]

    @property
    def extent(self) -> str:
        first = self.lanes[0].first_generation
        rows = self.lanes[0].rows
        return f"generations {first:,} to {first + len(rows) - 1:,}"

    def write_csv(self, file: TextIO) -> None:
        """Each lane's own generations, in the order of their evaluations."""
        writer = csv.writer(file, lineterminator="\n")
        landscape = self.lanes[0].settings.landscape
        gap = landscape.gap_name
        columns = f"generation evaluations variant {gap} {gap}_min {gap}_max"
        columns += " problem bits population mating mutation seed lane"
        writer.writerow(
            [*columns.split(), *(m for m in landscape.measures if m in EVENNESS), "offspring"]
        )
        records = (lane.records(number) for number, lane in enumerate(self.lanes, start=1))
        writer.writerows(heapq.merge(*records, key=lambda record: record[1]))


def write_new_file(stem: str, suffix: str, write: Callable[[TextIO], object]) -> Path:
    """Write to a name that is not taken. A failed write leaves no file behind."""
    for attempt in count(1):
        path = Path(f"{stem}{f'-{attempt}' if attempt > 1 else ''}{suffix}")
        try:
            file = path.open("x", encoding="utf-8", newline="")
        except FileExistsError:
            continue
        try:
            with file:
                write(file)
        except BaseException:
            path.unlink(missing_ok=True)
            raise
        break
    return path

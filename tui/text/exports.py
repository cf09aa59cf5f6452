"""Taking things out of the app: a command line, the history, a picture."""

import csv
from collections.abc import Callable
from itertools import count
from pathlib import Path
from typing import NamedTuple, TextIO

from sim.arrays import Integers
from sim.settings import VARIANTS, Settings
from tui.text.wording import moment_text


def command_line(settings: Settings, variants: tuple[str, ...], time: int) -> str:
    """The command that opens this very moment."""
    words = [f"nsga-lab -n {settings.bits} -N {settings.population}"]
    for name in ("problem", "mating", "mutation"):
        if getattr(settings, name) != getattr(Settings, name):
            words.append(f"--{name} {getattr(settings, name)}")
    if variants != tuple(VARIANTS):
        words.append(f"--variants {','.join(variants)}")
    words.append(f"--seed {settings.seed} --at {moment_text(time, settings.population)} --paused")
    return " ".join(words)


class HistoryTable(NamedTuple):
    lanes: list[Settings]
    first_generation: int
    rows: Integers

    def write_csv(self, file: TextIO) -> None:
        writer = csv.writer(file, lineterminator="\n")
        columns = "generation evaluations variant mei mei_min mei_max"
        writer.writerow(f"{columns} problem bits population mating mutation seed".split())
        constants = [
            (s.problem, s.bits, s.population, s.effective_mating, s.mutation, s.seed)
            for s in self.lanes
        ]
        for generation, row in enumerate(self.rows, start=self.first_generation):
            for lane, meis, constant in zip(self.lanes, row.tolist(), constants, strict=True):
                evaluations = (generation + 1) * lane.population
                writer.writerow((generation, evaluations, lane.variant, *meis, *constant))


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

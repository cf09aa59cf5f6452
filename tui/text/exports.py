"""The lanes' history, as a table to take home."""

import csv
import heapq
import math
from collections.abc import Iterator, Sequence
from operator import itemgetter
from typing import Any, NamedTuple, TextIO

from sim.arrays import Integers, Numbers
from sim.files import inert
from sim.indicators.table import in_order_of_release
from sim.reports.wording import plain
from sim.spec import RunSpec, operator_fields


class LaneHistory(NamedTuple):
    """What a lane has noted, with a row for each generation."""

    spec: RunSpec
    first_generation: int
    evaluations: Integers
    # The widest gap, and its lowest and highest value.
    gaps: Numbers
    # Those that describe the gaps.
    indicators: dict[str, Numbers]

    def rows(self, number: int, among: Sequence[RunSpec]) -> Iterator[dict[str, Any]]:
        spec = self.spec
        gap = spec.assessment.gap_name
        variant = inert(plain(spec.variant.label))
        settings = {
            "problem": inert(plain(str(spec.problem.name))),
            "bits": spec.problem.bits,
            "population": spec.population,
            "mating": spec.algorithm.effective_mating,
            "mutation": spec.algorithm.mutation,
            "seed": spec.seed,
            "lane": number,
        }
        operators = operator_fields(spec, among)
        for index, evaluations in enumerate(self.evaluations.tolist()):
            width, lowest, highest = map(_cell, self.gaps[index].tolist())
            values = {name: _cell(column[index]) for name, column in self.indicators.items()}
            later = in_order_of_release({**values, "offspring": spec.offspring})
            yield {
                "generation": self.first_generation + index,
                "evaluations": evaluations,
                "variant": variant,
                gap: width,
                f"{gap}_min": lowest,
                f"{gap}_max": highest,
                **settings,
                **later,
                **operators,
            }


def _cell(value: float) -> str:
    return "" if math.isnan(value) else f"{value:.7g}"


class HistoryTable(NamedTuple):
    lanes: list[LaneHistory]

    @property
    def extent(self) -> str:
        lane = self.lanes[0]
        last = lane.first_generation + len(lane.gaps) - 1
        return f"generations {lane.first_generation:,} to {last:,}"

    def write_csv(self, file: TextIO) -> None:
        """Write each lane's own generations, in the order of their evaluations."""
        writer = csv.writer(file, lineterminator="\n")
        specs = [lane.spec for lane in self.lanes]
        of_lanes = [lane.rows(number, specs) for number, lane in enumerate(self.lanes, start=1)]
        for place, row in enumerate(heapq.merge(*of_lanes, key=itemgetter("evaluations"))):
            if place == 0:
                writer.writerow(row.keys())
            writer.writerow(row.values())

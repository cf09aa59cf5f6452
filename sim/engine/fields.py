"""A run's measures, by the names of the columns of `nsga-lab run`."""

import math
from typing import Any

from sim.engine.snapshot import Measures
from sim.indicators.table import INDICATORS

_OF_MEI = ("mei_min", "mei_max", "median_mei", "off_front", "guarantee", "holding_since")
_OF_OTHERS = ("gap", "dominated", "infeasible", "hypervolume_approximate")


def is_field(name: str) -> bool:
    """Return whether any problem's runs have it, besides what is a property of `Run`."""
    return name in INDICATORS or name in _OF_MEI or name in _OF_OTHERS


def measure_fields(measures: Measures) -> dict[str, Any]:
    readings = {name: unless_nan(reading.value) for name, reading in measures.readings.items()}
    if measures.spec.assessment.waits_for_extremes:
        lowest, highest = measures.mei_range
        return {
            "mei": measures.mei,
            "mei_min": lowest,
            "mei_max": highest,
            "median_mei": measures.median_mei,
            **readings,
            "off_front": measures.off_front,
            "extremes_found_at": measures.extremes_found_at,
            "guarantee": measures.guarantee.state,
            "holding_since": measures.guarantee.since,
        }
    return {
        "gap": measures.mei,
        **readings,
        "dominated": measures.off_front - measures.infeasible,
        "infeasible": measures.infeasible,
        "failed": measures.failed,
        "hypervolume_approximate": measures.readings["hypervolume"].is_approximate,
    }


def unless_nan(value: float) -> float | None:
    return None if math.isnan(value) else value

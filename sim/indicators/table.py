"""All indicators. The screen, the commands and stored experiments know them from here alone."""

from typing import TypeVar

from sim.indicators import closeness, counts, integer_line, volume
from sim.indicators.base import FIRST_RELEASE, Indicator, Reading, Release
from sim.problems.spec import ProblemSpec

Value = TypeVar("Value")

_ENTRIES = (
    Indicator(
        name="epsilon",
        title="ε",
        measure=integer_line.epsilon_of_sample,
        larger_is_better=False,
        added_in=FIRST_RELEASE,
        applies_to=lambda problem: problem.front.is_integer_line,
    ),
    Indicator(
        name="k_covered",
        title="values of k covered",
        measure=counts.values_of_k_covered,
        larger_is_better=True,
        added_in=FIRST_RELEASE,
        applies_to=lambda problem: problem.name == "large-front",
        short_title="k",
    ),
    Indicator(
        name="hypervolume",
        title="hypervolume",
        measure=volume.hypervolume_of_sample,
        larger_is_better=True,
        added_in=FIRST_RELEASE,
        is_expensive=lambda problem: len(problem.objectives) > 5,
    ),
    Indicator(
        name="spread",
        title="spread Δ",
        measure=closeness.spread,
        larger_is_better=False,
        added_in=FIRST_RELEASE,
        applies_to=lambda problem: closeness.applies(problem) and not problem.has_many_objectives,
    ),
    Indicator(
        name="igd_plus",
        title="IGD+",
        measure=closeness.igd_plus,
        larger_is_better=False,
        added_in=FIRST_RELEASE,
        applies_to=closeness.applies,
        is_expensive=lambda problem: (problem.front.size or 0) > 5000,
    ),
    Indicator(
        name="unevenness",
        title="unevenness",
        measure=lambda sample: Reading(sample.coverage.evenness.unevenness),
        larger_is_better=False,
        added_in=(0, 3),
        applies_to=lambda problem: not problem.front.is_integer_line,
        describes_gaps=True,
    ),
    Indicator(
        name="breaks",
        title="breaks",
        measure=lambda sample: Reading(sample.coverage.evenness.breaks),
        larger_is_better=False,
        added_in=(0, 3),
        applies_to=lambda problem: not problem.front.is_integer_line,
        describes_gaps=True,
    ),
    Indicator(
        name="covered",
        title="points covered",
        measure=counts.points_covered,
        larger_is_better=True,
        added_in=(0, 3),
        applies_to=lambda problem: problem.front.size is not None,
    ),
)
INDICATORS = {indicator.name: indicator for indicator in _ENTRIES}

# The share that a run dominates of the box around all runs' best points. It is no indicator, since
# it depends on the other runs.
RELATIVE_HYPERVOLUME = "relative_hypervolume"

# The columns that are no indicators, and came after the first release.
_LATER_COLUMNS = {"offspring": (0, 3), "hypervolume_approximate": (0, 4)}


def indicators_for(problem: ProblemSpec) -> tuple[str, ...]:
    return tuple(name for name, indicator in INDICATORS.items() if indicator.applies_to(problem))


def is_larger_better(measure: str) -> bool:
    """The measure is an indicator, the widest gap, or the relative hypervolume of a verdict."""
    if measure in INDICATORS:
        return INDICATORS[measure].larger_is_better
    return measure == RELATIVE_HYPERVOLUME


def with_later_fields(row: dict[str, Value], fields: dict[str, Value]) -> dict[str, Value]:
    """Add fields that came with version 0.5. Only the indicators of later versions follow them."""
    later = [name for name in row if name in INDICATORS and INDICATORS[name].added_in > (0, 5)]
    earlier = {name: value for name, value in row.items() if name not in later}
    return earlier | fields | row


def in_order_of_release(row: dict[str, Value]) -> dict[str, Value]:
    """Move the later columns to the end, so that no column ever changes its place."""

    def place(name: str) -> tuple[Release, bool]:
        if name == "covered" and "unevenness" in row:
            # Real-valued objectives got it a release later.
            return (0, 4), False
        if name in INDICATORS:
            return INDICATORS[name].added_in, False
        return _LATER_COLUMNS.get(name, FIRST_RELEASE), name in _LATER_COLUMNS

    return {name: row[name] for name in sorted(row, key=place)}

"""Which lanes stand side by side. A lane is its settings, and nothing else."""

import re
from collections.abc import Collection, Sequence
from contextlib import suppress
from dataclasses import replace
from typing import TYPE_CHECKING, Any

from sim.checks import SettingError, whole_number
from sim.settings import (
    MAX_POPULATION_BITS,
    OPERATORS,
    PAPER_VARIANTS,
    SCRIPT,
    VARIANTS,
    Settings,
    variant_of,
)
from sim.user_code import split_file_name

if TYPE_CHECKING:
    from sim.problems.landscape import Landscape

MAX_LANES = 6
# More lanes than this share the memory and the time that this many may take.
USUAL_LANES = 3
MAX_BITS_IN_ALL = USUAL_LANES * MAX_POPULATION_BITS
# What a lane may have for itself besides its variant, by the name that it has in a title.
LANE_FIELDS = {
    "N": "population",
    "mating": "mating",
    "mutation": "mutation",
    "seed": "seed",
    "offspring": "offspring",
}
_WHOLE_NUMBER = re.compile(r"\d{1,30}|\d{1,3}(,\d{3}){1,9}", re.ASCII)

Lineup = tuple[Settings, ...]


def checked_variants(variants: Collection[str]) -> tuple[str, ...]:
    """The named variants once each: the built-in ones in the usual order, and then the files."""
    if not variants:
        raise SettingError("variant", "at least one variant is needed")
    named = dict.fromkeys(map(variant_named, variants))
    for variant in named:
        variant_of(variant)
    return tuple(name for name in dict.fromkeys([SCRIPT, *VARIANTS, *named]) if name in named)


def usual_variants(landscape: "Landscape") -> tuple[str, ...]:
    if not landscape.has_survival:
        return (SCRIPT,)
    # With more objectives, only SPEA2 is a cure.
    more = ("spea2",) * landscape.has_many_objectives
    return (
        (SCRIPT, "current", *more)
        if landscape.is_script
        else (*PAPER_VARIANTS[:2], *(more or ["steady"]))
    )


def variant_named(text: str) -> str:
    """Built-in names take any letter case."""
    return text if split_file_name(text) else text.lower()


def lanes_of(settings: Settings, variants: Sequence[str] = PAPER_VARIANTS) -> Lineup:
    return tuple(replace(settings, variant=variant) for variant in variants)


def checked_lanes(lanes: Sequence[Settings]) -> Lineup:
    whole_number(len(lanes), "the number of lanes", 1, MAX_LANES, "variant")
    landscape = lanes[0].landscape
    if not landscape.has_survival and any(lane.variant != SCRIPT for lane in lanes):
        raise SettingError("variant", f"{landscape.title}: {landscape.remarks[-1]}")
    bits = lanes[0].landscape.genome_bits
    individuals = sum(lane.population for lane in lanes)
    if bits * individuals > MAX_BITS_IN_ALL:
        raise SettingError(
            "population",
            f"with n = {bits:,}, the lanes' N can add up to at most {MAX_BITS_IN_ALL // bits:,}",
        )
    return tuple(lanes)


def shared_bound(lanes: Sequence[Settings]) -> float | None:
    """One yardstick for the gaps of all lanes: the bound of the smallest N that has one."""
    return max(
        filter(None, (lane.landscape.bound(lane.population) for lane in lanes)), default=None
    )


def differing_fields(lanes: Sequence[Settings]) -> dict[str, str]:
    """Those of `LANE_FIELDS` in which the lanes are not all alike."""
    differs = {
        name: len({getattr(lane, name) for lane in lanes}) > 1 for name in LANE_FIELDS.values()
    }
    differs["offspring"] = any(lane.given_offspring for lane in lanes)
    # A lane with fewer offspring that mates at random is as near to fair mating as it can be.
    differs["mating"] &= any(
        lane.effective_mating != ("random" if lane.offspring < lane.population else "fair")
        for lane in lanes
    )
    return {label: name for label, name in LANE_FIELDS.items() if differs[name]}


def with_changes(lanes: Lineup, **changes: Any) -> Lineup:
    """Change the first lane, and every other that had the same value.

    On a problem of another kind, only the variants and seeds are kept.
    """
    problem = changes.get("problem", lanes[0].problem)
    usual, before = (Settings(problem=each, seed=0) for each in (problem, lanes[0].problem))
    if (usual.bits, usual.population, usual.operators) != (
        before.bits,
        before.population,
        before.operators,
    ):
        lanes = tuple(replace(usual, variant=lane.variant, seed=lane.seed) for lane in lanes)
        changes = {
            name: value
            for name, value in changes.items()
            if name in ("population", "mating", "seed")
        }

    def shared_with(lane: Settings) -> dict[str, Any]:
        return {n: v for n, v in changes.items() if getattr(lane, n) == getattr(lanes[0], n)}

    return tuple(replace(lane, **shared_with(lane)) for lane in lanes)


def parse_setting(name: str, text: str) -> object:
    """A typed value. What is no number is passed on as it is, for `Settings` to refuse by name."""
    text = text.strip()
    if name in ("bits", "population", "seed", "offspring") and _WHOLE_NUMBER.fullmatch(text):
        return int(text.replace(",", ""))
    if name in OPERATORS:
        with suppress(ValueError):
            return float(text)
    return text


def parse_lane(spec: str, shared: Settings) -> Settings:
    """A lane from text such as "classic,N=52". What it leaves out comes from `shared`.

    >>> lane = parse_lane("Classic, N=52", Settings(seed=1))
    >>> lane.variant, lane.population, lane.seed
    ('classic', 52, 1)
    """
    variant, *items = (item.strip() for item in spec.split(","))
    changes: dict[str, Any] = {"variant": variant_named(variant)}
    names = {**LANE_FIELDS, "population": "population"}
    for label, is_set, value in (item.partition("=") for item in items if item):
        # Letter case tells N from n, which all lanes share.
        name = names.get(label.strip() if len(label.strip()) == 1 else label.strip().lower())
        if not (name and is_set):
            choices = ", ".join(f"{label}=…" for label in LANE_FIELDS)
            raise ValueError(f"a lane can have {choices}, but not {label + is_set + value!r}")
        if name in changes:
            raise ValueError(f"the lane {spec!r} sets {label.strip()} twice")
        changes[name] = parse_setting(name, value.lower())
    return replace(shared, **changes)


def lane_spec(lane: Settings, shared: Settings) -> str:
    """The text from which `parse_lane` makes this lane."""
    own = {label: getattr(lane, name) for label, name in LANE_FIELDS.items()}
    own["offspring"] = lane.given_offspring
    usual = {label: getattr(shared, name) for label, name in LANE_FIELDS.items()} | {
        "offspring": None
    }
    return ",".join([lane.variant, *(f"{k}={v}" for k, v in own.items() if v != usual[k])])

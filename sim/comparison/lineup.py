"""Which lanes stand side by side, and the texts by which a user asks for them.

A lane is a `RunSpec`. Only the functions that apply a user's input can refuse it.
"""

import re
from collections.abc import Collection, Sequence
from contextlib import suppress
from typing import Any

from sim.checks import SettingError, whole_number
from sim.limits import MAX_POPULATION_BITS
from sim.resolving import changed, find_variant, resolve
from sim.spec import RunSpec
from sim.user_code.descriptions import Definition
from sim.user_code.names import split_file_name
from sim.variants import OPERATORS, PAPER_VARIANTS, SCRIPT, VARIANTS, Variant

MAX_LANES = 6
# More lanes than this share the memory and the time that this many may take.
DEFAULT_LANE_COUNT = 3
MAX_BITS_IN_ALL = DEFAULT_LANE_COUNT * MAX_POPULATION_BITS
# What a lane may have for itself besides its variant, by the label that it has in a title.
LANE_FIELDS = {
    "N": "population",
    "mating": "mating",
    "mutation": "mutation",
    "seed": "seed",
    "offspring": "offspring",
}
_WHOLE_NUMBER = re.compile(r"\d{1,30}|\d{1,3}(,\d{3}){1,9}", re.ASCII)

Lineup = tuple[RunSpec, ...]


def variant_named(text: str) -> str:
    """Built-in names take any letter case."""
    return text if split_file_name(text) else text.lower()


def in_default_order(variants: Collection[str]) -> tuple[str, ...]:
    """Return each variant once: the script, then the built-in ones, and then the files."""
    return tuple(name for name in dict.fromkeys([SCRIPT, *VARIANTS, *variants]) if name in variants)


def checked_variants(texts: Collection[str]) -> tuple[str, ...]:
    if not texts:
        raise SettingError("variant", "at least one variant is needed")
    variants = [variant_named(text) for text in texts]
    for variant in variants:
        find_variant(variant)
    return in_default_order(variants)


def default_variants(definition: Definition) -> tuple[str, ...]:
    problem, script = definition
    if script and not script.is_swap_tested:
        return (SCRIPT,)
    first = SCRIPT if script else "classic"
    if problem.has_many_objectives:
        # There, only SPEA2 is a cure.
        return (first, "current", "spea2")
    return (SCRIPT, "current") if script else PAPER_VARIANTS


def lane_to_add(lanes: Lineup, user_rules: Sequence[Variant]) -> RunSpec | None:
    """Return the first lane's settings with the first variant that suits them and has no lane."""
    in_use = {lane.variant for lane in lanes}
    for variant in (*user_rules, *VARIANTS.values()):
        if variant not in in_use:
            with suppress(SettingError):
                return changed(lanes[0], variant=variant.name, offspring=None)
    return None


def checked_lanes(lanes: Sequence[RunSpec]) -> Lineup:
    whole_number(len(lanes), "the number of lanes", 1, MAX_LANES, "variant")
    for lane in lanes:
        if lane.refusal:
            raise SettingError("variant", lane.refusal)
    bits = lanes[0].problem.genome_bits
    individuals = sum(lane.population for lane in lanes)
    if bits * individuals > MAX_BITS_IN_ALL:
        raise SettingError(
            "population",
            f"with n = {bits:,}, the lanes' N can add up to at most {MAX_BITS_IN_ALL // bits:,}",
        )
    return tuple(lanes)


def shared_bound(lanes: Sequence[RunSpec]) -> float | None:
    """Return one yardstick for the gaps of all lanes: the bound of the smallest N that has one."""
    return max((lane.bound for lane in lanes if lane.bound), default=None)


def differing_fields(lanes: Sequence[RunSpec]) -> dict[str, str]:
    """Return those of `LANE_FIELDS` in which the lanes are not all alike."""
    requests = [lane.request() for lane in lanes]
    differs = {
        field: len({request[field] for request in requests}) > 1 for field in LANE_FIELDS.values()
    }
    differs["offspring"] = any(lane.algorithm.given_offspring for lane in lanes)
    if all(map(_mates_as_fairly_as_it_can, lanes)):
        differs["mating"] = False
    return {label: field for label, field in LANE_FIELDS.items() if differs[field]}


def _mates_as_fairly_as_it_can(lane: RunSpec) -> bool:
    fairest = "random" if lane.offspring < lane.population else "fair"
    return lane.algorithm.effective_mating == fairest


def with_changes(lanes: Lineup, **changes: Any) -> Lineup:
    """Change the first lane, and every other that had the same value.

    On a problem of another kind, only the variants and seeds are kept. If the variants were the
    first problem's default ones, they become those of the other.
    """
    requests = [lane.request() for lane in lanes]
    problem = changes.get("problem", lanes[0].problem.name)
    if _default_sizes(problem) != _default_sizes(lanes[0].problem.name):
        other = resolve({"problem": problem})
        kept = [(lane.variant.name, lane.seed) for lane in lanes]
        if tuple(variant for variant, _ in kept) == default_variants(lanes[0].definition):
            kept = [(variant, lanes[0].seed) for variant in default_variants(other.definition)]
        requests = [other.request() | {"variant": variant, "seed": seed} for variant, seed in kept]
        changes = {
            name: changes[name] for name in changes.keys() & {"population", "mating", "seed"}
        }

    def resolved(request: dict[str, Any]) -> RunSpec:
        shared = [name for name in changes if request.get(name) == requests[0].get(name)]
        return resolve(request | {name: changes[name] for name in shared})

    return tuple(map(resolved, requests))


def _default_sizes(problem: object) -> tuple[object, ...]:
    spec = resolve({"problem": problem})
    return spec.problem.bits, spec.population, spec.algorithm.mutation, spec.algorithm.operators


def parse_setting(name: str, text: str) -> object:
    """Read a typed value. What is no number is passed on as it is, to be refused by name later."""
    text = text.strip()
    if name in ("bits", "population", "seed", "offspring") and _WHOLE_NUMBER.fullmatch(text):
        return int(text.replace(",", ""))
    if name in OPERATORS:
        with suppress(ValueError):
            return float(text)
    return text


def parse_lane(text: str, shared: RunSpec) -> RunSpec:
    """Make a lane from text such as "classic,N=52". What it leaves out comes from `shared`.

    >>> lane = parse_lane("Classic, N=52", resolve({"seed": 1}))
    >>> lane.variant.name, lane.population, lane.seed
    ('classic', 52, 1)
    """
    variant, *items = (item.strip() for item in text.split(","))
    changes: dict[str, Any] = {"variant": variant_named(variant)}
    for item in filter(None, items):
        label, equals_sign, value = item.partition("=")
        field = _field_labelled(label.strip())
        if not (field and equals_sign):
            choices = ", ".join(f"{label}=…" for label in LANE_FIELDS)
            raise ValueError(f"a lane can have {choices}, but not {item!r}")
        if field in changes:
            raise ValueError(f"the lane {text!r} sets {label.strip()} twice")
        changes[field] = parse_setting(field, value.lower())
    return changed(shared, **changes)


def _field_labelled(label: str) -> str | None:
    # Letter case tells N from n, which all lanes share.
    if len(label) > 1:
        label = label.lower()
    return label if label in LANE_FIELDS.values() else LANE_FIELDS.get(label)


def lane_text(lane: RunSpec, shared: RunSpec) -> str:
    """Return the text from which `parse_lane` makes this lane."""
    wanted = lane.request()
    given = shared.request() | {"offspring": None}
    items = [
        f"{label}={wanted[field]}"
        for label, field in LANE_FIELDS.items()
        if wanted[field] != given[field]
    ]
    return ",".join([lane.variant.label, *items])

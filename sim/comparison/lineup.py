"""Which lanes stand side by side, and the texts by which a user asks for them.

A lane is a `RunSpec`. Only the functions that apply a user's input can refuse it.
"""

from collections.abc import Collection, Mapping, Sequence
from contextlib import suppress
from typing import Any

from sim.checks import SettingError, whole_number
from sim.errors import InputError
from sim.limits import MAX_POPULATION_BITS
from sim.resolving import changed, find_variant, inherited_from, resolve, resolve_together
from sim.setting_table import SETTINGS, Setting, lane_settings
from sim.spec import RunSpec
from sim.user_code.descriptions import Definition
from sim.user_code.names import split_file_name
from sim.variants import PAPER_VARIANTS, SCRIPT, VARIANTS, Variant

MAX_LANES = 6
# More lanes than this share the memory and the time that this many may take.
DEFAULT_LANE_COUNT = 3
MAX_BITS_IN_ALL = DEFAULT_LANE_COUNT * MAX_POPULATION_BITS
# To another problem, these go along as they are or scaled, even where they were the default.
_ALWAYS_CARRIED = ("population", "seed")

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
        # There, measuring the crowding distance again is no cure.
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


def differing_settings(lanes: Sequence[RunSpec]) -> list[str]:
    """Return the names of those that it takes to tell the lanes apart."""
    requests = [lane.request() for lane in lanes]
    differs = {
        setting.name: len({request.get(setting.name) for request in requests} - {None}) > 1
        for setting in lane_settings()
    }
    differs["offspring"] = any(lane.algorithm.given_offspring for lane in lanes)
    differs["mating"] = _differ_in_mating([each for each in lanes if not each.variant.is_baseline])
    return [name for name in differs if differs[name]]


def _differ_in_mating(lanes: Sequence[RunSpec]) -> bool:
    """Random mating sets no lane apart that has it by default, or for want of offspring."""
    matings = {lane.algorithm.mating for lane in lanes}
    if len(matings) <= 1:
        return False
    if len(matings - {"random"}) > 1:
        return True
    return not (
        all(lane.has_default_mating for lane in lanes)
        or all(map(_mates_as_fairly_as_it_can, lanes))
    )


def _mates_as_fairly_as_it_can(lane: RunSpec) -> bool:
    fairest = "random" if lane.offspring < lane.population else "fair"
    return lane.algorithm.effective_mating == fairest


def with_changes(lanes: Lineup, **changes: Any) -> Lineup:
    """Change the first lane, and every other that had the same value."""
    problem = changes.pop("problem", lanes[0].problem.name)
    if _defaults_of(problem) != _defaults_of(lanes[0].problem.name):
        lanes = _moved_to(lanes, problem)
    elif problem != lanes[0].problem.name:
        lanes = tuple(changed(lane, problem=problem) for lane in lanes)
    of_first = lanes[0].case.values

    def changes_for(lane: RunSpec) -> dict[str, Any]:
        values = lane.case.values
        return {name: changes[name] for name in changes if values.get(name) == of_first.get(name)}

    requests = [lane.request() for lane in lanes]
    return tuple(resolve_together(list(map(changes_for, lanes)), requests))


def _defaults_of(problem: object) -> dict[str, Any]:
    """Problems are of one kind if these are equal."""
    request = resolve({"problem": problem, "seed": 0}).request()
    del request["problem"]
    return request


def _moved_to(lanes: Lineup, problem: object) -> Lineup:
    """Put the lanes on a problem of another kind, with its defaults, and keep how they differ.

    A lane with twice the first lane's N has twice the N there too. If the lanes were just the
    default variants of their problem, they become those of the other.
    """
    first = lanes[0]
    pattern = resolve({"problem": problem, "seed": first.seed})
    differing = differing_settings(lanes)
    variants = tuple(lane.variant.name for lane in lanes)
    if variants == default_variants(first.definition) and not differing:
        variants = default_variants(pattern.definition)
        return tuple(changed(pattern, variant=variant) for variant in variants)

    old_defaults = _defaults_of(first.problem.name)
    new_defaults = pattern.request()
    moved = []
    for lane in lanes:
        spec = changed(pattern, variant=lane.variant.name)
        values = lane.request() | _sizes_scaled(lane, first, pattern)
        for name in differing:
            # A default becomes the new default, unless another lane stands for that value.
            is_default = name not in _ALWAYS_CARRIED and values.get(name) == old_defaults.get(name)
            is_taken = any(each.request().get(name) == new_defaults.get(name) for each in lanes)
            if is_default and not is_taken:
                continue
            # Some cannot be had there, such as one-bit mutation on real variables.
            with suppress(SettingError):
                spec = changed(spec, **{name: values.get(name)})
        moved.append(spec)
    return tuple(moved)


def _sizes_scaled(lane: RunSpec, first: RunSpec, pattern: RunSpec) -> dict[str, int | None]:
    """Return a lane's N and offspring, for when the first lane's N becomes that of the pattern."""
    population = max(round(lane.population * pattern.population / first.population), 2)
    population = min(population, pattern.problem.max_population)
    offspring = lane.algorithm.given_offspring
    if offspring and offspring > 1:
        offspring = max(round(offspring * population / lane.population), 2)
    return {"population": population, "offspring": offspring}


def parse_lane(text: str, shared: RunSpec) -> RunSpec:
    """Make a lane from text such as "classic,N=52". What it leaves out comes from `shared`.

    >>> lane = parse_lane("Classic, N=52", resolve({"seed": 1}))
    >>> lane.variant.name, lane.population, lane.seed
    ('classic', 52, 1)
    """
    return changed(shared, **_changes_in(text, shared))


def parse_lanes(texts: Sequence[str], shared: RunSpec, given: Mapping[str, Any]) -> Lineup:
    """Make lanes from their texts. `given` are settings for all that do not say otherwise."""
    own = [_changes_in(text, shared) for text in texts]
    inherited = [inherited_from(shared, changes["variant"]) for changes in own]
    lanes = resolve_together([{**given, **changes} for changes in own], inherited)
    # What a lane says for itself has to apply to it.
    return tuple(changed(lane, **changes) for lane, changes in zip(lanes, own, strict=True))


def _changes_in(text: str, shared: RunSpec) -> dict[str, Any]:
    variant, *items = (item.strip() for item in text.split(","))
    changes: dict[str, Any] = {"variant": variant_named(variant)}
    for item in filter(None, items):
        label, equals_sign, value = item.partition("=")
        setting = _setting_labelled(label.strip())
        if not (setting and equals_sign):
            choices = [each for each in lane_settings() if each.applies(shared.case) or each.tunes]
            labels = ", ".join(f"{_label_of(each)}=…" for each in choices)
            raise InputError(f"a lane can have {labels}, but not {item!r}")
        if setting.name in changes:
            raise InputError(f"the lane {text!r} sets {label.strip()} twice")
        changes[setting.name] = setting.parse(value.lower())
    return changes


def _label_of(setting: Setting) -> str:
    return setting.symbol or setting.name


def _setting_labelled(label: str) -> Setting | None:
    """Letter case matters only in a symbol, where it tells N from n."""
    name = label.lower().replace("-", "_")
    for setting in lane_settings():
        if name == setting.name or label == _label_of(setting):
            return setting
    return None


def lane_text(lane: RunSpec, shared: RunSpec) -> str:
    """Return the text from which `parse_lane` makes this lane."""
    wanted = lane.request()
    defaults = {each.name: each.default(lane.case) for each in lane_settings() if each.tunes}
    defaults["mating"] = SETTINGS["mating"].default(lane.case)
    given = defaults | inherited_from(shared, lane.variant.name) | {"offspring": None}
    items = [
        f"{_label_of(setting)}={wanted[setting.name]}"
        for setting in lane_settings()
        if wanted.get(setting.name) not in (None, given.get(setting.name))
    ]
    return ",".join([lane.variant.label, *items])

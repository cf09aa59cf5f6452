"""Reading what a sweep varies. Each setting is one value, a list, or a text with commas."""

import os
import re
from collections.abc import Callable, Iterable, Mapping
from itertools import chain, count
from numbers import Integral
from typing import Any

from sim.assessment.window import Window
from sim.comparison.lineup import default_variants, in_default_order, variant_named
from sim.errors import InputError
from sim.problems import is_built_in
from sim.resolving import (
    DEFAULT_PROBLEM,
    FoundProblem,
    FoundVariant,
    find_problem,
    find_variant,
    front_multiple,
    problem_named,
)
from sim.setting_table import SETTINGS, Setting, split_list, swept_settings
from sim.user_code.descriptions import Definition
from sim.user_code.names import SCRIPT_PREFIX, script_named
from sim.variants import GSEMO, SCRIPT, VARIANTS, user_variant

_SCRIPT_OPTIONS = ("script", "script_args", "callback")

Axes = dict[str, list[Any]]


def axes_of(given: Mapping[str, Any], takes_baseline: bool = False) -> Axes:
    """Return the values of each setting that is given, in the order in which rows vary."""
    known = ("problem", "variant", "variants", *_SCRIPT_OPTIONS, *swept_settings())
    for name in given:
        if name not in known:
            meant = {"n": "bits", "N": "population", "K": "offspring"}.get(name)
            hint = f"it is called {meant} here" if meant else "see help(sim.sweep)"
            raise InputError(f"there is no setting or option {name!r}; {hint}")
    given = {name: value for name, value in given.items() if value is not None}
    if "variant" in given and "variants" in given:
        raise InputError("give either variant or variants")
    axes: Axes = {"problem": _problems(given)}
    for name in swept_settings():
        if name in given:
            axes[name] = [_value(SETTINGS[name], item) for item in _items(given[name])]
    variants = given.get("variant", given.get("variants"))
    if variants is not None:
        axes["variant"] = _variants(_items(variants), takes_baseline)
    elif axes["problem"]:
        axes["variant"] = list(default_variants(axes["problem"][0].definition))
    return axes


def _items(value: object) -> list[Any]:
    if isinstance(value, str):
        return [value] if value.startswith(SCRIPT_PREFIX) else split_list(value)
    items = list(value) if isinstance(value, Iterable) else [value]
    return [os.fspath(item) if isinstance(item, os.PathLike) else item for item in items]


def _value(setting: Setting, item: object) -> object:
    """What is no text is checked when it is resolved."""
    if not isinstance(item, str) or (setting.name == "population" and front_multiple(item)):
        return item
    if setting.kind is int and not re.fullmatch(r"\d{1,9}", item, re.ASCII):
        multiples = ", or multiples of the front's size such as 4x" * (setting.name == "population")
        raise InputError(
            f"{setting.flag} takes whole numbers with commas between them{multiples}, not {item!r}"
        )
    return setting.parse(item.lower())


def sizes_of(value: object) -> list[Any]:
    return [_value(SETTINGS["bits"], item) for item in _items(value)]


def _problems(given: Mapping[str, Any]) -> list[FoundProblem]:
    script, arguments, with_callback = (given.get(name) for name in _SCRIPT_OPTIONS)
    path = None if script is None else os.fspath(script)
    if name := script_named(path, arguments, bool(with_callback), given.get("problem")):
        return [find_problem(name)]
    found: list[FoundProblem] = []

    def is_taken(name: str) -> bool:
        return is_built_in(name) or any(each.definition.problem.name == name for each in found)

    for item in _each_once(_items(given.get("problem", DEFAULT_PROBLEM))):
        if isinstance(item, str):
            found.append(find_problem(problem_named(item)))
            continue
        from sim.user_code.objects import packed_problem, title_of

        problem, code = packed_problem(item, _free_name(title_of(item), is_taken))
        found.append(FoundProblem(Definition(problem), code))
    return found


def _variants(items: list[Any], takes_baseline: bool) -> list[FoundVariant]:
    """Names come in their default order, then objects, and the baseline last."""
    names = in_default_order([variant_named(item) for item in items if isinstance(item, str)])
    has_baseline = takes_baseline and GSEMO.name in names
    found = [find_variant(name) for name in names if not (has_baseline and name == GSEMO.name)]
    for rule in _each_once([item for item in items if not isinstance(item, str)]):
        variant, _ = find_variant(rule)
        from sim.user_code.objects import packed_rule

        taken = [SCRIPT, GSEMO.name, *VARIANTS, *(each.variant.name for each in found)]
        name = _free_name(variant.title, taken.__contains__)
        found.append(FoundVariant(user_variant(name, name, rule.form), packed_rule(rule, name)))
    if has_baseline:
        found.append(FoundVariant(GSEMO))
    if not found:
        raise InputError("at least one variant is needed")
    return found


def _each_once(items: list[Any]) -> list[Any]:
    return list({id(item): item for item in items}.values())


def _free_name(title: str, is_taken: Callable[[str], bool]) -> str:
    """Two objects may have one title, as two lambdas do."""
    names = chain([title], (f"{title}-{number}" for number in count(2)))
    return next(name for name in names if not is_taken(name))


def windows_of(value: Any) -> tuple[Window, ...]:
    """Read "1-100", (1, 100), or a list of either."""
    items = _items(value)
    if len(items) == 2 and all(isinstance(item, Integral) for item in items):
        items = [items]
    return tuple(dict.fromkeys(map(_window, items)))


def _window(item: object) -> Window:
    if isinstance(item, str):
        if ends := re.fullmatch(r"(\d{1,20})-(\d{1,20})", item, re.ASCII):
            return Window(int(ends[1]), int(ends[2]))
    elif len(pair := _items(item)) == 2 and all(isinstance(end, Integral) for end in pair):
        return Window(int(pair[0]), int(pair[1]))
    raise InputError(f"a window is FIRST-LAST, such as 1-100, not {item!r}")

"""The removal rules on any points, one file each."""

from functools import cache
from importlib import import_module

from sim.selection.rule import BuiltInRule


@cache
def rule_named(name: str) -> BuiltInRule:
    rule: BuiltInRule = import_module(f"{__name__}.{name.replace('-', '_')}").RULE
    return rule

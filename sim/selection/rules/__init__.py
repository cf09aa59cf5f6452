"""The removal rules on any points, one file each."""

from functools import cache
from importlib import import_module

from sim.selection.rule import BuiltInRule


@cache
def rule_named(name: str) -> BuiltInRule:
    module_name = name.replace("-", "_")
    module = import_module(f"{__name__}.{module_name}")
    rule: BuiltInRule = module.RULE
    return rule

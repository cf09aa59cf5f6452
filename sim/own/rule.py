"""The names that a pickled `Survival` or `Elites` of version 0.3 uses for its `sim.Rule`."""

from sim.user_code.rule import Rule

__all__ = ["Rule", "RuleDescription"]


class RuleDescription:
    """A part of such a rule that nothing reads."""

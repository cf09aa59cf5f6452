"""Lanes from the public `Settings`, and the runs that they must equal."""

from dataclasses import replace

import sim
from sim.setting_table import SETTINGS
from sim.settings import settings_of, spec_of
from sim.variants import KERNEL_RULES, PAPER_VARIANTS, VARIANTS

KERNEL_VARIANTS = {name: each for name, each in VARIANTS.items() if each.rule in KERNEL_RULES}
MATINGS = tuple(SETTINGS["mating"].choices)
# Those of bit strings.
MUTATIONS = tuple(SETTINGS["mutation"].choices_in(spec_of(sim.Settings()).case))


def lane_with(**settings):
    return spec_of(sim.Settings(**settings))


def lanes_of(settings, variants=PAPER_VARIANTS):
    return tuple(spec_of(replace(settings, variant=variant)) for variant in variants)


def run_of(spec):
    """Return the lane's run as a user would make it, alone."""
    return sim.Run(settings_of(spec))


def command_line(lanes, time, view):
    from tui.options.commands import command_of
    from tui.playback.scene import Look, Scene

    return command_of(Scene(lanes, time, paused=True, look=Look(view=view)))

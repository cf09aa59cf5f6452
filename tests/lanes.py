"""Lanes from the public `Settings`, and the runs that they must equal."""

from dataclasses import replace

import sim
from sim.settings import spec_of
from sim.variants import PAPER_VARIANTS


def lane_with(**settings):
    return spec_of(sim.Settings(**settings))


def lanes_of(settings, variants=PAPER_VARIANTS):
    return tuple(spec_of(replace(settings, variant=variant)) for variant in variants)


def settings_of(spec):
    return sim.Settings(**spec.request())


def run_of(spec):
    """Return the lane's run as a user would make it, alone."""
    return sim.Run(settings_of(spec))

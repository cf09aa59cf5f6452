"""What the processes of `tests.helpers.forked` start with."""

import gc

import matplotlib.figure  # noqa: F401

import tui.cli  # noqa: F401
from sim.engine.warming import every_kind, warm_up

warm_up(every_kind())
gc.freeze()

"""Holding what the app shows against the same run made without a screen."""

import shlex

import numpy as np
import pytest
import typer

from tests.helpers.driving import screen_text
from tests.helpers.lanes import command_line, run_of
from tests.helpers.reading import main_numbers
from tui.cli import cli
from tui.options.app import LaunchOptions


class HeadlessRuns:
    def __init__(self):
        self._runs = {}
        # A run's own reference point counts only while its lane is the first.
        self.references = {}

    def at(self, spec, evaluations):
        """Return the lane's run after its last selection within so many evaluations."""
        time = max(evaluations - spec.population, 0)
        if spec not in self._runs or self._runs[spec].reached > time:
            self._runs[spec] = run_of(spec)
            self.references[spec] = self._runs[spec].reference
        self._runs[spec].advance_to(time)
        return self._runs[spec]


def check_numbers(app, headless):
    frame = app.frame
    if frame is None:
        return
    evaluations = frame.spec.population + frame.time
    runs = [headless.at(lane.spec, evaluations) for lane in frame.lanes]
    for lane, run in zip(frame.lanes, runs, strict=True):
        run.reference = headless.references[frame.spec]
        check_lane(lane, run)
    check_command(frame)
    shown = app.main.board.population.data
    if app.screen is app.main and shown and shown.frame is frame:
        check_main_numbers(app, runs)


def check_command(frame):
    """The command that `l` shows opens the same lanes at the same moment."""
    name, *words = shlex.split(command_line(frame.lineup, frame.time, None))
    options = typer.main.get_command(cli).make_context(name, words).params
    del options["version"]
    launch = LaunchOptions(**options).launch()
    assert (launch.lanes, launch.time) == (frame.lineup, frame.time), words


def check_lane(lane, run):
    assert np.array_equal(lane.population.objectives, run.objectives, equal_nan=True)
    assert np.array_equal(lane.population.violations, run.violations)
    shown, wanted = lane.measures, run.measures()
    for name in ("generation", "evaluations", "mei", "extremes_found_at", "failed", "guarantee"):
        assert getattr(shown, name) == getattr(wanted, name), name
    for name, reading in shown.readings.items():
        # The app leaves out a slow indicator while no pane shows it.
        indicator = lane.spec.assessment.indicators[name]
        if indicator.is_expensive(lane.spec.problem) and np.isnan(reading.value):
            continue
        assert reading.value == pytest.approx(wanted.readings[name].value, nan_ok=True), name


def check_main_numbers(app, runs):
    """Each is some lane's, and they come in the order of the lanes."""
    if runs[0].measures_gaps:
        wanted = [str(run.mei) for run in runs]
    elif runs[0].engine.spec.assessment.deciding_indicator == "covered":
        wanted = [str(run.reading("covered").value) for run in runs]
    else:
        wanted = [f"{run.reading('unevenness').value:.2f}" for run in runs]
    remaining = iter(wanted)
    printed = main_numbers(app)
    assert all(number in remaining for number in printed), f"not {wanted}:\n{screen_text(app)}"

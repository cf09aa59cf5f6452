"""The options of the app: its lanes, and the scene that it opens on."""

import re
from dataclasses import dataclass
from typing import Annotated

import typer

from sim.checks import whole_number
from sim.comparison.lineup import Lineup
from sim.comparison.presets import PRESETS
from sim.errors import InputError
from sim.limits import MAX_GENERATIONS, MAX_SIZE
from sim.selection.scenarios import SCENARIOS, Scenario
from tui.options.declaring import Ascii, Fps, Theme, choice
from tui.options.looks import LookOptions
from tui.options.settings import SettingOptions
from tui.playback.launch import Launch
from tui.playback.scene import OPENINGS, Look, Scene

SETTLED = "settled"


@dataclass
class SceneOptions(LookOptions, SettingOptions):
    scenario: Annotated[
        str | None, choice("scenario", SCENARIOS, "Open one of the paper's constructed pools.")
    ] = None
    at: Annotated[
        str,
        typer.Option(
            metavar="GENERATION", help=f"Start here; 12+5 adds 5 iterations; or {SETTLED}."
        ),
    ] = "0"
    paused: Annotated[bool, typer.Option("--paused", help="Do not start playing.")] = False
    open: Annotated[str | None, choice("open", OPENINGS, "As with s, S, the proof or m.")] = None
    gap: Annotated[
        int | None, typer.Option(metavar="K", help="With --open why: the K-th widest gap.")
    ] = None

    def scene(self) -> Scene:
        if self.preset in SCENARIOS:
            self.scenario = self.preset
            self.preset = "default"
        bits = self.given_settings().get("bits")
        if self.scenario and bits is not None:
            Scenario(self.scenario, bits)
        if self.scenario and self.open not in (None, "seeds"):
            raise InputError(f"use either --scenario or --open {self.open}")
        if self.gap is not None and self.open != "why":
            raise InputError("--gap needs --open why")
        lanes = self.lanes(self.shared())
        is_settled = self.at.lower() == SETTLED
        return Scene(
            lanes=lanes,
            time=0 if is_settled else self._time(lanes[0].population),
            is_settled=is_settled,
            paused=self.paused,
            opens=self.open,
            gap=1 if self.gap is None else whole_number(self.gap, "--gap", 1, MAX_SIZE),
            scenario=self.scenario,
            scenario_bits=bits if self.scenario else None,
            look=self._look(lanes),
        )

    def _look(self, lanes: Lineup) -> Look:
        if self.scenario and self.view in ("trail", "front", "gaps"):
            # It used to be the view of the lanes behind the pool, so it must not be refused.
            self.view = None
        if self.open == "seeds":
            return self.look_at_seeds(lanes)
        if self.scenario:
            return self.look_at_selection(lanes, MAX_SIZE)
        return self.look_at_selection(lanes) if self.open else self.look_at_lanes(lanes)

    def _time(self, population: int) -> int:
        moment = re.fullmatch(r"(\d{1,20})(?:\+(\d{1,20}))?", self.at, re.ASCII)
        if not moment:
            raise InputError(f"--at takes a generation, such as 500 or 500+3, not {self.at!r}")
        generation = whole_number(int(moment[1]), "--at", 0, MAX_GENERATIONS)
        iterations = whole_number(int(moment[2] or 0), "--at's iterations", 0, population - 1)
        return generation * population + iterations


def checked_fps(fps: float | None) -> float | None:
    if fps is not None and not 0.1 <= fps <= 60:
        raise InputError(f"--fps must be from 0.1 to 60, not {fps:g}")
    return fps


@dataclass
class LaunchOptions(SceneOptions):
    ascii: Ascii = False
    theme: Theme = None
    fps: Fps = None

    def launch(self, tour: bool = False) -> Launch:
        fps = checked_fps(self.fps)
        scene = self.scene()
        what_to_watch = PRESETS[self.preset].what_to_watch if self.problem is None else ""
        return Launch(**vars(scene), tour=tour, fps=fps, what_to_watch=what_to_watch)

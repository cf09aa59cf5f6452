"""The options that several commands share."""

import re
from collections.abc import Callable
from dataclasses import dataclass
from functools import wraps
from inspect import Parameter, signature
from typing import Annotated, Any

import typer

from sim.checks import one_of, whole_number
from sim.engine.lineup import Lineup, checked_lanes, checked_variants, parse_lane
from sim.engine.presets import PRESETS
from sim.problems import PROBLEMS
from sim.selection.scenarios import SCENARIOS, Scenario
from sim.settings import (
    MATINGS,
    MAX_GENERATIONS,
    MUTATIONS,
    PAPER_VARIANTS,
    VARIANTS,
    Settings,
    draw_seed,
)
from tui.cli.output import FORMATS
from tui.playback.launch import VIEWS, Launch


def choice(name: str, choices: Any, help: str) -> Any:
    """An option that takes one of the choices, in any letter case."""

    def check(value: str | None) -> str | None:
        return None if value is None else one_of(value.lower(), name, choices)

    return typer.Option(f"--{name}", metavar="|".join(choices), help=help, callback=check)


def split_list(text: str) -> list[str]:
    return [item.strip() for item in text.split(",") if item.strip()]


Format = Annotated[str, choice("format", FORMATS, "The form of the output.")]
Ascii = Annotated[bool, typer.Option("--ascii", help="Draw with ASCII characters only.")]
Seed = Annotated[int | None, typer.Option(help="Fixes all chance. Default: drawn, and shown.")]
Fps = Annotated[float | None, typer.Option(help="Most frames a second. Default: 20, over SSH 10.")]


@dataclass
class SettingOptions:
    bits: Annotated[int | None, typer.Option("-n", "--bits", help="Bits. Default: 101.")] = None
    population: Annotated[
        int | None, typer.Option("-N", "--population", help="Individuals. Default: 26.")
    ] = None
    problem: Annotated[str | None, choice("problem", PROBLEMS, "Default: oneminmax.")] = None
    variants: Annotated[
        str | None, typer.Option(help=f"A lane for each, with commas: {', '.join(VARIANTS)}.")
    ] = None
    lane: Annotated[
        list[str] | None,
        typer.Option(metavar="SPEC", help="One lane, such as classic,N=52. Give it up to 6 times."),
    ] = None
    mating: Annotated[str, choice("mating", MATINGS, "How parents are chosen.")] = "fair"
    mutation: Annotated[str, choice("mutation", MUTATIONS, "How bits are flipped.")] = "one-bit"
    seed: Seed = None
    preset: Annotated[
        str, choice("preset", [*PRESETS, *SCENARIOS], "Sets problem, n, N and lanes, unless given.")
    ] = "default"

    def lanes(self, shared: Settings) -> Lineup:
        if self.lane and self.variants is not None:
            raise ValueError("use either --variants or --lane")
        specs = self.lane or PRESETS[self.preset].lanes or PAPER_VARIANTS
        if self.variants is not None:
            specs = checked_variants(split_list(self.variants.lower()))
        return checked_lanes([parse_lane(spec, shared) for spec in specs])

    def settings(self) -> Settings:
        if self.preset in SCENARIOS:
            raise ValueError(f"{self.preset} is a single selection: see nsga-lab --scenario")
        preset = PRESETS[self.preset]
        return Settings(
            problem=self.problem or preset.problem,
            bits=preset.bits if self.bits is None else self.bits,
            population=preset.population if self.population is None else self.population,
            mating=self.mating,
            mutation=self.mutation,
            seed=draw_seed() if self.seed is None else self.seed,
        )


@dataclass
class LaunchOptions(SettingOptions):
    scenario: Annotated[
        str | None, choice("scenario", SCENARIOS, "Open one of the paper's constructed pools.")
    ] = None
    at: Annotated[
        str, typer.Option(metavar="GENERATION", help="Start here; 12+5 adds 5 iterations.")
    ] = "0"
    view: Annotated[str | None, choice("view", VIEWS, "Default: what suits the problem.")] = None
    paused: Annotated[bool, typer.Option("--paused", help="Do not start playing.")] = False
    ascii: Ascii = False
    fps: Fps = None

    def launch(self, tour: bool = False) -> Launch:
        if self.preset in SCENARIOS:
            self.scenario, self.preset = self.preset, "default"
        if self.scenario and self.bits is not None:
            Scenario(self.scenario, self.bits)
        if self.fps is not None and not 0.1 <= self.fps <= 60:
            raise ValueError(f"--fps must be from 0.1 to 60, not {self.fps:g}")
        lanes = self.lanes(self.settings())
        return Launch(
            lanes=lanes,
            time=self._time(lanes[0].population),
            view=self.view,
            paused=self.paused,
            scenario=self.scenario,
            scenario_bits=self.bits,
            tour=tour,
            fps=self.fps,
        )

    def _time(self, population: int) -> int:
        moment = re.fullmatch(r"(\d{1,20})(?:\+(\d{1,20}))?", self.at, re.ASCII)
        if not moment:
            raise ValueError(f"--at takes a generation, such as 500 or 500+3, not {self.at!r}")
        generation = whole_number(int(moment[1]), "--at", 0, MAX_GENERATIONS)
        iterations = whole_number(int(moment[2] or 0), "--at's iterations", 0, population - 1)
        return generation * population + iterations


def with_options(group: type) -> Callable[[Callable[..., Any]], Callable[..., Any]]:
    """Offer a dataclass's fields as a command's options; it gets them as its first argument."""

    def decorate(command: Callable[..., Any]) -> Callable[..., Any]:
        shared = signature(group).parameters
        own = list(signature(command).parameters.values())[1:]

        @wraps(command)
        def gathered(**values: Any) -> Any:
            return command(group(**{name: values.pop(name) for name in shared}), **values)

        parameters = [p.replace(kind=Parameter.KEYWORD_ONLY) for p in [*own, *shared.values()]]
        gathered.__signature__ = signature(command).replace(parameters=parameters)  # type: ignore[attr-defined]
        gathered.__annotations__ = {p.name: p.annotation for p in parameters}
        return gathered

    return decorate

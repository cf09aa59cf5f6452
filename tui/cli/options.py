"""The options that several commands share."""

import re
from collections.abc import Callable
from dataclasses import dataclass
from functools import wraps
from inspect import Parameter, signature
from typing import Annotated, Any

import typer

from sim.checks import one_of, whole_number
from sim.selection.scenarios import SCENARIOS, Scenario
from sim.settings import (
    MATINGS,
    MAX_GENERATIONS,
    MUTATIONS,
    PRESETS,
    PROBLEMS,
    VARIANTS,
    Settings,
    checked_variants,
    draw_seed,
)
from tui.cli.output import FORMATS
from tui.playback.launch import Launch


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
    variants: Annotated[str, typer.Option(help="Lanes, with commas.")] = ",".join(VARIANTS)
    mating: Annotated[str, choice("mating", MATINGS, "How parents are chosen.")] = "fair"
    mutation: Annotated[str, choice("mutation", MUTATIONS, "How bits are flipped.")] = "one-bit"
    seed: Seed = None
    preset: Annotated[
        str, choice("preset", [*PRESETS, *SCENARIOS], "Sets problem, n and N, unless given.")
    ] = "default"

    def lanes(self) -> tuple[str, ...]:
        return checked_variants(split_list(self.variants.lower()))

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
        settings = self.settings()
        return Launch(
            settings=settings,
            variants=self.lanes(),
            time=self._time(settings.population),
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

"""The options that several commands share."""

import re
import shlex
from collections.abc import Callable
from dataclasses import dataclass
from functools import wraps
from inspect import Parameter, signature
from pathlib import Path
from typing import Annotated, Any

import typer

from sim.checks import one_of, whole_number
from sim.comparison.lineup import (
    Lineup,
    checked_lanes,
    checked_variants,
    parse_lane,
    usual_variants,
)
from sim.comparison.presets import PRESETS
from sim.problems import PROBLEMS, SCRIPT_PREFIX, landscape_of
from sim.selection.scenarios import SCENARIOS, Scenario
from sim.settings import (
    MATING_HELP,
    MATINGS,
    MAX_GENERATIONS,
    MUTATIONS,
    OPERATORS,
    POLYNOMIAL,
    VARIANTS,
    Settings,
)
from tui.playback.launch import VIEWS, Launch
from tui.text.rows import FORMATS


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
Plot = Annotated[
    Path | None, typer.Option(metavar="FILE", help="Also save a figure: .png, .svg or .pdf.")
]
Fps = Annotated[float | None, typer.Option(help="Most frames a second. Default: 20, over SSH 10.")]


PROBLEM_HELP = f"{', '.join(PROBLEMS)}, FILE.py[:NAME] or pymoo:NAME."


def problem_named(text: str) -> str:
    """Built-in names take any letter case."""
    return text.lower() if text.lower() in PROBLEMS else text


Script = Annotated[
    str | None,
    typer.Option(metavar="FILE.py", help="A pymoo script as it is, in place of --problem."),
]
ScriptArgs = Annotated[
    str | None, typer.Option(metavar="WORDS", help="The script's own arguments.")
]


def script_named(script: str | None, arguments: str | None, problem: str | None) -> str | None:
    """The problem that --script stands for."""
    if script is None and arguments is not None:
        raise ValueError("--script-args needs --script")
    if script is not None and problem is not None:
        raise ValueError("use either --problem or --script")
    try:
        return (
            None
            if script is None
            else SCRIPT_PREFIX + shlex.join([script, *shlex.split(arguments or "")])
        )
    except ValueError as error:
        raise ValueError(f"--script-args: {str(error).lower()}") from None


def real_option(help: str) -> Any:
    return typer.Option(metavar="NUMBER", help=f"For real variables: {help}")


@dataclass
class SettingOptions:
    """What is not given takes the problem's default."""

    problem: Annotated[str | None, typer.Option(help=f"{PROBLEM_HELP} Default: oneminmax.")] = None
    script: Script = None
    script_args: ScriptArgs = None
    bits: Annotated[int | None, typer.Option("-n", "--bits", help="Bits. Default: 101.")] = None
    population: Annotated[
        int | None, typer.Option("-N", "--population", help="Individuals. Default: 26; on ZDT 100.")
    ] = None
    variants: Annotated[
        str | None,
        typer.Option(help=f"A lane for each, with commas: {', '.join(VARIANTS)}, FILE.py."),
    ] = None
    lane: Annotated[
        list[str] | None,
        typer.Option(
            metavar="SPEC", help="One lane: classic,N=52 or mine.py,offspring=1. Up to 6 times."
        ),
    ] = None
    mating: Annotated[str | None, choice("mating", MATINGS, MATING_HELP)] = None
    mutation: Annotated[
        str | None, choice("mutation", (*MUTATIONS, POLYNOMIAL), "What changes an offspring.")
    ] = None
    crossover_probability: Annotated[float | None, real_option("of a pair. Default: 0.9.")] = None
    crossover_eta: Annotated[float | None, real_option("its index. Default: 20.")] = None
    mutation_probability: Annotated[float | None, real_option("of each. Default: 1/variables.")] = (
        None
    )
    mutation_eta: Annotated[float | None, real_option("its index. Default: 20.")] = None
    seed: Seed = None
    preset: Annotated[
        str, choice("preset", [*PRESETS, *SCENARIOS], "Sets problem, n, N and lanes, unless given.")
    ] = "default"

    def lanes(self, shared: Settings) -> Lineup:
        if self.lane and self.variants is not None:
            raise ValueError("use either --variants or --lane")
        of_preset = PRESETS[self.preset].lanes if self.preset != "default" else ()
        specs = self.lane or of_preset or usual_variants(shared.landscape)
        if self.variants is not None:
            specs = checked_variants(split_list(self.variants))
        return checked_lanes([parse_lane(spec, shared) for spec in specs])

    def settings(self) -> Settings:
        if self.preset in SCENARIOS:
            raise ValueError(f"{self.preset} is a single selection: see nsga-lab --scenario")
        preset = PRESETS[self.preset]
        script = script_named(self.script, self.script_args, self.problem)
        values: dict[str, Any] = {
            "problem": script or problem_named(self.problem or preset.problem)
        }
        # A preset's n means nothing to a problem whose size is fixed.
        if landscape_of(values["problem"], None).has_size:
            values["bits"] = preset.bits
        values["population"] = preset.population
        names = ("bits", "population", "mating", "mutation", "seed", *OPERATORS)
        given = {name: getattr(self, name) for name in names if getattr(self, name) is not None}
        return Settings(**values | given)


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
            self.scenario = self.preset
            self.preset = "default"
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

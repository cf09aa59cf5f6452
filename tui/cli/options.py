"""The options that several commands share."""

import re
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from functools import wraps
from inspect import Parameter, signature
from pathlib import Path
from typing import Annotated, Any, TypeVar

import typer

from sim.checks import one_of, whole_number
from sim.comparison.lineup import (
    Lineup,
    checked_lanes,
    checked_variants,
    default_variants,
    parse_lane,
)
from sim.comparison.presets import PRESETS
from sim.errors import InputError
from sim.limits import MAX_GENERATIONS
from sim.problems import PROBLEMS, built_in_names
from sim.reports.rows import FORMATS
from sim.resolving import find_problem, problem_named, resolve
from sim.selection.scenarios import SCENARIOS, Scenario
from sim.setting_table import SETTINGS, Setting, settings_with_flags, split_list
from sim.spec import RunSpec
from sim.user_code.names import script_named
from sim.variants import VARIANTS
from tui.playback.launch import VIEWS, Launch
from tui.terminal.preferences import THEME_NAMES

CommandFunction = Callable[..., Any]
Options = TypeVar("Options", bound=type)
MAX_METAVAR_LENGTH = 32


def choice(name: str, choices: Any, help: str) -> Any:
    """Return an option that takes one of the choices, in any letter case."""

    def check(value: str | None) -> str | None:
        return None if value is None else one_of(value.lower(), name, choices)

    metavar = "|".join(choices)
    if len(metavar) > MAX_METAVAR_LENGTH:
        metavar = "NAME"
        help = f"{help} One of: {', '.join(choices)}."
    return typer.Option(
        f"--{name.replace('_', '-')}",
        metavar=metavar,
        help=help,
        callback=check,
        autocompletion=lambda: [*choices],
    )


Format = Annotated[str, choice("format", FORMATS, "The form of the output.")]
Ascii = Annotated[bool, typer.Option("--ascii", help="Draw with ASCII characters only.")]
Theme = Annotated[str | None, choice("theme", THEME_NAMES, "The colours. The app remembers them.")]
Seed = Annotated[int | None, typer.Option(help=SETTINGS["seed"].help)]
Plot = Annotated[
    Path | None, typer.Option(metavar="FILE", help="Also save a figure: .png, .svg or .pdf.")
]
Fps = Annotated[float | None, typer.Option(help="Most frames a second. Default: 20, over SSH 10.")]


PROBLEM_HELP = f"{', '.join(built_in_names())}, FILE.py[:NAME] or pymoo:NAME."


Script = Annotated[
    str | None,
    typer.Option(metavar="FILE.py", help="A pymoo script or notebook, in place of --problem."),
]
ScriptArgs = Annotated[
    str | None,
    typer.Option(
        metavar="WORDS", help="""The script's own arguments, such as "--out 'my results'"."""
    ),
]
Callback = Annotated[bool, typer.Option("--callback", help="Run the script's callback too.")]


def flags_of(setting: Setting) -> list[str]:
    return [f"-{setting.symbol}", setting.flag] if setting.symbol else [setting.flag]


def with_setting_flags(
    names: Iterable[str], annotation_of: Callable[[Setting], Any]
) -> Callable[[Options], Options]:
    """Give a class a field for each of these settings. It is to become a dataclass."""

    def decorate(options: Options) -> Options:
        annotations = {name: annotation_of(SETTINGS[name]) for name in names}
        options.__annotations__ = options.__annotations__ | annotations
        for name in annotations:
            setattr(options, name, None)
        return options

    return decorate


def _one_value(setting: Setting) -> Any:
    if setting.choices:
        return Annotated[str | None, choice(setting.name, setting.choices, setting.help)]
    option = typer.Option(*flags_of(setting), metavar="NUMBER", help=setting.help)
    return Annotated[setting.kind | None, option]


@dataclass
@with_setting_flags(settings_with_flags(), _one_value)
class SettingOptions:
    """What is not given takes the problem's default."""

    problem: Annotated[
        str | None,
        typer.Option(
            metavar="NAME",
            help=f"{PROBLEM_HELP} Default: oneminmax.",
            autocompletion=lambda: [*PROBLEMS],
        ),
    ] = None
    script: Script = None
    script_args: ScriptArgs = None
    callback: Callback = False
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
    preset: Annotated[
        str, choice("preset", [*PRESETS, *SCENARIOS], "Sets problem, n, N and lanes, unless given.")
    ] = "default"

    def shared(self) -> RunSpec:
        """Return what all lanes have, unless they say otherwise."""
        if self.preset in SCENARIOS:
            raise InputError(f"{self.preset} is a single selection: see nsga-lab --scenario")
        preset = PRESETS[self.preset]
        script = script_named(self.script, self.script_args, self.callback, self.problem)
        problem = script or problem_named(self.problem or preset.problem)
        request: dict[str, Any] = {"problem": problem, **preset.sizes}
        definition, _ = find_problem(problem)
        if not definition.problem.has_size:
            request.pop("bits", None)
        return resolve(request | self.given_settings())

    def given_settings(self) -> dict[str, Any]:
        values = {name: getattr(self, name) for name in settings_with_flags()}
        return {name: value for name, value in values.items() if value is not None}

    def lanes(self, shared: RunSpec) -> Lineup:
        return checked_lanes([parse_lane(text, shared) for text in self._lane_texts(shared)])

    def _lane_texts(self, shared: RunSpec) -> Sequence[str]:
        if self.lane and self.variants is not None:
            raise InputError("use either --variants or --lane")
        if self.variants is not None:
            return checked_variants(split_list(self.variants))
        if self.lane:
            return self.lane
        if self.preset != "default" and PRESETS[self.preset].lanes:
            return PRESETS[self.preset].lanes
        return default_variants(shared.definition)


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
    theme: Theme = None
    fps: Fps = None

    def launch(self, tour: bool = False) -> Launch:
        if self.preset in SCENARIOS:
            self.scenario = self.preset
            self.preset = "default"
        bits = self.given_settings().get("bits")
        if self.scenario and bits is not None:
            Scenario(self.scenario, bits)
        if self.fps is not None and not 0.1 <= self.fps <= 60:
            raise InputError(f"--fps must be from 0.1 to 60, not {self.fps:g}")
        lanes = self.lanes(self.shared())
        return Launch(
            lanes=lanes,
            time=self._time(lanes[0].population),
            view=self.view,
            paused=self.paused,
            scenario=self.scenario,
            scenario_bits=bits,
            tour=tour,
            fps=self.fps,
            what_to_watch=PRESETS[self.preset].what_to_watch if self.problem is None else "",
        )

    def _time(self, population: int) -> int:
        moment = re.fullmatch(r"(\d{1,20})(?:\+(\d{1,20}))?", self.at, re.ASCII)
        if not moment:
            raise InputError(f"--at takes a generation, such as 500 or 500+3, not {self.at!r}")
        generation = whole_number(int(moment[1]), "--at", 0, MAX_GENERATIONS)
        iterations = whole_number(int(moment[2] or 0), "--at's iterations", 0, population - 1)
        return generation * population + iterations


def with_options(*groups: type) -> Callable[[CommandFunction], CommandFunction]:
    """Offer the fields of dataclasses as options. The command gets them as its first arguments."""

    def decorate(command: CommandFunction) -> CommandFunction:
        fields = {group: signature(group).parameters for group in groups}

        @wraps(command)
        def gathered(**values: Any) -> Any:
            objects = [
                group(**{name: values.pop(name) for name in fields[group]}) for group in groups
            ]
            return command(*objects, **values)

        parameters = list(signature(command).parameters.values())[len(groups) :]
        for group in groups:
            parameters += fields[group].values()
        keywords = [each.replace(kind=Parameter.KEYWORD_ONLY) for each in parameters]
        gathered.__signature__ = signature(command).replace(parameters=keywords)  # type: ignore[attr-defined]
        gathered.__annotations__ = {each.name: each.annotation for each in keywords}
        return gathered

    return decorate

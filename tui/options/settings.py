"""The options that set up lanes."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from typing import Annotated, Any, TypeVar

import typer

from sim.comparison.lineup import (
    Lineup,
    checked_lanes,
    checked_variants,
    default_variants,
    parse_lanes,
)
from sim.comparison.presets import PRESETS
from sim.errors import InputError
from sim.problems import PROBLEMS, built_in_names
from sim.resolving import problem_named, resolve
from sim.selection.scenarios import SCENARIOS
from sim.setting_table import SETTINGS, Setting, settings_with_flags, split_list
from sim.spec import RunSpec
from sim.user_code.names import script_named
from sim.variants import VARIANTS
from tui.options.declaring import choice

Options = TypeVar("Options", bound=type)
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
        given = self.given_settings()
        # An operator that only some lanes have is tuned when those are made.
        tuning = {name: given.pop(name) for name in list(given) if SETTINGS[name].tunes}
        return resolve({"problem": problem, **given}, preset.settings_on(problem) | tuning)

    def given_settings(self) -> dict[str, Any]:
        values = {name: getattr(self, name) for name in settings_with_flags()}
        return {name: value for name, value in values.items() if value is not None}

    def lanes(self, shared: RunSpec) -> Lineup:
        return checked_lanes(parse_lanes(self._lane_texts(shared), shared, self.given_settings()))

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

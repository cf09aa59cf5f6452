"""Declaring options as the fields of dataclasses, and those that several commands share."""

from collections.abc import Callable
from functools import wraps
from inspect import Parameter, signature
from pathlib import Path
from typing import Annotated, Any

import typer

from sim.checks import one_of
from sim.reports.rows import FORMATS
from sim.setting_table import SETTINGS
from tui.terminal.preferences import THEME_NAMES

CommandFunction = Callable[..., Any]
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

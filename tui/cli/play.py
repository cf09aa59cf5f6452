"""`nsga-lab` and `nsga-lab tour`: the app."""

import sys
from typing import Annotated, Any

import typer

import sim
from sim.errors import InputError
from tui.options.app import LaunchOptions
from tui.options.declaring import Ascii, Fps, Seed, Theme, with_options
from tui.playback.launch import Launch


def open_app(launch: Launch, ascii_only: bool, theme: str | None) -> int:
    from tui.terminal.session import open_link, run_app

    link = open_link(ascii_only, theme)
    from tui.apps.simulator import LabApp

    return run_app(LabApp(launch, link))


@with_options(LaunchOptions)
def play(
    options: LaunchOptions,
    context: typer.Context,
    version: Annotated[bool, typer.Option("--version", help="Show the version.")] = False,
) -> int | None:
    """Watch the classic, current-CD and steady-state NSGA-II side by side.

    \b
    nsga-lab                          open the app; Ctrl+P there finds everything
    nsga-lab tour                     learn the algorithm, and why it leaves gaps
    nsga-lab explain --ask            work one selection out by hand
    nsga-lab run --generations 1000   the same numbers, without a screen
    """
    if version:
        print(f"nsga-lab {sim.__version__}")
        raise typer.Exit
    if context.invoked_subcommand is None:
        return open_app(options.launch(), options.ascii, options.theme)
    if sys.argv[1].startswith("-") and sys.argv[1] != "--":
        raise InputError(f"options go after the command: nsga-lab {context.invoked_subcommand} …")
    return None


def tour(seed: Seed = None, ascii: Ascii = False, theme: Theme = None, fps: Fps = None) -> int:
    """Take a guided tour, from what a trade-off is to why the bound holds."""
    values: dict[str, Any] = {"seed": seed, "paused": True, "fps": fps}
    return open_app(LaunchOptions(**values).launch(tour=True), ascii, theme)

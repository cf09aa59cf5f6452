"""`nsga-lab explain`: go through one selection by hand."""

import json
import os
from typing import TYPE_CHECKING, Annotated

from sim.errors import InputError
from tui.cli.output import quiet_on_closed_pipe, remark
from tui.options.declaring import Ascii, Theme, choice, with_options
from tui.options.pool import PoolOptions
from tui.options.reading import ReadingOptions
from tui.playback.scene import Look
from tui.terminal.streams import output, read_keys_from_terminal

if TYPE_CHECKING:
    from sim.selection.by_hand import NamedPool


def _print(pool: "NamedPool", format: str, is_asking: bool) -> None:
    from tui.text.selection import answer_sheet

    if format == "json":
        text = json.dumps(answer_sheet.values(pool), allow_nan=False, indent=1)
    else:
        text = answer_sheet.exercise(pool) if is_asking else answer_sheet.working(pool)
    with quiet_on_closed_pipe():
        print(text, file=output(), flush=True)


def _show(pool: "NamedPool", look: Look, ascii_only: bool, theme: str | None) -> int:
    from tui.terminal.session import open_link, run_app

    if not os.isatty(0):
        # The rows came through standard input; the keys come from the terminal.
        read_keys_from_terminal()
    link = open_link(ascii_only, theme)
    from tui.apps.one_screen import SelectionApp
    from tui.screens.selection.of_points import NamedPoolScreen

    return run_app(SelectionApp(lambda: NamedPoolScreen(pool, look, link), link))


@with_options(PoolOptions, ReadingOptions)
def explain(
    options: PoolOptions,
    reading: ReadingOptions,
    format: Annotated[
        str | None, choice("format", ("markdown", "json"), "Print the working, with no screen.")
    ] = None,
    ascii: Ascii = False,
    theme: Theme = None,
) -> int:
    """Go through one selection by hand, on your own points or on drawn ones.

    With --ask, Markdown has the exercise without its answers.
    """
    if options.ask and format == "json":
        raise InputError("--ask needs the screen or --format markdown")
    scene, remarks = options.scene(reading)
    pool = scene.pool
    assert pool
    status = 0
    if format or not output().isatty():
        _print(pool, format or "markdown", options.ask)
    else:
        status = _show(pool, scene.look, ascii, theme)
    for line in remarks:
        remark(line)
    return status

"""`nsga-lab record`: what the app shows, as a GIF or a PNG."""

import os
import re
from dataclasses import replace
from pathlib import Path
from typing import Annotated

import typer

from sim.checks import real_number, whole_number
from sim.errors import InputError
from sim.files import check_destination, replacing
from sim.limits import MAX_GENERATIONS
from sim.platforms import split_words
from tui.cli.output import remark
from tui.options.app import LaunchOptions, SceneOptions
from tui.options.commands import EXPLAIN, options_in
from tui.options.declaring import with_options
from tui.playback.launch import Launch
from tui.recording.limits import DEFAULT_SIZE, MAX_HEIGHT, MAX_SECONDS, MAX_WIDTH

# The same command must give the same picture.
DEFAULT_SEED = 1


def _size_of(text: str) -> tuple[int, int]:
    from tui.screens.base import MIN_HEIGHT, MIN_WIDTH

    size = re.fullmatch(r"(\d{1,9})[xX×](\d{1,9})", text, re.ASCII)
    if not size:
        raise InputError(f"--size takes columns and rows, such as {DEFAULT_SIZE}, not {text!r}")
    return (
        whole_number(int(size[1]), "--size's columns", MIN_WIDTH, MAX_WIDTH),
        whole_number(int(size[2]), "--size's rows", MIN_HEIGHT, MAX_HEIGHT),
    )


def _launch_of(options: LaunchOptions, explain: str | None) -> Launch:
    if explain is None:
        seed = options.given_settings().get("seed", DEFAULT_SEED)
        return replace(options, **{"seed": seed}).launch()
    for name, default in vars(SceneOptions()).items():
        if getattr(options, name) != default:
            raise InputError(f"with --explain, --{name.replace('_', '-')} belongs within its words")
    try:
        words = split_words(explain)
    except ValueError as error:
        raise InputError(f"--explain: {str(error).lower()}") from None
    # Of two values for an option, the later one counts.
    scene = options_in([EXPLAIN, "--seed", str(DEFAULT_SEED), *words]).scene()
    return replace(options.launch(), pool=scene.pool, look=scene.look)


@with_options(LaunchOptions)
def record(
    options: LaunchOptions,
    file: Annotated[
        Path, typer.Argument(metavar="FILE.gif", help="Or FILE.png, for a still picture.")
    ],
    generations: Annotated[
        int | None, typer.Option(help="How many to play. Default: as the app would.")
    ] = None,
    seconds: Annotated[float | None, typer.Option(help="How long it lasts. Default: 10.")] = None,
    size: Annotated[str, typer.Option(metavar="WxH", help="In characters.")] = DEFAULT_SIZE,
    explain: Annotated[
        str | None, typer.Option(metavar="WORDS", help="Record explain, with these arguments.")
    ] = None,
) -> int:
    """Save what the app shows as a GIF or a picture, for your slides.

    The same command gives the same picture, so here the default seed is 1.
    """
    suffix = file.suffix.lower()
    if suffix not in (".gif", ".png"):
        raise InputError(f"the name must end in .gif or .png, as in {file.stem or 'gaps'}.gif")
    check_destination(file, "record")
    if generations is not None:
        whole_number(generations, "--generations", 1, MAX_GENERATIONS)
    if seconds is not None:
        real_number(seconds, "--seconds", 1, MAX_SECONDS)
    is_still = suffix == ".png"
    if is_still and (generations or seconds):
        raise InputError("a PNG shows one moment, which --at chooses; for more, record a GIF")
    if options.fps is not None:
        raise InputError("--fps is for a terminal; a recording has 10 pictures a second")
    cells = _size_of(size)
    launch = _launch_of(options, explain)
    if generations and (launch.is_selection or launch.opens):
        raise InputError("--generations is for the lanes, and this scene shows something else")

    from sim.api.reporter import Reporter
    from tui.apps.filming import FilmingApp, Shot
    from tui.terminal.link import Link
    from tui.terminal.session import run_app

    # It is about terminals, and the picture must not depend on this one.
    os.environ.pop("NO_COLOR", None)
    link = Link(ascii_only=options.ascii, theme=options.theme or "dark", is_picture=True)
    reporter = Reporter()
    app = FilmingApp(launch, link, Shot(cells, is_still, generations, seconds), reporter.show)

    def save() -> None:
        with replacing(file) as stream:
            if is_still:
                app.film.write_png(stream)
            else:
                app.film.write_gif(stream)
        remark(f"Saved {file}, {file.stat().st_size / 1000:,.0f} kB")

    return run_app(app, clean_up=reporter.clear, keep_work=save)

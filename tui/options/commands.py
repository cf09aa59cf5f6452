"""From a scene to the command that opens it, and from a command to its options."""

from collections.abc import Callable, Sequence
from functools import cache
from typing import TYPE_CHECKING, Any, NamedTuple

import typer

from sim.errors import InputError
from sim.platforms import shell_word
from sim.reports.options import option_words
from sim.reports.wording import moment_text
from sim.variants import CROWDING_RULES
from tui.options.app import SETTLED, LaunchOptions
from tui.options.declaring import Ascii, Theme, with_options
from tui.options.looks import flag_of, given_in
from tui.options.pool import PoolOptions
from tui.options.reading import ReadingOptions
from tui.playback.scene import Look, Scene

if TYPE_CHECKING:
    from sim.selection.by_hand import NamedPool

PROGRAM = "nsga-lab"
EXPLAIN = "explain"


def command_of(scene: Scene) -> str:
    """Return the line for a shell."""
    words = _pool_words(scene.pool) if scene.pool else _lane_words(scene)
    return " ".join([PROGRAM, *words, *_look_words(scene.look)])


def _lane_words(scene: Scene) -> list[str]:
    first = scene.lanes[0]
    seed = f"--seed {first.seed}"
    if scene.scenario:
        size = [f"-n {scene.scenario_bits}"] if scene.scenario_bits else []
        words = [f"--scenario {scene.scenario}", *size, seed]
    else:
        moment = SETTLED if scene.is_settled else moment_text(scene.time, first.population)
        words = [*option_words(scene.lanes), seed, f"--at {moment}"]
    if scene.opens:
        words.append(f"--open {scene.opens}")
    elif scene.paused and not scene.scenario:
        words.append("--paused")
    if scene.gap != 1:
        words.append(f"--gap {scene.gap}")
    return words


def _pool_words(pool: "NamedPool") -> list[str]:
    from sim.selection.by_hand import SURPLUS

    words = [EXPLAIN, *map(shell_word, pool.read_by), f"--keep {pool.keep}", f"--seed {pool.seed}"]
    if pool.is_drawn and len(pool.points) != pool.keep + SURPLUS:
        words.append(f"--points {len(pool.points)}")
    if pool.rules != CROWDING_RULES:
        words.append(f"--rule {pool.rules[0]}")
    return words


def _look_words(look: Look) -> list[str]:
    return [
        flag_of(name) if value is True else f"{flag_of(name)} {shell_word(str(value))}"
        for name, value in given_in(look).items()
    ]


class ExplainOptions(NamedTuple):
    pool: PoolOptions
    reading: ReadingOptions

    def scene(self) -> Scene:
        scene, _ = self.pool.scene(self.reading)
        return scene


@with_options(LaunchOptions)
def _of_app(options: LaunchOptions) -> LaunchOptions:
    return options


@with_options(PoolOptions, ReadingOptions)
def _of_explain(
    pool: PoolOptions, reading: ReadingOptions, ascii: Ascii = False, theme: Theme = None
) -> ExplainOptions:
    return ExplainOptions(pool, reading)


@cache
def _parser(gather: Callable[..., Any]) -> Any:
    """It knows these options and no other, so nothing that it reads can do anything."""
    commands = typer.Typer(add_completion=False)
    commands.command(add_help_option=False)(gather)
    return typer.main.get_command(commands)


def options_in(words: Sequence[str]) -> LaunchOptions | ExplainOptions:
    """Read the words after the program's name. This opens no file."""
    is_explain = bool(words) and words[0] == EXPLAIN
    if words and not (is_explain or words[0].startswith("-")):
        raise InputError(f"a scene can open the app or {EXPLAIN}, but not {words[0]!r}")
    parser = _parser(_of_explain if is_explain else _of_app)
    try:
        with parser.make_context(PROGRAM, list(words[is_explain:])) as context:
            options: LaunchOptions | ExplainOptions = parser.invoke(context)
    except typer.TyperException as error:
        raise InputError(error.format_message().rstrip(".")) from None
    return options

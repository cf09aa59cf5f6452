"""The files that a command names."""

from collections.abc import Callable, Sequence

from sim.errors import InputError
from sim.problems import is_built_in
from sim.setting_table import split_list
from sim.user_code.names import split_file_name
from sim.variants import SCRIPT, VARIANTS
from tui.options.app import LaunchOptions
from tui.options.commands import ExplainOptions, options_in

Move = Callable[[str], str]


def code_named_by(options: LaunchOptions) -> list[str]:
    """Return all that is not known to be built in."""
    names = [] if options.script is None else [options.script]
    if options.problem and not is_built_in(options.problem.lower()):
        names.append(options.problem)
    variants = [text.partition(",")[0].strip() for text in options.lane or ()]
    variants += split_list(options.variants or "")
    return names + [name for name in variants if name.lower() not in (*VARIANTS, SCRIPT)]


def with_files_moved(words: Sequence[str], move: Move) -> list[str]:
    """Return a command's words with other paths for its files, as another folder needs them."""
    options = options_in(words)
    moved = list(words)
    if isinstance(options, ExplainOptions):
        if options.pool.file is not None:
            moved[moved.index(options.pool.file, 1)] = move(options.pool.file)
        return moved
    for index, word in enumerate(words):
        flag, equals_sign, value = word.partition("=")
        if equals_sign and flag in _MOVERS:
            moved[index] = f"{flag}={_MOVERS[flag](value, move)}"
        elif index and words[index - 1] in _MOVERS:
            moved[index] = _MOVERS[words[index - 1]](word, move)
    return moved


def _moved_name(text: str, move: Move) -> str:
    file = split_file_name(text.strip())
    return str(file._replace(path=move(file.path))) if file else text


def _moved_list(text: str, move: Move) -> str:
    items = [_moved_name(item, move) for item in text.split(",")]
    if with_comma := next((item for item in items if "," in item), None):
        raise InputError(f"the path {with_comma} has a comma; work from within the lesson's folder")
    return ",".join(items)


_MOVERS: dict[str, Callable[[str, Move], str]] = {
    "--script": lambda text, move: move(text),
    "--problem": _moved_name,
    "--variants": _moved_list,
    "--lane": _moved_list,
}

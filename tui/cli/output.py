"""Data on standard output, and remarks on standard error."""

import codecs
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from functools import cache
from pathlib import Path

import typer

from sim.errors import InputError
from sim.files import SavedElsewhere
from sim.platforms import is_closed_pipe
from sim.reports.wording import plain
from sim.user_code.sharing import end_users_code
from tui.terminal.signals import signals_held_back
from tui.terminal.streams import discard, output, print_remark


def _stand_in(error: UnicodeError) -> tuple[str, int]:
    from tui.terminal.ascii import to_ascii

    assert isinstance(error, UnicodeEncodeError)
    return to_ascii(error.object[error.start : error.end]), error.end


# The name of the error handler for streams that cannot take every character.
STAND_INS = "nsga-lab-stand-ins"
codecs.register_error(STAND_INS, _stand_in)


def remark(text: str) -> None:
    print_remark(plain(text))


def put_earlier_files_back() -> None:
    """Do so before we save a file: it may have the name of one that a script has overwritten."""
    with signals_held_back():
        for text in end_users_code():
            remark(text)


@contextmanager
def quiet_on_closed_pipe() -> Iterator[None]:
    try:
        yield
        output().flush()
    except OSError as error:
        if not is_closed_pipe(error):
            raise
        # Python would try the same write again as it exits.
        discard(output().fileno())
        raise typer.Exit from None


@contextmanager
def announcing_compilation() -> Iterator[None]:
    from sim.kernel.compiling import COMPILING_REMARK, on_compiling

    with on_compiling(cache(lambda: remark(COMPILING_REMARK))):
        yield


def save_each(savers: Mapping[Path, Callable[[Path], None]]) -> None:
    """A file that cannot be written does not keep the others from being saved."""
    faults = []
    for path, save in savers.items():
        try:
            save(path)
        except SavedElsewhere as error:
            faults.append(str(error))
        except (OSError, InputError) as error:
            faults.append(f"{path} was not saved: {getattr(error, 'strerror', None) or error}")
    if faults:
        raise InputError("; ".join(faults))

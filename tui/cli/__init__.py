"""The `nsga-lab` command. Its modules import Numba and Textual only once a command runs."""

import os
import sys

import typer

from sim.errors import InputError
from sim.platforms import STREAM_ENCODING
from sim.user_code.pinning import pin_files
from sim.user_code.sharing import has_failed_to_put_back
from tui.cli import experiment, explain, lesson, new, play, record, run, serve, thin
from tui.cli.help import Command, Group
from tui.cli.output import STAND_INS, put_earlier_files_back, remark
from tui.terminal.crash import CRASH_STATUS, crash_line, rescue_traceback
from tui.terminal.signals import (
    hold_signals_back_for_good,
    interrupt_on_signals,
    status_after_signal,
)
from tui.terminal.streams import discard, output

cli = typer.Typer(
    cls=Group,
    rich_markup_mode=None,
    pretty_exceptions_enable=False,
    context_settings={"help_option_names": ["-h", "--help"]},
)
cli.callback(invoke_without_command=True)(play.play)
cli.command(cls=Command)(play.tour)
cli.command(cls=Command)(explain.explain)
cli.command(cls=Command)(lesson.lesson)
cli.command(cls=Command)(record.record)
cli.command(cls=Command)(run.run)
cli.command(cls=Command)(serve.serve)
cli.command(cls=Command)(thin.thin)
cli.add_typer(new.commands, name="new")
cli.add_typer(experiment.commands, name="experiment")


def _status_of_command() -> int:
    try:
        status = cli(standalone_mode=False, prog_name="nsga-lab")
        output().flush()
    except typer.TyperException as error:
        remark(f"nsga-lab: {error.format_message().rstrip('.')}; see --help")
        return 2
    except InputError as error:
        remark(f"nsga-lab: {error}")
        return 2
    except MemoryError:
        remark("nsga-lab: there is not enough memory for this")
        return 2
    except (KeyboardInterrupt, typer.Abort):
        return 130
    except OSError as error:
        # If writing the output failed, Python would try it again as it exits.
        discard(output().fileno())
        place = f"{error.filename}: " if error.filename else ""
        remark(f"nsga-lab: {place}{error.strerror or error}")
        return 2
    except Exception as error:
        for line in (crash_line(error), *rescue_traceback(error)):
            remark(line)
        return CRASH_STATUS
    return status if isinstance(status, int) else 0


def main() -> None:
    for stream in (sys.stdout, sys.stderr):
        stream.reconfigure(encoding=STREAM_ENCODING, errors=STAND_INS)  # type: ignore[union-attr]
    # No run may wait at a window. And a notebook's backend may not be installed here.
    os.environ["MPLBACKEND"] = "agg"
    pin_files()
    interrupt_on_signals()
    try:
        status = _status_of_command()
    finally:
        hold_signals_back_for_good()
        put_earlier_files_back()
    if status == 0 and has_failed_to_put_back():
        status = 2
    sys.exit(status_after_signal() or status)

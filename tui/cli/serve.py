"""`nsga-lab serve`: a demo that guests join with plain ssh."""

import atexit
import os
import shutil
import sys
import tempfile
from contextlib import suppress
from dataclasses import replace
from datetime import datetime
from getpass import getpass
from pathlib import Path
from typing import Annotated

import typer

from sim.checks import whole_number
from tui.cli.options import LaunchOptions, with_options
from tui.cli.output import remark
from tui.ssh.limits import GUEST, HOST, Limits
from tui.terminal.streams import IS_POSIX, output

PASSWORD_VARIABLE = "NSGA_LAB_PASSWORD"


def _password(ask: bool, file: Path | None) -> str | None:
    from tui.ssh.credentials import checked_password, read_password

    if ask and file:
        raise ValueError("use either --password or --password-file")
    if ask and not sys.stdin.isatty():
        raise ValueError(
            f"--password asks on a terminal; use --password-file or {PASSWORD_VARIABLE}"
        )
    if ask:
        return checked_password(getpass("Password for guests: "))
    password = read_password(file) if file else os.environ.get(PASSWORD_VARIABLE)
    return None if password is None else checked_password(password)


def _make_sure_of_a_home() -> None:
    """AsyncSSH cannot start without one, and the host key is kept there by default."""
    try:
        Path.home()
    except RuntimeError:
        os.environ["HOME"] = tempfile.mkdtemp(prefix="nsga-lab-")
        atexit.register(shutil.rmtree, os.environ["HOME"], ignore_errors=True)
        remark("You have no home directory, so only --state-dir keeps the host key for next time.")


@with_options(LaunchOptions)
def serve(
    options: LaunchOptions,
    host: Annotated[str, typer.Option(help="The address to listen on.")] = "127.0.0.1",
    port: Annotated[int, typer.Option(help="0 takes any free one.")] = 2222,
    max_guests: Annotated[int, typer.Option(help="Guests at a time.")] = Limits.guests,
    idle_minutes: Annotated[int, typer.Option(help="Then an idle guest is sent off.")] = 30,
    state_dir: Annotated[Path | None, typer.Option(help="Where the host key is kept.")] = None,
    password: Annotated[
        bool, typer.Option("--password", help=f"Ask for one; or set {PASSWORD_VARIABLE}.")
    ] = False,
    password_file: Annotated[Path | None, typer.Option(help="Read the password here.")] = None,
    authorized_keys: Annotated[Path | None, typer.Option(help="Admit these keys.")] = None,
    follow: Annotated[bool, typer.Option("--follow", help="Guests watch you drive.")] = False,
    tour: Annotated[bool, typer.Option("--tour", help="Open with the guided tour.")] = False,
) -> int:
    """Give each guest who connects by ssh a simulator, and nothing else."""
    if not IS_POSIX:
        raise ValueError("serve needs Unix: Linux, macOS, or WSL on Windows")
    if options.script:
        raise ValueError("serve does not take --script, because every guest would run the script")
    launch = options.launch(tour)
    GUEST.check(launch.lanes)
    whole_number(port, "--port", 0, 65535)
    limits = Limits(
        guests=whole_number(max_guests, "--max-guests", 1, 500),
        idle_seconds=60 * whole_number(idle_minutes, "--idle-minutes", 1, 24 * 60),
    )

    import asyncio

    from platformdirs import user_state_path

    from tui.ssh import credentials
    from tui.ssh.authorized_keys import parse_authorized_keys
    from tui.terminal.session import open_link

    link = open_link(options.ascii) if follow else None
    _make_sure_of_a_home()
    state_dir = state_dir or user_state_path("nsga-lab")
    secret = _password(password, password_file)
    keys = None
    if authorized_keys:
        keys = parse_authorized_keys(credentials.read_text(authorized_keys), str(authorized_keys))
    admission = credentials.Credentials(credentials.host_key(state_dir), secret, keys)

    from tui.ssh.hosting import serve_beside_app, serve_until_stopped
    from tui.ssh.server import DemoServer

    log_path = state_dir / "serve.log"

    def log(event: str) -> None:
        line = f"{datetime.now():%Y-%m-%d %H:%M:%S} {event}"
        # A log that cannot be written must not end the lecture.
        with suppress(OSError):
            if follow:
                with log_path.open("a", encoding="utf-8") as file:
                    print(line, file=file)
            else:
                remark(line)

    def invite() -> None:
        join_line, *about = server.invitation().splitlines()
        print(join_line, file=output(), flush=True)
        for line in (*about, f"Log: {log_path}" if follow else "Ctrl+C stops the server."):
            remark(line)

    for_guests = replace(launch, allowance=GUEST)
    if follow:
        for_guests = replace(for_guests, paused=True, scenario=None, tour=False, time=0)
    server = DemoServer(for_guests, limits, log, follow, options.ascii, credentials=admission)
    if link:
        for_host = replace(launch, allowance=HOST, is_followed=True)
        return serve_beside_app(server, host, port, remark, invite, for_host, link)
    asyncio.run(serve_until_stopped(server, host, port, remark, invite))
    return 0

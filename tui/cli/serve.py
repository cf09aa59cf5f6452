"""`nsga-lab serve`: a demo that guests join with plain ssh, or from a browser."""

import atexit
import os
import shutil
import sys
import tempfile
from contextlib import suppress
from dataclasses import replace
from datetime import datetime
from functools import partial
from getpass import getpass
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from sim.checks import whole_number
from sim.errors import InputError
from tui.cli.lesson import Trust, with_lesson
from tui.cli.output import remark
from tui.demo.limits import GUEST, HOST, Limits
from tui.options.app import LaunchOptions
from tui.options.declaring import with_options
from tui.terminal.streams import IS_POSIX, output
from tui.web.address import checked_url

if TYPE_CHECKING:
    from tui.demo.invitation import Invitation
    from tui.ssh.credentials import Credentials
    from tui.ssh.door import SshDoor
    from tui.web.door import WebDoor

DEFAULT_WEB_PORT = 8222
LINES_BESIDE_CODE = 8
PASSWORD_VARIABLE = "NSGA_LAB_PASSWORD"


def _password(ask: bool, file: Path | None) -> str | None:
    from tui.ssh.credentials import checked_password, read_password

    if ask and file:
        raise InputError("use either --password or --password-file")
    if ask and not sys.stdin.isatty():
        raise InputError(
            f"--password asks on a terminal; use --password-file or {PASSWORD_VARIABLE}"
        )
    if ask:
        return checked_password(getpass("Password for guests: "))
    password = read_password(file) if file else os.environ.get(PASSWORD_VARIABLE)
    return None if password is None else checked_password(password)


def _make_sure_of_a_home() -> None:
    """Make a temporary home if there is none. AsyncSSH needs one, as does the host key."""
    try:
        Path.home()
    except RuntimeError:
        os.environ["HOME"] = tempfile.mkdtemp(prefix="nsga-lab-")
        atexit.register(shutil.rmtree, os.environ["HOME"], ignore_errors=True)
        remark("You have no home directory, so only --state-dir keeps the host key for next time.")


def _credentials(state_dir: Path, password: str | None, keys_file: Path | None) -> "Credentials":
    from tui.ssh.authorized_keys import parse_authorized_keys
    from tui.ssh.credentials import Credentials, host_key, read_text

    keys = None
    if keys_file:
        keys = parse_authorized_keys(read_text(keys_file), str(keys_file))
    return Credentials(host_key(state_dir), password, keys)


def _log(event: str, path: Path | None) -> None:
    """Append an event to the file, or else print it."""
    line = f"{datetime.now():%Y-%m-%d %H:%M:%S} {event}"
    # A log that cannot be written must not end the lecture.
    with suppress(OSError):
        if path:
            with path.open("a", encoding="utf-8") as file:
                print(line, file=file)
        else:
            remark(line)


def _invite(
    ssh: "SshDoor", web: "WebDoor | None", log_path: Path | None, is_ascii: bool
) -> "Invitation":
    from tui.demo.invitation import Invitation

    ssh_line, remarks = ssh.invitation()
    if web and web.public_url:
        remarks[0] = f"By SSH: {remarks[0]}"
        remarks.append(f"By the proxy: ANYONE with the link can join, {ssh.credentials.audience}.")
    if web and web.link.startswith("http:"):
        remarks.append("A browser also needs the link, which is plain HTTP and new at each start.")
    invitation = Invitation(ssh_line, web.link if web else None, remarks)
    for line in invitation.lines:
        print(line, file=output(), flush=True)
    if web and log_path is None and sys.stderr.isatty():
        _print_code(web.link, is_ascii)
    for line in remarks:
        remark(line)
    remark(f"Log: {log_path}" if log_path else "Ctrl+C stops the server.")
    return invitation


def _print_code(link: str, is_ascii: bool) -> None:
    from rich.console import Console

    from tui.demo.invitation import qr_code

    console = Console(stderr=True)
    if code := qr_code(link, console.width, max(console.height - LINES_BESIDE_CODE, 20), is_ascii):
        console.print(code)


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
    lesson: Annotated[str | None, typer.Option(metavar="FILE.md", help="Open with it.")] = None,
    trust: Trust = False,
    web: Annotated[bool, typer.Option("--web", help="Let guests join from a browser too.")] = False,
    web_port: Annotated[
        int | None, typer.Option(help=f"Default: {DEFAULT_WEB_PORT}; 0 takes any.")
    ] = None,
    web_url: Annotated[
        str | None, typer.Option(metavar="URL", help="The address of your proxy, for the link.")
    ] = None,
    max_followers: Annotated[
        int | None, typer.Option(help=f"In a browser. Default: {Limits.followers}.")
    ] = None,
) -> int:
    """Give each guest who joins by ssh or a browser a simulator, and nothing else."""
    if not IS_POSIX:
        raise InputError("serve needs Unix: Linux, macOS, or WSL on Windows")
    if options.script:
        raise InputError("serve does not take --script, because every guest would run the script")
    if lesson and tour:
        raise InputError("use either --lesson or --tour")
    if trust and not lesson:
        raise InputError("--trust needs --lesson")
    launch = options.launch(tour)
    GUEST.check(launch.lanes)
    if lesson:
        launch = with_lesson(launch, lesson, trust, GUEST)
    whole_number(port, "--port", 0, 65535)
    of_web = {"--web-port": web_port, "--web-url": web_url, "--max-followers": max_followers}
    for flag, value in of_web.items():
        if value is not None and not web:
            raise InputError(f"{flag} needs --web")
    whole_number(web_port or 0, "--web-port", 0, 65535)
    web_url = None if web_url is None else checked_url(web_url)
    followers = Limits.followers if max_followers is None else max_followers
    limits = Limits(
        followers=whole_number(followers, "--max-followers", 1, 5000),
        guests=whole_number(max_guests, "--max-guests", 1, 500),
        idle_seconds=60 * whole_number(idle_minutes, "--idle-minutes", 1, 24 * 60),
    )

    import asyncio

    from platformdirs import user_state_path

    from tui.terminal.session import open_link

    link = open_link(options.ascii, options.theme) if follow else None
    _make_sure_of_a_home()
    state_dir = state_dir or user_state_path("nsga-lab")
    credentials = _credentials(state_dir, _password(password, password_file), authorized_keys)
    if web and credentials.authorized_keys and not credentials.password:
        raise InputError(
            "a browser cannot show a key, so --web would let in those whom --authorized-keys keeps "
            "out; add --password"
        )

    from tui.cli.hosting import serve_beside_app, serve_until_stopped
    from tui.demo.room import Room
    from tui.ssh.door import SshDoor

    for_guests = replace(launch, allowance=GUEST)
    log_path = None
    if follow:
        for_guests = for_guests.waiting()
        # The host's app takes the terminal.
        log_path = state_dir / "serve.log"
    log = partial(_log, path=log_path)
    room = Room(for_guests, limits, log, follow, options.ascii, options.theme or "dark")
    ssh_door = SshDoor(room, host, port, credentials)
    room.doors.append(ssh_door)
    web_door = None
    if web:
        from tui.web.door import WebDoor

        is_password = credentials.is_password if credentials.password else None
        web_door = WebDoor(
            room, host, DEFAULT_WEB_PORT if web_port is None else web_port, web_url, is_password
        )
        room.doors.append(web_door)
    invite = partial(_invite, ssh_door, web_door, log_path, options.ascii)
    if link:
        for_host = replace(launch, allowance=HOST, is_followed=True)
        return serve_beside_app(room, remark, invite, for_host, link)
    asyncio.run(serve_until_stopped(room, remark, invite))
    return 0

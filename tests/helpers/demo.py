"""A demo server on loopback, and the real OpenSSH client to join it."""

import subprocess
from contextlib import contextmanager

import psutil
import pytest

from sim.platforms import IS_WINDOWS
from tests.helpers.terminal import COMMAND, Terminal

CLIENT_OPTIONS = [
    *("-F", "/dev/null", "-e", "none"),
    *("-o", "StrictHostKeyChecking=no", "-o", "UserKnownHostsFile=/dev/null"),
    *("-o", "LogLevel=ERROR", "-o", "IdentitiesOnly=yes", "-o", "IdentityAgent=none"),
]


def ssh(port, *options, user="guest"):
    return ["ssh", *CLIENT_OPTIONS, "-p", str(port), *options, "-l", user, "127.0.0.1"]


def join(port, *options, user="guest", **terminal):
    return Terminal(ssh(port, *options, user=user), **terminal)


def guest_processes(server_id):
    """They are forked from one child of the server."""
    children = psutil.Process(server_id).children()
    return [
        guest
        for child in children
        if "tui.demo.guest" in child.cmdline()
        for guest in child.children()
    ]


@contextmanager
def serving(folder, *arguments, env=None, launcher=()):
    """The server's process, with `port`, and `log` for what it wrote to standard error."""
    if IS_WINDOWS:
        pytest.skip("serve needs Unix")
    command = [
        *launcher,
        *COMMAND,
        "serve",
        "--port",
        "0",
        "--state-dir",
        folder / "state",
        *arguments,
    ]
    log = folder / "log"
    with (
        log.open("w") as errors,
        subprocess.Popen(
            command, stdout=subprocess.PIPE, stderr=errors, text=True, env=env
        ) as server,
    ):
        try:
            join_line = server.stdout.readline()
            assert join_line.startswith("ssh -p"), log.read_text("utf-8")
            server.port, server.log = int(join_line.split()[2]), log.read_text
            yield server
        finally:
            server.terminate()


KEY_LINE = f"ssh-ed25519 AAAAC3NzaC1lZDI1NTE5AAAAI{'A' * 43} é@laptop"

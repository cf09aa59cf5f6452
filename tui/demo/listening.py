"""What the doors have in common: their addresses, and the asking for a password."""

import asyncio
import os
import socket
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from ipaddress import IPv4Address, IPv6Address, ip_address
from typing import Any

from sim.errors import InputError
from tui.demo.limits import Limits

WRONG_PASSWORD_SECONDS = 1


@contextmanager
def listening_on(host: str, port: int) -> Iterator[None]:
    """Say why the block could not listen."""
    if not host.strip():
        raise InputError("--host needs an address; 0.0.0.0 means every interface")
    try:
        yield
    except (socket.gaierror, UnicodeError):
        raise InputError(f"cannot listen on {host}: no such address") from None
    except OSError as error:
        cause = os.strerror(error.errno).lower() if error.errno else "it is not this machine's"
        raise InputError(f"cannot listen on {host}, port {port}: {cause}") from None


def addresses_of(sockets: Iterable[Any]) -> list[IPv4Address | IPv6Address]:
    return [ip_address(each.getsockname()[0]) for each in sockets]


class PasswordTries:
    """Those of one connection."""

    def __init__(self, is_right: Callable[[str], bool], limits: Limits) -> None:
        self._is_right = is_right
        self.left = limits.password_attempts

    async def admit(self, password: str) -> bool:
        self.left -= 1
        if self.left >= 0 and self._is_right(password):
            return True
        await asyncio.sleep(WRONG_PASSWORD_SECONDS)
        return False

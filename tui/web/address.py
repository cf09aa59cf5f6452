"""The link that guests open."""

import secrets
import socket
from ipaddress import ip_address
from urllib.parse import urlsplit

from sim.errors import InputError

# Without those that are mistaken for each other when read from a wall. 16 of them are 79 bits.
_LETTERS = "abcdefghjkmnpqrstuvwxyz23456789"
_GROUPS = 4
_LETTERS_A_GROUP = 4
# Those of containers and virtual machines, which no phone can reach.
_INNER_INTERFACES = ("docker", "br-", "veth", "virbr", "vmnet", "bridge", "lxc", "tun", "utun")


def new_secret() -> str:
    return "-".join(
        "".join(secrets.choice(_LETTERS) for _ in range(_LETTERS_A_GROUP)) for _ in range(_GROUPS)
    )


def own_address() -> str:
    """Return an address of this machine for the room. Phones seldom know its name."""
    import psutil

    states = psutil.net_if_stats()
    for name, addresses in psutil.net_if_addrs().items():
        if name in states and states[name].isup and not name.startswith(_INNER_INTERFACES):
            for each in addresses:
                address = ip_address(each.address) if each.family == socket.AF_INET else None
                if address and not (address.is_loopback or address.is_link_local):
                    return str(address)
    return socket.gethostname()


def checked_url(url: str) -> str:
    """Return it with a slash at its end."""
    try:
        parts = urlsplit(url)
        is_whole = parts.scheme in ("http", "https") and parts.hostname and parts.port != 0
    except ValueError:
        is_whole = False
    if not (is_whole and url.isascii() and url.isprintable()) or set(url) & set("?#@ "):
        raise InputError(f"--web-url takes an address such as https://lab.example/, not {url!r}")
    return f"{url.rstrip('/')}/"


def site_of(url: str) -> tuple[str | None, int | None] | None:
    """Return the host and the port, unless that is the usual one. None is for no address."""
    try:
        parts = urlsplit(url)
        return parts.hostname, None if parts.port in (80, 443) else parts.port
    except ValueError:
        return None

"""An authorized_keys file, in which every option is honoured as OpenSSH does, or refused.

AsyncSSH alone skips broken lines, and ignores options that it does not know or that have capitals.
"""

import math
import re
from datetime import UTC, datetime
from ipaddress import ip_network
from time import time
from typing import Any, NamedTuple

import asyncssh

from sim.errors import InputError

# These grant or forbid only what no guest can do anyway.
_WITHOUT_EFFECT = re.compile(
    r"(no-)?((agent|port|x11)-forwarding|user-rc)|(environment|permitopen|permitlisten|tunnel)="
)
_PASSED_ON = ("from=", "principals=", "cert-authority", "no-touch-required")
_OPTION = re.compile(r'(?P<name>[\w-]+=?)(?P<value>(?<==)"(?:\\"|[^"])*")?(?P<separator>[,\s]\s*)')
_TIME_FORMS = {8: "%Y%m%d", 12: "%Y%m%d%H%M", 14: "%Y%m%d%H%M%S"}


class _Option(NamedTuple):
    # In small letters, and with its "=" if it has one.
    name: str
    # With its quotes, or empty.
    value: str


class _Line(NamedTuple):
    keys: asyncssh.SSHAuthorizedKeys
    expiry: float


class AuthorizedKeys(asyncssh.SSHAuthorizedKeys):
    def __init__(self) -> None:
        super().__init__()
        self.lines: list[_Line] = []

    def validate(self, *arguments: Any, **named: Any) -> Any:
        """Return the options of the first valid line that admits the key, or None."""
        for line in self.lines:
            # A key can expire while the server runs.
            if time() > line.expiry:
                continue
            options = line.keys.validate(*arguments, **named)
            if options is not None:
                return options
        return None


def _expiry(value: str) -> float:
    digits = re.sub(r"(?i)(z|utc)$", "", value)
    is_utc = digits != value
    try:
        moment = datetime.strptime(digits, _TIME_FORMS[len(digits)])
        if is_utc:
            moment = moment.replace(tzinfo=UTC)
        return moment.timestamp()
    except (KeyError, ValueError, OverflowError):
        raise InputError("expiry-time must be YYYYMMDD[HHMM[SS]][Z]") from None


def _check_addresses(patterns: str) -> None:
    """OpenSSH admits nobody on a line with a bad mask. AsyncSSH would only skip that pattern."""
    for pattern in patterns.split(","):
        if "/" not in pattern:
            continue
        network = pattern.removeprefix("!")
        try:
            ip_network(network)
            # Python also takes a mask that is written as an address.
            int(network.partition("/")[2])
        except ValueError:
            raise InputError(
                f"from has {network}, which is not the first address of a network and its "
                "length in bits, as 10.0.0.0/8 is"
            ) from None


def _check_principals(names: str) -> None:
    """OpenSSH compares them exactly, and AsyncSSH as patterns."""
    if re.search(r"[*?]|(^|,)!", names):
        raise InputError("principals takes exact names, without *, ? or !")


def _is_key(text: str) -> bool:
    try:
        asyncssh.import_public_key(text.encode())
    except ValueError:
        return False
    return True


def _split_options(line: str) -> tuple[list[_Option], str]:
    """Return the options at the start of a line, and the rest of the line."""
    options = []
    has_more = not _is_key(line)
    while has_more:
        found = _OPTION.match(line)
        if found is None:
            break
        options.append(_Option(found["name"].lower(), found["value"] or ""))
        line = line[found.end() :]
        has_more = found["separator"] == ","
    return options, line


def _parse_line(line: str) -> _Line:
    options, rest = _split_options(line)
    if not _is_key(rest):
        raise InputError("it is no public key in OpenSSH's form")

    passed_on = []
    expiry = math.inf
    has_terminal = True
    for name, value in options:
        if name.endswith("=") and not value:
            raise InputError(f"{name} needs a value in quotes")
        unquoted = value[1:-1]
        if name == "from=":
            _check_addresses(unquoted)
        elif name == "principals=":
            _check_principals(unquoted)

        if name in _PASSED_ON:
            passed_on.append(name + value)
        elif name == "expiry-time=":
            expiry = min(expiry, _expiry(unquoted))
        elif name in ("pty", "no-pty", "restrict"):
            has_terminal = name == "pty"
        elif not _WITHOUT_EFFECT.fullmatch(name):
            raise InputError(f"the option {name.rstrip('=')} cannot be honoured here")
    has_principals = any(option.name == "principals=" for option in options)
    if has_principals and "cert-authority" not in passed_on:
        raise InputError("principals needs cert-authority")
    if not has_terminal:
        passed_on.append("no-pty")

    # The comment is left out: AsyncSSH takes only ASCII.
    type_and_key = " ".join(rest.split()[:2])
    keys = asyncssh.import_authorized_keys(f"{','.join(passed_on)} {type_and_key}")
    return _Line(keys, expiry)


def parse_authorized_keys(text: str, name: str) -> AuthorizedKeys:
    keys = AuthorizedKeys()
    for number, raw_line in enumerate(text.splitlines(), start=1):
        line = raw_line.strip()
        if not line or line.startswith("#"):
            continue
        try:
            keys.lines.append(_parse_line(line))
        except ValueError as error:
            raise InputError(f"{name}, line {number}: {error}") from None
    if not keys.lines:
        raise InputError(f"{name} holds no public key in OpenSSH's authorized_keys form")
    return keys

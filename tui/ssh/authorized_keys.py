"""An authorized_keys file, in which every option is honoured as OpenSSH does, or refused.

AsyncSSH alone skips broken lines, and ignores options that it does not know or that have capitals.
"""

import math
import re
from datetime import UTC, datetime
from time import time
from typing import Any

import asyncssh

# These grant or forbid only what no guest can do anyway.
_WITHOUT_EFFECT = re.compile(
    r"(no-)?((agent|port|x11)-forwarding|user-rc)|(environment|permitopen|permitlisten|tunnel)="
)
_PASSED_ON = ("from=", "principals=", "cert-authority", "no-touch-required")
_OPTION = re.compile(r'([\w-]+=?)((?<==)"(?:\\"|[^"])*")?([,\s]\s*)')
_TIME_FORMS = {8: "%Y%m%d", 12: "%Y%m%d%H%M", 14: "%Y%m%d%H%M%S"}


class AuthorizedKeys(asyncssh.SSHAuthorizedKeys):
    def __init__(self) -> None:
        super().__init__()
        self.lines: list[tuple[asyncssh.SSHAuthorizedKeys, float]] = []

    def validate(self, *arguments: Any, **named: Any) -> Any:
        """A key can expire while the server runs."""
        valid = (line for line, expiry in self.lines if time() <= expiry)
        found = (line.validate(*arguments, **named) for line in valid)
        return next((options for options in found if options is not None), None)


def _expiry(value: str) -> float:
    digits = re.sub(r"(?i)(z|utc)$", "", value)
    try:
        moment = datetime.strptime(digits, _TIME_FORMS[len(digits)])
        return (moment if digits == value else moment.replace(tzinfo=UTC)).timestamp()
    except (KeyError, ValueError, OverflowError):
        raise ValueError("expiry-time must be YYYYMMDD[HHMM[SS]][Z]") from None


def _is_key(text: str) -> bool:
    try:
        asyncssh.import_public_key(text.encode())
    except ValueError:
        return False
    return True


def _parse_line(line: str) -> tuple[asyncssh.SSHAuthorizedKeys, float]:
    options = []
    has_more = not _is_key(line)
    while has_more and (found := _OPTION.match(line)):
        options.append((found[1].lower(), found[2] or ""))
        line = line[found.end() :]
        has_more = found[3] == ","
    if not _is_key(line):
        raise ValueError("it is no public key in OpenSSH's form")
    kept = []
    expiry = math.inf
    has_terminal = True
    for name, value in options:
        if name.endswith("=") and not value:
            raise ValueError(f"{name} needs a value in quotes")
        if name in _PASSED_ON:
            kept.append(name + value)
        elif name == "expiry-time=":
            expiry = min(expiry, _expiry(value[1:-1]))
        elif name in ("pty", "no-pty", "restrict"):
            has_terminal = name == "pty"
        elif not _WITHOUT_EFFECT.fullmatch(name):
            raise ValueError(f"the option {name.rstrip('=')} cannot be honoured here")
    if any(o.startswith("principals=") for o in kept) and "cert-authority" not in kept:
        raise ValueError("principals needs cert-authority")
    kept += ["no-pty"] * (not has_terminal)
    # The comment is left out: AsyncSSH takes only ASCII.
    key = " ".join(line.split()[:2])
    return asyncssh.import_authorized_keys(f"{','.join(kept)} {key}"), expiry


def parse_authorized_keys(text: str, name: str) -> AuthorizedKeys:
    keys = AuthorizedKeys()
    for number, line in enumerate(map(str.strip, text.splitlines()), 1):
        try:
            if line and not line.startswith("#"):
                keys.lines.append(_parse_line(line))
        except ValueError as error:
            raise ValueError(f"{name}, line {number}: {error}") from None
    if not keys.lines:
        raise ValueError(f"{name} holds no public key in OpenSSH's authorized_keys form")
    return keys

"""The host's key, and what guests must show."""

import hmac
import os
from dataclasses import dataclass, field
from pathlib import Path

import asyncssh
from asyncssh.saslprep import saslprep

from sim.errors import InputError
from sim.files import BYTE_ORDER_MARK, decode_text, replacing

MAX_FILE_BYTES = 1_000_000


@dataclass(frozen=True)
class Credentials:
    host_key: asyncssh.SSHKey
    password: str | None = field(default=None, repr=False)
    authorized_keys: asyncssh.SSHAuthorizedKeys | None = None

    def is_password(self, typed: str) -> bool:
        try:
            prepared = saslprep(typed).encode()
        except ValueError:
            return False
        return bool(self.password and hmac.compare_digest(prepared, self.password.encode()))

    @property
    def audience(self) -> str:
        """How guests get in, in words."""
        ways = []
        if self.password:
            ways.append("the password")
        if self.authorized_keys:
            ways.append("a listed key")
        if not ways:
            return "without a password"
        return f"with {' or '.join(ways)}"


def host_key(state_dir: Path) -> asyncssh.SSHKey:
    """Return the key in this directory, which is made on first use."""
    path = state_dir / "host_key"
    if not path.exists():
        previous_mask = os.umask(0o077)
        try:
            state_dir.mkdir(parents=True, exist_ok=True)
            with replacing(path) as file:
                key = asyncssh.generate_private_key("ssh-ed25519")
                file.write(key.export_private_key())
        finally:
            os.umask(previous_mask)
    if path.stat().st_mode & 0o077:
        raise InputError(f"others can read the host key; run: chmod 600 {path}")
    try:
        return asyncssh.read_private_key(path)
    except ValueError:
        raise InputError(f"{path} is no private key; move it away, and a new one is made") from None


def read_text(path: Path) -> str:
    with path.open("rb") as file:
        data = file.read(MAX_FILE_BYTES + 1)
    if len(data) > MAX_FILE_BYTES:
        raise InputError(f"{path} is larger than {MAX_FILE_BYTES:,} bytes")
    text, _ = decode_text(data, str(path))
    return text.removeprefix(BYTE_ORDER_MARK)


def read_password(path: Path) -> str:
    lines = [line for line in read_text(path).splitlines() if line.strip()]
    if len(lines) != 1:
        raise InputError(f"{path} must hold the password, on one line, and nothing else")
    return lines[0].strip()


def checked_password(password: str) -> str:
    """Return the password in the normal form that SSH gives to what guests type."""
    try:
        prepared = saslprep(password)
    except ValueError:
        raise InputError("the password holds a character that SSH does not allow") from None
    if not prepared:
        raise InputError("the password is empty")
    return prepared

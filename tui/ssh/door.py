"""Listening, logging in, and keeping count. Whatever AsyncSSH is not told to allow, it refuses."""

import asyncio
import socket
from contextlib import suppress

import asyncssh

from tui.demo.forker import HOLD, Forker
from tui.demo.listening import PasswordTries, addresses_of, listening_on
from tui.demo.room import Room
from tui.ssh.credentials import Credentials
from tui.ssh.session import GuestSession

MAX_NAME_LENGTH = 40
CLOSING_SECONDS = 1


class SshDoor:
    def __init__(self, room: Room, host: str, port: int, credentials: Credentials) -> None:
        self.room = room
        self._host = host
        self._port = port
        self.credentials = credentials
        self.connections: set[Connection] = set()
        self.max_connections = room.limits.guests + room.limits.waiting_connections

    async def open(self) -> None:
        with listening_on(self._host, self._port):
            self._listener = await asyncssh.create_server(
                lambda: Connection(self),
                self._host,
                self._port,
                server_host_keys=[self.credentials.host_key],
                authorized_client_keys=self.credentials.authorized_keys,
                encoding=None,
                line_editor=False,
                agent_forwarding=False,
                x11_forwarding=False,
                gss_host=None,
                config=None,
                backlog=self.max_connections,
                # Its own cap turns some away as soon as ten are typing their password.
                max_startups=None,
                # An agent may offer many keys. We count the passwords.
                max_auth_tries=None,
                keepalive_interval=self.room.limits.keepalive_seconds,
                keepalive_count_max=3,
            )

    @property
    def port(self) -> int:
        return self._listener.get_port()

    def invitation(self) -> tuple[str, list[str]]:
        """Return the line for the slide, with who can use it and the host key's fingerprint."""
        addresses = addresses_of(self._listener.sockets)
        name = self._host
        audience = self.credentials.audience
        if all(address.is_loopback for address in addresses):
            reach = f"Only users of this machine can join, {audience}. --host opens it to others."
        elif any(address.is_unspecified for address in addresses):
            name = socket.gethostname()
            reach = f"ANYONE who can reach this machine, on any network, can join, {audience}."
        else:
            reach = f"ANYONE who can reach {name} can join, {audience}."
        fingerprint = self.credentials.host_key.get_fingerprint()
        return f"ssh -p {self.port} guest@{name}", [reach, f"Host key: ED25519 {fingerprint}"]

    def waiting_connections(self) -> list["Connection"]:
        return [connection for connection in self.connections if connection.is_waiting]

    def bar(self) -> None:
        self._listener.close()
        for connection in self.waiting_connections():
            connection.abort()

    async def close(self) -> None:
        loop = asyncio.get_running_loop()
        give_up_at = loop.time() + CLOSING_SECONDS
        while self.connections and loop.time() < give_up_at:
            await asyncio.sleep(0.02)
        for connection in list(self.connections):
            connection.leave_to(self.room.forker)


class Connection(asyncssh.SSHServer):
    """One client, with at most one session."""

    def __init__(self, door: SshDoor) -> None:
        self._door = door
        self._room = door.room
        self._limits = door.room.limits
        self._session: GuestSession | None = None
        self._tries = PasswordTries(door.credentials.is_password, self._limits)

    @property
    def is_waiting(self) -> bool:
        return not (self._session and self._session.visit in self._room.guests)

    def abort(self) -> None:
        self._connection.abort()

    def leave_to(self, forker: Forker) -> None:
        """Let another process hold the connection open.

        OpenSSH drops what a slow terminal has not yet taken when the connection closes.
        """
        with suppress(OSError):
            if connected := self._connection.get_extra_info("socket"):
                forker.ask(HOLD, connected.fileno())
        self.abort()

    def connection_made(self, conn: asyncssh.SSHServerConnection) -> None:
        self._connection = conn
        self._set_deadline()
        waiting = len(self._door.waiting_connections())
        free_seats = self._limits.guests - len(self._room.guests)
        if waiting >= self._limits.waiting_connections + free_seats:
            self.abort()
        else:
            self._door.connections.add(self)

    def _set_deadline(self) -> None:
        """Limit the time for a login, for opening a session, and for lingering after one."""
        loop = asyncio.get_running_loop()
        self._deadline = loop.call_later(self._limits.login_seconds, self._meet_deadline)

    def _meet_deadline(self) -> None:
        if self.is_waiting:
            self.abort()
        else:
            self._set_deadline()

    def connection_lost(self, exc: Exception | None) -> None:
        self._deadline.cancel()
        self._door.connections.discard(self)

    def begin_auth(self, username: str) -> bool:
        return bool(self._door.credentials.password or self._door.credentials.authorized_keys)

    def password_auth_supported(self) -> bool:
        return bool(self._door.credentials.password)

    def kbdint_auth_supported(self) -> bool:
        return False

    async def validate_password(self, username: str, password: str) -> bool:
        if self._tries.left <= 0:
            self.abort()
            return False
        return await self._tries.admit(password)

    def session_requested(self) -> GuestSession | bool:
        if self._session:
            return False
        name = self._connection.get_extra_info("username")[:MAX_NAME_LENGTH]
        address, port, *_ = self._connection.get_extra_info("peername")
        self._session = GuestSession(self._room, f"{name!a} from {address}:{port}")
        return self._session

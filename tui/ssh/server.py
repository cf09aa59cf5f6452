"""Listening, logging in, and keeping count. Whatever AsyncSSH is not told to allow, it refuses."""

import asyncio
import hmac
import os
import resource
import socket
from contextlib import suppress
from dataclasses import dataclass, field
from ipaddress import ip_address

import asyncssh

from sim.errors import InputError
from tui.ssh.credentials import Credentials
from tui.ssh.forker import HOLD, Forker
from tui.ssh.room import OVER, Room
from tui.ssh.session import GuestSession

MAX_NAME_LENGTH = 40
WRONG_PASSWORD_SECONDS = 1
CLOSING_SECONDS = 1
# A connection, a terminal and a line.
DESCRIPTORS_A_GUEST = 3
SPARE_DESCRIPTORS = 32


@dataclass(eq=False, kw_only=True)
class DemoServer(Room):
    credentials: Credentials
    connections: set["Connection"] = field(default_factory=set)

    async def start(self, host: str, port: int) -> None:
        if not host.strip():
            raise InputError("--host needs an address; 0.0.0.0 means every interface")
        self._reserve_descriptors()
        try:
            self._listener = await asyncssh.create_server(
                lambda: Connection(self),
                host,
                port,
                server_host_keys=[self.credentials.host_key],
                authorized_client_keys=self.credentials.authorized_keys,
                encoding=None,
                line_editor=False,
                agent_forwarding=False,
                x11_forwarding=False,
                gss_host=None,
                config=None,
                backlog=self.limits.guests + self.limits.waiting_connections,
                keepalive_interval=self.limits.keepalive_seconds,
                keepalive_count_max=3,
            )
        except (socket.gaierror, UnicodeError):
            raise InputError(f"cannot listen on {host}: no such address") from None
        except OSError as error:
            cause = os.strerror(error.errno).lower() if error.errno else "it is not this machine's"
            raise InputError(f"cannot listen on {host}, port {port}: {cause}") from None
        self._host = host
        self.forker = Forker(self.launch.has_users_code)

    def _reserve_descriptors(self) -> None:
        spare = self.limits.waiting_connections + SPARE_DESCRIPTORS
        needed = DESCRIPTORS_A_GUEST * self.limits.guests + spare
        soft, hard = resource.getrlimit(resource.RLIMIT_NOFILE)
        try:
            if 0 <= soft < needed:
                resource.setrlimit(resource.RLIMIT_NOFILE, (needed, hard))
        except (ValueError, OSError):
            raise InputError(
                f"{self.limits.guests} guests need {needed} open files, but the limit is {hard}; "
                "lower --max-guests, or raise ulimit -n"
            ) from None

    @property
    def port(self) -> int:
        return self._listener.get_port()

    def invitation(self) -> str:
        """Return the line for the slide, who can use it, and the host key's fingerprint."""
        addresses = []
        for listening in self._listener.sockets:
            host, *_ = listening.getsockname()
            addresses.append(ip_address(host))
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
        return f"ssh -p {self.port} guest@{name}\n{reach}\nHost key: ED25519 {fingerprint}"

    def waiting_connections(self) -> list["Connection"]:
        return [connection for connection in self.connections if connection.is_waiting]

    async def stop(self) -> None:
        """End every visit, and give the guests' terminals back."""
        self._listener.close()
        for connection in self.waiting_connections():
            connection.abort()
        for session in self.guests:
            session.end(OVER)
        await asyncio.gather(*self.guests.values())
        loop = asyncio.get_running_loop()
        give_up_at = loop.time() + CLOSING_SECONDS
        while self.connections and loop.time() < give_up_at:
            await asyncio.sleep(0.02)
        for connection in list(self.connections):
            connection.leave_to(self.forker)
        self.forker.close()


class Connection(asyncssh.SSHServer):
    """One client, with at most one session."""

    def __init__(self, server: DemoServer) -> None:
        self._server = server
        self._limits = server.limits
        self._session: GuestSession | None = None
        self._attempts = 0

    @property
    def is_waiting(self) -> bool:
        return self._session not in self._server.guests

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
        waiting = len(self._server.waiting_connections())
        free_seats = self._limits.guests - len(self._server.guests)
        if waiting >= self._limits.waiting_connections + free_seats:
            self.abort()
        else:
            self._server.connections.add(self)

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
        self._server.connections.discard(self)

    def begin_auth(self, username: str) -> bool:
        return bool(self._server.credentials.password or self._server.credentials.authorized_keys)

    def password_auth_supported(self) -> bool:
        return bool(self._server.credentials.password)

    def kbdint_auth_supported(self) -> bool:
        return False

    async def validate_password(self, username: str, password: str) -> bool:
        self._attempts += 1
        expected = self._server.credentials.password
        if self._attempts > self._limits.password_attempts or not expected:
            self.abort()
            return False
        if hmac.compare_digest(password.encode(), expected.encode()):
            return True
        await asyncio.sleep(WRONG_PASSWORD_SECONDS)
        return False

    def session_requested(self) -> GuestSession | bool:
        if self._session:
            return False
        name = self._connection.get_extra_info("username")[:MAX_NAME_LENGTH]
        address, port, *_ = self._connection.get_extra_info("peername")
        self._session = GuestSession(self._server, f"{name!a} from {address}:{port}")
        return self._session

"""Listening for browsers. Without the link's secret, nothing is served but a refusal."""

import asyncio
import gzip
import hmac
import logging
from collections.abc import Callable
from importlib.resources import files
from socket import gethostname
from typing import NamedTuple

from aiohttp import web

from tui.demo.listening import addresses_of, listening_on
from tui.demo.room import Room
from tui.web.address import new_secret, own_address, site_of
from tui.web.connection import Connection, Crowd
from tui.web.guest import BrowserGuest
from tui.web.projector import Projector
from tui.web.reception import Reception

MAX_MESSAGE_BYTES = 8000
# A browser fetches the page's parts side by side.
CONNECTIONS_A_BROWSER = 4
KEEP_ALIVE_SECONDS = 2
CLOSING_SECONDS = 1
REFUSAL = "This is not the link of a demo that is running. Ask your host for it.\n"
_HEADERS = {
    "Content-Security-Policy": (
        "default-src 'none'; script-src 'self'; style-src 'self' 'unsafe-inline'; font-src 'self'; "
        "img-src data:; connect-src 'self'; form-action 'none'; frame-ancestors 'none'"
    ),
    "Referrer-Policy": "no-referrer",
    "X-Content-Type-Options": "nosniff",
    "Server": "nsga-lab",
}
# By name: the package, the file in it, and its type.
PARTS = {
    "": (__package__, "page/index.html", "text/html"),
    "page.css": (__package__, "page/page.css", "text/css"),
    "page.js": (__package__, "page/page.js", "text/javascript"),
    "screen.js": (__package__, "page/screen.js", "text/javascript"),
    "line.js": (__package__, "page/line.js", "text/javascript"),
    "emulator.js": ("textual_serve", "static/js/textual.js", "text/javascript"),
    "emulator.css": ("textual_serve", "static/css/xterm.css", "text/css"),
    "font.ttf": ("textual_serve", "static/fonts/RobotoMono-VariableFont_wght.ttf", "font/ttf"),
}


class _Part(NamedTuple):
    content_type: str
    plain: bytes
    packed: bytes


def _read_parts() -> dict[str, _Part]:
    parts = {}
    for name, (package, path, content_type) in PARTS.items():
        data = files(package).joinpath(path).read_bytes()
        parts[name] = _Part(content_type, data, gzip.compress(data))
    return parts


class _Handler(web.RequestHandler):
    def __init__(self, server: web.Server, log: Callable[[str], None]) -> None:
        super().__init__(
            server,
            loop=asyncio.get_running_loop(),
            keepalive_timeout=KEEP_ALIVE_SECONDS,
            access_log=None,  # type: ignore[arg-type]
            # What strangers send is not for the host's screen.
            logger=logging.Logger("web", logging.CRITICAL),
        )
        self._note = log

    def handle_error(
        self,
        request: web.BaseRequest,
        status: int = 500,
        exc: BaseException | None = None,
        message: str | None = None,
    ) -> web.StreamResponse:
        """The usual answer would repeat the request, and name our versions."""
        if status >= 500 and not isinstance(exc, ConnectionError):
            self._note(f"a browser's connection failed: {exc!a}")
        return _refusal(status)


class WebDoor:
    def __init__(
        self,
        room: Room,
        host: str,
        port: int,
        public_url: str | None = None,
        is_password: Callable[[str], bool] | None = None,
    ) -> None:
        """`public_url` is that of a proxy in front of it."""
        self._room = room
        self._host = host
        self._port = port
        self.public_url = public_url
        self._secret = new_secret()
        self._parts = _read_parts()
        self._reception = Reception(room, Projector(room), is_password)
        limits = room.limits
        browsers = limits.guests + (limits.followers if room.follow else 0)
        self.max_connections = limits.waiting_connections + CONNECTIONS_A_BROWSER * browsers
        self._crowd = Crowd(self.max_connections)

    async def open(self) -> None:
        self._server = web.Server(self._answer)
        with listening_on(self._host, self._port):
            self._listener = await asyncio.get_running_loop().create_server(
                lambda: Connection(
                    _Handler(self._server, self._room.log), self._room.limits, self._crowd
                ),
                self._host,
                self._port,
                backlog=self.max_connections,
            )

    def bar(self) -> None:
        self._listener.close()
        self._reception.is_open = False

    async def close(self) -> None:
        await self._reception.close(CLOSING_SECONDS)
        for connection in list(self._crowd.connections.values()):
            connection.transport.abort()
        await self._server.shutdown(CLOSING_SECONDS)

    @property
    def link(self) -> str:
        if self.public_url:
            return f"{self.public_url}{self._secret}/"
        addresses = addresses_of(self._listener.sockets)
        _, port, *_ = self._listener.sockets[0].getsockname()
        name = self._host
        if any(each.is_unspecified for each in addresses):
            name = own_address() if any(each.version == 4 for each in addresses) else gethostname()
        name = f"[{name}]" if ":" in name else name
        return f"http://{name}:{port}/{self._secret}/"

    async def _answer(self, request: web.BaseRequest) -> web.StreamResponse:
        secret, slash, name = request.path[1:].partition("/")
        connection = self._crowd.connections.get(request.transport)
        is_invited = hmac.compare_digest(
            secret.lower().encode(errors="replace"), self._secret.encode()
        )
        if not (is_invited and connection and request.method == "GET"):
            return _refusal(404)
        connection.note_secret()
        if not slash or secret != self._secret:
            # A browser keeps its ticket by the path. This is relative, to hold behind a proxy.
            location = f"{'../' * len(slash)}{self._secret}/"
            return web.Response(status=302, headers=_HEADERS | {"Location": location})
        if name == "socket":
            return await self._connect(request, connection)
        if name not in self._parts:
            return _refusal(404)
        part = self._parts[name]
        is_packed = "gzip" in request.headers.get("Accept-Encoding", "")
        headers = _HEADERS | {"Cache-Control": "private, max-age=86400" if name else "no-store"}
        if is_packed:
            headers["Content-Encoding"] = "gzip"
        body = part.packed if is_packed else part.plain
        return web.Response(body=body, content_type=part.content_type, headers=headers)

    async def _connect(
        self, request: web.BaseRequest, connection: Connection
    ) -> web.StreamResponse:
        """A page of another site can open a socket to us, but it cannot hide where it is from."""
        ours = [f"//{request.host}", *filter(None, [self.public_url])]
        origin = request.headers.get("Origin", "")
        if not (site_of(origin) and "//" in origin and site_of(origin) in map(site_of, ours)):
            return _refusal(403)
        socket = web.WebSocketResponse(
            heartbeat=2 * self._room.limits.keepalive_seconds,
            compress=False,
            max_msg_size=MAX_MESSAGE_BYTES,
            timeout=CLOSING_SECONDS,
        )
        if not socket.can_prepare(request):
            return _refusal(400)
        await socket.prepare(request)
        await BrowserGuest(self._reception, socket, connection).attend()
        return socket


def _refusal(status: int) -> web.Response:
    response = web.Response(status=status, text=REFUSAL, headers=_HEADERS)
    response.force_close()
    return response

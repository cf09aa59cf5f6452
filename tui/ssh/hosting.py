"""Running the server until it is told to stop, by itself or beside the host's own app."""

import asyncio
import signal
from collections.abc import Callable
from contextlib import suppress
from threading import Thread

from tui.playback.launch import Launch
from tui.ssh.server import DemoServer
from tui.terminal.link import Link


async def serve_until_stopped(
    server: DemoServer, host: str, port: int, ready: Callable[[], None]
) -> None:
    await server.start(host, port)
    stop = asyncio.Event()
    try:
        ready()
        for number in (signal.SIGINT, signal.SIGTERM, signal.SIGHUP):
            asyncio.get_running_loop().add_signal_handler(number, stop.set)
        await stop.wait()
    finally:
        await server.stop()


def serve_beside_app(
    server: DemoServer, host: str, port: int, ready: Callable[[], None], launch: Launch, link: Link
) -> int:
    """The server has its own thread, so that a busy host's screen holds up no guest."""
    from tui.ssh.host_app import GuestsChanged, HostApp
    from tui.terminal.session import run_app

    def publish(scene: bytes) -> None:
        server.scene = scene

    def stop() -> None:
        asyncio.run_coroutine_threadsafe(server.stop(), loop).result()

    def count_guests(count: int) -> None:
        # The app's loop is gone by the time the last guests leave.
        with suppress(RuntimeError):
            app.post_message(GuestsChanged(count))

    loop = asyncio.new_event_loop()
    loop.run_until_complete(server.start(host, port))
    ready()
    app = HostApp(launch, link, server.invitation(), publish)
    server.guests_changed = count_guests
    Thread(target=loop.run_forever, daemon=True).start()
    return run_app(app, clean_up=stop)

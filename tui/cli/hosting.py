"""Running the server until it is told to stop, by itself or beside the host's own app."""

import asyncio
import signal
from collections.abc import Callable
from contextlib import suppress
from threading import Thread

from sim.kernel.compiling import COMPILING_REMARK
from tui.demo.invitation import Invitation
from tui.demo.room import Room
from tui.playback.launch import Launch
from tui.terminal.link import Link


async def _open(room: Room, say: Callable[[str], None]) -> None:
    await room.open()
    try:
        await room.forker.ready(lambda: say(COMPILING_REMARK))
    except BaseException:
        await room.close()
        raise


async def serve_until_stopped(
    room: Room, say: Callable[[str], None], invite: Callable[[], Invitation]
) -> None:
    loop = asyncio.get_running_loop()
    stop = asyncio.Event()
    opening = asyncio.create_task(_open(room, say))

    def interrupt() -> None:
        opening.cancel()
        stop.set()

    for number in (signal.SIGINT, signal.SIGTERM, signal.SIGHUP):
        is_under_nohup = number == signal.SIGHUP and signal.getsignal(number) == signal.SIG_IGN
        if not is_under_nohup:
            loop.add_signal_handler(number, interrupt)
    try:
        await opening
    except asyncio.CancelledError:
        raise KeyboardInterrupt from None
    try:
        invite()
        await stop.wait()
    finally:
        await room.close()


def serve_beside_app(
    room: Room,
    say: Callable[[str], None],
    invite: Callable[[], Invitation],
    launch: Launch,
    link: Link,
) -> int:
    """Serve guests while the host's app runs, and return the app's exit status.

    The server has its own thread, so that a busy host's screen holds up no guest.
    """
    from tui.demo.host_app import GuestsChanged, HostApp
    from tui.terminal.session import run_app

    def publish(scene: bytes) -> None:
        room.scene = scene

    def stop() -> None:
        asyncio.run_coroutine_threadsafe(room.close(), loop).result()

    def count_guests(count: int) -> None:
        # The app's loop is gone by the time the last guests leave.
        with suppress(RuntimeError):
            app.post_message(GuestsChanged(count))

    runner = asyncio.Runner()
    runner.run(_open(room, say))
    loop = runner.get_loop()
    app = HostApp(launch, link, invite(), publish, room.box)
    room.guests_changed = count_guests
    Thread(target=loop.run_forever, daemon=True).start()
    return run_app(app, clean_up=stop)

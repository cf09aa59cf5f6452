"""The process that loads everything once, and the guests that it forks. `Forker` starts it."""

import asyncio
import fcntl
import gc
import json
import os
import pickle
import signal
import socket
import sys
import termios
import threading
from collections.abc import Callable, Iterator
from contextlib import suppress
from functools import cache, partial

from sim.comparison.presets import PRESETS
from sim.engine.warming import every_kind, warm_up
from sim.kernel.compiling import on_compiling
from sim.user_code.loading import take_over
from sim.user_code.pinning import pin_files
from tui.apps.simulator import LabApp
from tui.demo.follower_app import FollowerApp, SceneArrived
from tui.demo.forker import COMPILING, HOLD, READY, WITH_CROSSOVER
from tui.demo.line import NUMBER, QUITS, Report, Role, Welcome, news_from
from tui.demo.reporting import report_buttons, report_pictures
from tui.playback.launch import Launch
from tui.terminal.link import Link
from tui.terminal.mirror import Mirror
from tui.terminal.session import run_app
from tui.terminal.streams import divert_prints

NICENESS = 5
HOLDING_SECONDS = 60


async def _rehearse() -> None:
    """Import what is imported late, and fill the caches that all guests will share."""
    app = LabApp(Launch(PRESETS["default"].lineup(seed=0), time=10_000))
    async with app.run_test(size=(120, 36)) as pilot:
        while app.frame is None or app.frame.progress:
            await pilot.pause(0.02)


def _visit(terminal: int, descriptor: int) -> None:
    line = socket.socket(fileno=descriptor)
    line.sendall(NUMBER.pack(os.getpid()))
    _take_terminal(terminal)
    divert_prints()
    pin_files()
    news = news_from(line.makefile("rb"))
    welcome = next(news)
    os.environ["TERM"] = welcome.term
    if welcome.users_code:
        take_over(welcome.users_code)

    def report(what: Report) -> None:
        line.sendall(f"{json.dumps(what)}\n".encode())

    app = _app_for(welcome, report)

    def leave() -> None:
        if not app.return_code:
            report(QUITS)

    threading.Thread(target=_listen, args=(app, news), daemon=True).start()
    if welcome.role is Role.BROWSER:
        app.call_later(report_buttons, app, report)
    if welcome.role is not Role.PROJECTOR:
        app.call_later(app.run_worker, partial(_give_way_to_newcomers, app))
    run_app(app, clean_up=leave)


def _take_terminal(terminal: int) -> None:
    os.setsid()
    for standard in (0, 1):
        os.dup2(terminal, standard)
    os.close(terminal)
    # As its controlling terminal, the pseudo-terminal brings resizes and the hang-up.
    fcntl.ioctl(0, termios.TIOCSCTTY, 0)


def _app_for(welcome: Welcome, report: Callable[[Report], None]) -> LabApp:
    is_projector = welcome.role is Role.PROJECTOR
    link = Link(not is_projector, welcome.ascii_only, is_guests=True, theme=welcome.theme)
    if not welcome.follows:
        return LabApp(welcome.launch, link)
    app = FollowerApp(welcome.launch, link, report, explores=welcome.role is Role.BROWSER)
    if is_projector:
        link.mirror = Mirror(*os.get_terminal_size(0))
        app.call_later(report_pictures, app, link.mirror, report)
    return app


def _listen(app: LabApp, news: Iterator[float | bytes]) -> None:
    """Pass the server's news on to the app, and end the process when the server has gone."""
    try:
        for item in news:
            if isinstance(item, bytes):
                app.post_message(SceneArrived(pickle.loads(item)))
            else:
                app.playback.backend.keep_to(item)
    finally:
        os._exit(1)


async def _give_way_to_newcomers(app: LabApp) -> None:
    while app.frame is None:
        await asyncio.sleep(0.1)
    app.call_after_refresh(os.nice, NICENESS)


def _hold(descriptor: int) -> None:
    """Keep a connection open until its client has shown all that it was sent."""
    signal.alarm(HOLDING_SECONDS)
    os.set_blocking(descriptor, True)
    while os.read(descriptor, 65536):
        pass


def _fork(control: socket.socket, task: Callable[..., None], descriptors: list[int]) -> None:
    # Where that fails, the server sees the descriptors close.
    with suppress(OSError):
        if os.fork() == 0:
            try:
                control.close()
                signal.signal(signal.SIGCHLD, signal.SIG_DFL)
                task(*descriptors)
            finally:
                os._exit(0)
    for descriptor in descriptors:
        os.close(descriptor)


def main() -> None:
    control = socket.socket(fileno=int(sys.argv[1]))
    announce_once = cache(lambda: control.sendall(COMPILING))
    with on_compiling(announce_once):
        warm_up(every_kind(with_crossover=WITH_CROSSOVER in sys.argv))
    asyncio.run(_rehearse())
    # A fork must not catch another thread with a lock in its hand.
    for thread in set(threading.enumerate()) - {threading.current_thread()}:
        thread.join()
    # Else each guest's collector would touch, and so copy, all shared pages.
    gc.freeze()
    signal.signal(signal.SIGCHLD, signal.SIG_IGN)
    control.sendall(READY)
    while True:
        request, descriptors, _, _ = socket.recv_fds(control, bufsize=1, maxfds=2)
        if not request:
            return
        task = _hold if request == HOLD else _visit
        _fork(control, task, descriptors)


if __name__ == "__main__":
    main()

"""Real Chromium, and a demo on loopback for it to join."""

import io
import re
import shutil
import socket
import time
import zlib
from contextlib import contextmanager, suppress
from threading import Thread
from urllib.parse import urlsplit

import pyte
from PIL import Image

from tests.helpers.terminal import COMMAND, UNKNOWN_TO_PYTE, Terminal
from tests.helpers.waiting import BUSY_SECONDS, Deadline

LAPTOP = {"viewport": {"width": 1280, "height": 720}}
PHONE = {
    "viewport": {"width": 390, "height": 664},
    "device_scale_factor": 3,
    "is_mobile": True,
    "has_touch": True,
}
_QUIET = ["--disable-gpu", "--disable-quic", "--disable-background-networking"]


@contextmanager
def chromium():
    from playwright.sync_api import sync_playwright

    path = shutil.which("chromium") or shutil.which("google-chrome")
    assert path, "these tests need chromium on the PATH"
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=path, args=_QUIET)


@contextmanager
def hosting(folder, *arguments, size=(120, 36), env=None):
    """The terminal of a host who is followed, with its `link` and its SSH `port`."""
    command = [*COMMAND, "serve", "--follow", "--web", "--port", "0", "--web-port", "0"]
    with Terminal([*command, "--state-dir", folder, *arguments], size, env) as host:
        host.wait_for("Press j for more", timeout=180)
        host.link = re.search(rb"https?://\S+", host.output)[0].decode()
        host.port = int(re.search(rb"ssh -p (\d+)", host.output)[1])
        yield host


class Tab:
    """The page draws on a canvas. So its text is read from what it is sent."""

    def __init__(self, browser, link, device=LAPTOP, host=None):
        self.page = browser.new_context(**device).new_page()
        self.page.set_default_timeout(1000 * BUSY_SECONDS)
        self._host = host
        self.screen = pyte.Screen(300, 100)
        self._stream = pyte.ByteStream(self.screen)
        self.errors = []
        self.requests = []
        self.page.on("pageerror", lambda error: self.errors.append(error))
        self.page.on("console", lambda said: said.type == "error" and self.errors.append(said.text))
        self.page.on("request", lambda request: self.requests.append(request.url))
        self.page.on("websocket", lambda socket: socket.on("framereceived", self._take))
        self.page.goto(link)

    def __enter__(self):
        return self

    def __exit__(self, *_):
        self.page.context.close()

    def _take(self, frame):
        if isinstance(frame, bytes):
            data = zlib.decompress(frame[1:]) if frame[:1] == b"2" else frame[1:]
            self._stream.feed(UNKNOWN_TO_PYTE.sub(b"", data))
        elif frame.startswith(('["own"', '["shared"')):
            self.screen.reset()

    @property
    def text(self):
        picture = "\n".join(line.rstrip() for line in self.screen.display).rstrip()
        return f"{picture}\n{self.page.inner_text('body')}"

    def pause(self, seconds):
        """A host whose output nobody reads would stand still."""
        end = time.monotonic() + seconds
        while time.monotonic() < end:
            self.page.wait_for_timeout(30)
            while self._host and self._host.read():
                pass

    def wait_for(self, wanted):
        holds = wanted if callable(wanted) else lambda text: wanted in text
        deadline = Deadline()
        while not holds(self.text):
            deadline.check(wanted, f"{self.text}\n{self.errors}")
            self.pause(0.05)

    @property
    def size(self):
        """The picture's columns and rows."""
        lines = [line.rstrip() for line in self.screen.display]
        return max(map(len, lines)), max(y for y, line in enumerate(lines, start=1) if line)

    @property
    def box(self):
        return self.page.locator("#glass").bounding_box()

    def place_of(self, text):
        """Return the pixel in the middle of its first letter."""
        self.wait_for(text)
        # The page is a little behind what it has been sent.
        self.page.wait_for_selector("#dialog", state="hidden")
        self.pause(0.3)
        y, line = next((y, line) for y, line in enumerate(self.screen.display) if text in line)
        columns, rows = self.size
        box = self.box
        x = box["x"] + (line.index(text) + 0.5) / columns * box["width"]
        return x, box["y"] + (y + 0.5) / rows * box["height"]

    def screenshot(self):
        return Image.open(io.BytesIO(self.page.screenshot(scale="css"))).convert("RGB")


class Relay:
    """It passes connections on to a link's port, until they are cut or go silent."""

    def __init__(self, link):
        self._port = urlsplit(link).port
        self._listener = socket.create_server(("127.0.0.1", 0))
        self.link = link.replace(f":{self._port}/", f":{self._listener.getsockname()[1]}/")
        self._sockets = []
        self._silenced = set()
        Thread(target=self._accept, daemon=True).start()

    def __enter__(self):
        return self

    def __exit__(self, *_):
        self._sockets.append(self._listener)
        self.cut()

    def _accept(self):
        with suppress(OSError):
            while True:
                near, _ = self._listener.accept()
                far = socket.create_connection(("127.0.0.1", self._port))
                self._sockets += [near, far]
                for ends in ((near, far), (far, near)):
                    Thread(target=self._pass_on, args=ends, daemon=True).start()

    def _pass_on(self, source, sink):
        with suppress(OSError):
            while (data := source.recv(65536)) and source not in self._silenced:
                sink.sendall(data)
            if source not in self._silenced:
                sink.shutdown(socket.SHUT_WR)

    def silence(self):
        self._silenced.update(self._sockets)

    def cut(self):
        while self._sockets:
            with suppress(OSError), self._sockets.pop() as each:
                each.shutdown(socket.SHUT_RDWR)

"""Opening the right feed for a run: in this process, or in the worker that has its code."""

import itertools
from concurrent.futures import Future
from time import monotonic
from typing import Any
from weakref import WeakSet

from sim.engine.records.feed import Feed, Selections
from sim.engine.records.kernel_feed import KernelFeed
from sim.engine.records.python_feed import PythonFeed
from sim.settings import Settings
from sim.user_code import serving
from sim.user_code.code import Code
from sim.user_code.worker import POLL_SECONDS, Watch

_numbers = itertools.count()
_remote_feeds: WeakSet["RemoteFeed"] = WeakSet()
# In a worker: the feeds that its parent has opened, by their numbers.
_served: dict[int, Feed] = {}


def codes_of(settings: Settings) -> list[Code]:
    """The users' code that a worker needs for this run, the problem's first.

    None if the run stays in this process, as it does with any object that was handed over.
    """
    are_names = isinstance(settings.problem, str) and isinstance(settings.variant, str)
    codes = settings.landscape.code, settings.kind.own and settings.kind.own.code
    return [code for code in codes if code] if are_names and not serving.is_worker() else []


def open_feed(settings: Settings, watch: Watch | None, twin: "AnyFeed | None") -> "AnyFeed":
    """A twin has the same problem, seed and N. The first population is not evaluated again."""
    if codes_of(settings):
        return RemoteFeed(settings, watch, twin if isinstance(twin, RemoteFeed) else None)
    kind: Any = KernelFeed if settings.loop else PythonFeed
    if settings.landscape.is_script:
        from sim.engine.records.script_feed import ScriptFeed as kind
    started = monotonic()
    feed: Feed = kind(settings, watch, twin if isinstance(twin, Feed) else None)
    feed.seconds = (
        twin.seconds / twin.evaluations * feed.evaluations if twin else monotonic() - started
    )
    return feed


class RemoteFeed:
    def __init__(self, settings: Settings, watch: Watch | None, twin: "RemoteFeed | None") -> None:
        home, *others = codes_of(settings)
        self.watch = watch
        self.number = next(_numbers)
        self._worker = home.worker(watch)
        for code in others:
            code.load_into(self._worker, watch)
        _remote_feeds.add(self)
        request = self.number, settings, twin and twin.number, {f.number for f in _remote_feeds}
        self.first, self.evaluations, self.seconds = self._worker.call(_open, *request, watch=watch)
        self._reply: Future[tuple[Selections | None, int, float]] | None = None

    def more(self, most: int) -> Selections | None:
        """It waits for a moment only. The next call takes up the same request."""
        self._reply = self._reply or self._worker.ask(_more, self.number, most)
        if self.watch:
            self.watch(self.evaluations)
        try:
            selections, self.evaluations, self.seconds = self._reply.result(POLL_SECONDS)
        except TimeoutError:
            return None
        # It goes on with the rest while these are replayed.
        rest = most - len(selections.counts) if selections else 0
        self._reply = self._worker.ask(_more, self.number, rest) if rest > 0 else None
        return selections


AnyFeed = Feed | RemoteFeed


def _open(
    number: int, settings: Settings, twin: int | None, wanted: set[int]
) -> tuple[Selections, int, float]:
    from sim.engine.warming import warm_up_aloud

    for forgotten in _served.keys() - wanted:
        del _served[forgotten]
    warm_up_aloud([settings])
    feed = open_feed(settings, serving.note_progress, _served.get(-1 if twin is None else twin))
    assert isinstance(feed, Feed)
    _served[number] = feed
    feed.watch = None
    return feed.first, feed.evaluations, feed.seconds


def _more(number: int, most: int) -> tuple[Selections | None, int, float]:
    return _served[number].more(most), _served[number].evaluations, _served[number].seconds

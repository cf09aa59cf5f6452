"""The selections that a feed has made, kept in a temporary file."""

import pickle
import weakref
from bisect import bisect
from tempfile import SpooledTemporaryFile

from sim.engine.records.feed import Selections
from sim.engine.records.feeds import AnyFeed, open_feed
from sim.settings import Settings
from sim.user_code import CodeError
from sim.user_code.worker import Watch

BYTES_IN_MEMORY = 4_000_000
# A lane of the app stops at the first. Any other run forgets its past at the second.
MOST_BYTES = 2_000_000_000
BYTES_BEFORE_FORGETTING = 64_000_000


class Record:
    """Selections are numbered from 0. Noise, state and chance in a user's code cannot change it."""

    def __init__(
        self,
        settings: Settings,
        watch: Watch | None = None,
        limit: int | None = None,
        twin: "Record | None" = None,
    ) -> None:
        """Without a limit it forgets. A forgotten selection is made again, from the start."""
        self.settings = settings
        self._limit = limit
        self._end = ""
        # The selections that are sure to be needed. The feed may work ahead up to there.
        self.wanted = 0
        self._file = SpooledTemporaryFile(BYTES_IN_MEMORY)  # noqa: SIM115
        weakref.finalize(self, self._file.close)
        self._start(watch, twin)

    def _start(self, watch: Watch | None, twin: "Record | None") -> None:
        self.feed: AnyFeed = open_feed(self.settings, watch, twin.feed if twin else None)
        self.first = self.feed.first
        self.count = 0
        self._latest: tuple[int, Selections] | None = None
        self._forget()

    def _forget(self) -> None:
        # The first selection of each stretch that came at once, and its place in the file.
        self._starts = list[int]()
        self._places = [0]
        self._file.truncate(0)

    def extend(self, until: int) -> None:
        """Work for a moment on the selections before this one."""
        if self._end:
            raise CodeError(self._end)
        if self._places[-1] > (self._limit or BYTES_BEFORE_FORGETTING):
            if self._limit:
                raise CodeError(
                    f"the record of {self.settings.title} has reached its limit of "
                    f"{self._limit // 10**6:,} MB; nsga-lab run has no such limit"
                )
            self._forget()
        if selections := self.feed.more(max(until, self.wanted) - self.count):
            self._file.seek(self._places[-1])
            try:
                self._file.write(pickle.dumps(selections))
                self._file.flush()
            except OSError as error:
                self._end = f"the record cannot be written: {error.strerror}"
                raise CodeError(self._end) from None
            self._starts.append(self.count)
            self._places.append(self._file.tell())
            self._latest = self.count, selections
            self.count += len(selections.counts)

    def read(self, first: int, end: int) -> Selections:
        """At least one of these, from the first on. It waits for the feed if it has to."""
        if first < min(self._starts[:1], default=self.count):
            self._start(self.feed.watch, None)
        while self.count <= first:
            self.extend(end)
        index = bisect(self._starts, first) - 1
        if self._latest is None or self._latest[0] != self._starts[index]:
            self._file.seek(self._places[index])
            stored = self._file.read(self._places[index + 1] - self._places[index])
            self._latest = self._starts[index], pickle.loads(stored)
        start, selections = self._latest
        return selections.part(first - start, end - start)

"""The selections that a selector has made, kept in a temporary file."""

import pickle
import weakref
from bisect import bisect
from collections.abc import Callable
from tempfile import SpooledTemporaryFile
from typing import NamedTuple

from sim.engine.base import ScriptEnd
from sim.engine.selectors.base import Selections, Selector
from sim.spec import RunSpec
from sim.user_code.errors import CodeError

BYTES_IN_MEMORY = 4_000_000
# A record without a limit forgets its past when it has grown to this.
BYTES_BEFORE_FORGETTING = 64_000_000


class _Batch(NamedTuple):
    """Selections that came at once, with the number of the first."""

    start: int
    selections: Selections


class Record:
    """Selections are numbered from 0. No noise or state in a user's code can change them."""

    def __init__(
        self,
        spec: RunSpec,
        selector: Selector,
        reopen: Callable[[], Selector],
        max_bytes: int | None,
    ) -> None:
        """Begin an empty record.

        With `max_bytes` it keeps all, up to that limit. Without, it forgets its past now and then,
        and calls `reopen` to start anew if that past is needed after all.
        """
        self.spec = spec
        # The selections that are sure to be needed. The selector may work ahead up to there.
        self.needed = 0
        self.script_end: ScriptEnd | None = None
        self._reopen = reopen
        self._max_bytes = max_bytes
        self._final_error = ""
        self._file = SpooledTemporaryFile(BYTES_IN_MEMORY)  # noqa: SIM115
        weakref.finalize(self, self._file.close)
        self._start(selector)

    def _start(self, selector: Selector) -> None:
        self.selector = selector
        self.count = 0
        self._extra_evaluations = selector.first.extra_evaluations
        if selector.first.ends_script:
            self._note_script_end()
        self._latest: _Batch | None = None
        self._forget()

    def _forget(self) -> None:
        # Where each batch starts, among the selections and in the file.
        self._starts: list[int] = []
        self._offsets = [0]
        self._file.truncate(0)

    def extend(self, until: int) -> None:
        """Work for a moment on the selections before this one."""
        if self._final_error:
            raise CodeError(self._final_error)
        if self._max_bytes and self._offsets[-1] > self._max_bytes:
            raise CodeError(
                f"the record of {self.spec.variant.title} has reached its limit of "
                f"{self._max_bytes // 10**6:,} MB; nsga-lab run has no such limit"
            )
        if not self._max_bytes and self._offsets[-1] > BYTES_BEFORE_FORGETTING:
            self._forget()
        selections = self.selector.more(max(until, self.needed) - self.count)
        if selections:
            self._append(selections)

    def _append(self, selections: Selections) -> None:
        self._file.seek(self._offsets[-1])
        try:
            self._file.write(pickle.dumps(selections))
            self._file.flush()
        except OSError as error:
            self._final_error = f"the record cannot be written: {error.strerror}"
            raise CodeError(self._final_error) from None
        self._starts.append(self.count)
        self._offsets.append(self._file.tell())
        self._latest = _Batch(self.count, selections)
        self.count += selections.size
        self._extra_evaluations += int(selections.extra_evaluations.sum())
        # A selector hands its selections over as soon as it gets there.
        if selections.ends_script[-1]:
            self._note_script_end()

    def _note_script_end(self) -> None:
        time = self.count * self.spec.offspring
        self.script_end = ScriptEnd(time, self.spec.population + time + self._extra_evaluations)
        self.needed = 0

    def read(self, first: int, end: int) -> Selections:
        """Return at least one of these selections, from the first on. Wait for it if need be."""
        oldest_kept = self._starts[0] if self._starts else self.count
        if first < oldest_kept:
            self._start(self._reopen())
        while self.count <= first:
            self.extend(end)
        index = bisect(self._starts, first) - 1
        start = self._starts[index]
        if self._latest is None or self._latest.start != start:
            self._file.seek(self._offsets[index])
            stored = self._file.read(self._offsets[index + 1] - self._offsets[index])
            self._latest = _Batch(start, pickle.loads(stored))
        return self._latest.selections.part(first - start, end - start)

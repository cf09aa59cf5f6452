"""A selector in the worker that has the user's code: the parent's half, and the worker's."""

import itertools
from concurrent.futures import Future
from typing import NamedTuple
from weakref import WeakSet

from sim.engine.base import Work
from sim.engine.selectors.base import LocalSelector, Selection, Selections
from sim.engine.selectors.local import open_local_selector
from sim.engine.warming import warm_up_aloud
from sim.spec import RunSpec
from sim.user_code import serving
from sim.user_code.global_rng import RunRng, has_file_used_generators
from sim.user_code.loading import load_into, shared_worker
from sim.user_code.worker import POLL_SECONDS, Watch


class OpenRequest(NamedTuple):
    """Selectors go by numbers, which the parent gives them."""

    number: int
    spec: RunSpec
    sibling: int | None
    # The worker forgets all others.
    still_in_use: set[int]
    # Whether the worker's runs take their turns in an order that does not depend on timing.
    has_fixed_turns: bool


class Opened(NamedTuple):
    first: Selection
    work: Work


class Made(NamedTuple):
    selections: Selections | None
    work: Work


class _Served(NamedTuple):
    selector: LocalSelector
    rng: RunRng | None


_numbers = itertools.count()
_in_use: WeakSet["RemoteSelector"] = WeakSet()
# In a worker: the selectors that its parent has opened.
_served: dict[int, _Served] = {}


class RemoteSelector:
    def __init__(
        self,
        spec: RunSpec,
        watch: Watch | None,
        sibling: "RemoteSelector | None",
        has_fixed_turns: bool,
    ) -> None:
        self.watch = watch
        self.number = next(_numbers)
        self._worker = shared_worker(spec.codes[0])
        load_into(self._worker, spec.codes, watch)
        _in_use.add(self)
        request = OpenRequest(
            number=self.number,
            spec=spec,
            sibling=sibling.number if sibling else None,
            still_in_use={selector.number for selector in _in_use},
            has_fixed_turns=has_fixed_turns,
        )
        opened = self._worker.call(_open, request, watch=watch)
        self.first = opened.first
        self.work = opened.work
        self._reply: Future[Made] | None = None

    def more(self, wanted: int) -> Selections | None:
        """Wait for a moment only. The next call takes up the same request."""
        if self._reply is None:
            self._reply = self._worker.ask(_more, self.number, wanted)
        if self.watch:
            self.watch(self.work.evaluations)
        try:
            made = self._reply.result(POLL_SECONDS)
        except TimeoutError:
            return None
        self.work = made.work
        # The worker goes on with the rest while these are replayed.
        rest = 0
        if made.selections and not made.selections.ends_script.any():
            rest = wanted - made.selections.size
        self._reply = self._worker.ask(_more, self.number, rest) if rest > 0 else None
        return made.selections


def _open(request: OpenRequest) -> Opened:
    for number in _served.keys() - request.still_in_use:
        del _served[number]
    warm_up_aloud([request.spec])
    sibling = None if request.sibling is None else _served.get(request.sibling)
    # With fixed turns, a file that has seeded the generators by itself gets the run that it seeded.
    is_left_to_file = request.has_fixed_turns and has_file_used_generators()
    rng = None if is_left_to_file else RunRng(request.spec.seed)
    selector = open_local_selector(
        request.spec, serving.note_progress, sibling.selector if sibling else None
    )
    selector.watch = None
    if rng:
        rng.end_first_population()
    _served[request.number] = _Served(selector, rng)
    return Opened(selector.first, selector.work)


def _more(number: int, wanted: int) -> Made:
    selector, rng = _served[number]
    if rng:
        rng.take_turn()
    selections = selector.more(wanted)
    return Made(selections, selector.work)

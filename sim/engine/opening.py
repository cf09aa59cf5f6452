"""Opening runs. Only here is it decided which of them need a record, and which a worker."""

from collections.abc import Sequence
from functools import partial
from typing import NamedTuple

from sim.checks import SettingError
from sim.engine.base import Engine
from sim.engine.compiled import CompiledEngine
from sim.engine.record import Record
from sim.engine.replay import RecordedEngine
from sim.engine.scoring import scorer_for
from sim.engine.selectors.base import LocalSelector, Selector
from sim.engine.selectors.local import open_local_selector
from sim.engine.selectors.remote import RemoteSelector
from sim.spec import RunSpec
from sim.user_code import serving
from sim.user_code.worker import Watch

MAX_RECORD_BYTES = 2_000_000_000


class Rewinding(NamedTuple):
    """What runs need that will go back and forth in time, as those of the app do."""

    max_record_bytes: int = MAX_RECORD_BYTES
    # The same run goes on with its record.
    earlier: Sequence[Engine] = ()


def open_engines(
    specs: Sequence[RunSpec],
    watch: Watch | None = None,
    rewinding: Rewinding | None = None,
    needed_until: int = 0,
) -> list[Engine]:
    """Return an engine for each, at its first population.

    `watch` sees the progress of a user's code: with `rewinding` only through the first population,
    since such runs never wait for a call. `needed_until` is a time that the runs are sure to reach.
    """
    earlier = rewinding.earlier if rewinding else ()
    records = {each.spec: each.record for each in earlier if isinstance(each, RecordedEngine)}
    engines: list[Engine] = []
    for spec in specs:
        if refusal := spec.refusal:
            raise SettingError("variant", refusal)
        if not _needs_record(spec, rewinding):
            engines.append(CompiledEngine(spec, scorer_for(spec, watch)))
            continue
        # Sharing would change what a function with a state gives in `nsga-lab run`, so that is
        # left to scripts, whose evaluations are often expensive.
        may_share = bool(rewinding or spec.algorithm.script)
        if not (may_share and spec in records):
            sibling = _sibling_of(spec, list(records.values())) if may_share else None
            records[spec] = _open_record(spec, watch, sibling, rewinding)
        # Several lanes must take turns in a fixed order, since the user's code may keep a state.
        if spec.algorithm.script and len(specs) == 1:
            records[spec].needed = needed_until // spec.offspring
        engines.append(RecordedEngine(records[spec]))
    return engines


def _is_remote(spec: RunSpec) -> bool:
    return spec.runs_in_worker and not serving.is_worker()


def _needs_record(spec: RunSpec, rewinding: Rewinding | None) -> bool:
    """Only the kernel in this process can do without, unless it would repeat a user's code."""
    if _is_remote(spec) or not spec.selector.is_kernel:
        return True
    return rewinding is not None and spec.has_users_code


def _sibling_of(spec: RunSpec, records: list[Record]) -> Selector | None:
    """Return the selector of a run that has evaluated the same first population."""
    start = (spec.problem, spec.problem_code, spec.seed, spec.population)
    for record in records:
        other = record.spec
        if (other.problem, other.problem_code, other.seed, other.population) == start:
            return record.selector
    return None


def _open_record(
    spec: RunSpec, watch: Watch | None, sibling: Selector | None, rewinding: Rewinding | None
) -> Record:
    open_selector = partial(_open_selector, spec, has_fixed_turns=rewinding is None)
    selector = open_selector(watch, sibling)
    if rewinding:
        selector.watch = None
    max_bytes = rewinding.max_record_bytes if rewinding else None
    return Record(spec, selector, partial(open_selector, selector.watch, None), max_bytes)


def _open_selector(
    spec: RunSpec, watch: Watch | None, sibling: Selector | None, has_fixed_turns: bool
) -> Selector:
    if _is_remote(spec):
        remote_sibling = sibling if isinstance(sibling, RemoteSelector) else None
        return RemoteSelector(spec, watch, remote_sibling, has_fixed_turns)
    return open_local_selector(spec, watch, sibling if isinstance(sibling, LocalSelector) else None)

"""Opening the selector that a run's spec names, in this process."""

from time import monotonic

from sim.engine.selectors.base import LocalSelector
from sim.engine.selectors.kernel import KernelSelector
from sim.engine.selectors.python import PythonSelector
from sim.spec import RunSpec, SelectorKind
from sim.user_code.worker import Watch


def open_local_selector(
    spec: RunSpec, watch: Watch | None, sibling: LocalSelector | None
) -> LocalSelector:
    """A sibling has the same problem, seed and N. Its first population is not evaluated again."""
    started_at = monotonic()
    selector: LocalSelector
    if spec.selector is SelectorKind.SCRIPT:
        # It imports pymoo.
        from sim.engine.selectors.script import ScriptSelector

        selector = ScriptSelector(spec, watch, sibling)
    elif spec.selector is SelectorKind.PYTHON:
        selector = PythonSelector(spec, watch, sibling)
    else:
        selector = KernelSelector(spec, watch, sibling)
    if sibling:
        selector.seconds = sibling.seconds / sibling.evaluations * selector.evaluations
    else:
        selector.seconds = monotonic() - started_at
    return selector

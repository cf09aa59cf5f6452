"""How long a script runs. Only running it can tell, since a termination may go by anything."""

from collections.abc import Sequence

from sim.engine.run import Run, open_runs
from sim.resolving import changed
from sim.user_code.worker import Watch
from sim.variants import SCRIPT


def scripts_own_run(runs: Sequence[Run], watch: Watch | None) -> Run:
    """Return the first of these that has the script's own survival, or else open such a run."""
    for run in runs:
        if run.engine.spec.variant.rule == SCRIPT:
            return run
    spec = changed(runs[0].engine.spec, variant=SCRIPT, offspring=None)
    return open_runs([spec], watch)[0]


def last_generation_of(run: Run) -> int:
    """Return the generation that ends nearest to the script's end, which must have been found."""
    engine = run.engine
    assert engine.script_end
    return max(round(engine.script_end.time / engine.spec.population), 1)

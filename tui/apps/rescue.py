"""The solutions that an app leaves behind when it ends against its user's will."""

from collections.abc import Callable
from functools import partial

from sim.tables.solutions import Solutions, write_csv
from tui.terminal.crash import write_somewhere


def rescue_solutions(find: Callable[[], list[Solutions]]) -> list[str]:
    """Save the solutions, if there are any, and return what to say of that."""
    try:
        lanes = find()
        if not lanes:
            return []
        first = lanes[0].measures
        stem = f"nsga-lab-seed{first.spec.seed}-gen{first.generation}-solutions"
        path = write_somewhere(stem, ".csv", partial(write_csv, lanes))
    except Exception as error:
        # What has crashed the app may strike here too, and the rest must still be said.
        return [f"The solutions could not be saved: {error}"]
    return [f"The solutions of generation {first.generation:,} are saved as {path}"]

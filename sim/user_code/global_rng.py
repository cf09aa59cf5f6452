"""Python's and NumPy's global generators in a worker, from which a user's code may draw."""

import random
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from sim.user_code import serving

# What follows the first population has a stream of its own, since lanes may share that population.
_FIRST_POPULATION_STREAM = 3
_LATER_STREAM = 4
_numpys_default_rng = np.random.default_rng


class GlobalRngState(NamedTuple):
    python: Any
    numpy: Any

    @classmethod
    def now(cls) -> "GlobalRngState":
        return cls(random.getstate(), np.random.get_state())

    def restore(self) -> None:
        random.setstate(self.python)
        np.random.set_state(self.numpy)

    def is_same_as(self, other: "GlobalRngState") -> bool:
        return self.python == other.python and all(map(np.array_equal, self.numpy, other.numpy))


class RunRng:
    """A run's own state of the global generators. Outside a worker it leaves them alone."""

    def __init__(self, seed: int) -> None:
        self._seed = seed
        self.state: GlobalRngState | None = None
        self._begin(_FIRST_POPULATION_STREAM)

    def end_first_population(self) -> None:
        self._begin(_LATER_STREAM)

    def take_turn(self) -> None:
        """Call this before the run goes on, if another may have come in between."""
        if _worker.owner is not self and self.state:
            _hand_over(self)
            self.state.restore()

    def _begin(self, stream: int) -> None:
        if serving.is_worker():
            _hand_over(self)
            seeds = np.random.SeedSequence(self._seed, spawn_key=(stream,))
            for_python, for_numpy = seeds.generate_state(2).tolist()
            _seed_generators(for_python, for_numpy)


@dataclass
class _Worker:
    # The run whose state the generators hold.
    owner: RunRng | None = None
    # What `default_rng` takes in place of the system's entropy; None until a file is loaded.
    seeds: np.random.SeedSequence | None = None
    before_loading: GlobalRngState | None = None
    has_file_used_generators: bool = False


_worker = _Worker()


def begin_loading() -> None:
    """Make the data that a file draws without a seed the same in every worker."""
    _hand_over(None)
    if _worker.seeds is None:
        _seed_generators(0, 0)
    _worker.seeds = np.random.SeedSequence(0)
    _worker.before_loading = GlobalRngState.now()
    np.random.default_rng = _default_rng


def end_loading() -> None:
    if _worker.before_loading and not _worker.before_loading.is_same_as(GlobalRngState.now()):
        _worker.has_file_used_generators = True
    _worker.before_loading = None
    np.random.default_rng = _numpys_default_rng


def has_file_used_generators() -> bool:
    """Return whether a file has seeded them, or drawn from them, while it was loaded."""
    return _worker.has_file_used_generators


def _default_rng(seed: Any = None) -> np.random.Generator:
    if seed is None and _worker.seeds and _worker.before_loading:
        (seed,) = _worker.seeds.spawn(1)
    return _numpys_default_rng(seed)


def _seed_generators(for_python: int, for_numpy: int) -> None:
    random.seed(for_python)
    np.random.seed(for_numpy)


def _hand_over(owner: RunRng | None) -> None:
    if _worker.owner:
        _worker.owner.state = GlobalRngState.now()
    _worker.owner = owner

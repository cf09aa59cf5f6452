"""The public way to describe a problem of one's own."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import ArrayLike

from sim.arrays import Flags, Floats, Numbers
from sim.checks import whole_number
from sim.errors import InputError
from sim.fronts.base import Point
from sim.fronts.finite import front_from_points
from sim.fronts.real import RealFront, point_beyond
from sim.kernel.state import LARGEST_OBJECTIVE
from sim.points import checked_directions
from sim.problems.evaluator import Evaluator, Function
from sim.problems.spec import MAX_OBJECTIVES, Objective, ProblemSpec, directions
from sim.user_code.evaluators import FunctionEvaluator

DEFAULT_TITLE = "your problem"
MAX_VARIABLES = 100_000
MAX_NAME_CHARACTERS = 40
# How far the reference point lies beyond a known front, as a share of its range.
FRONT_MARGIN = 0.1
_ANY_LENGTH = -1


class Problem:
    """Your own problem, with two to ten objectives of bounded real variables or of bits.

    evaluate: takes an array of k rows of variables, and returns k rows of objectives. A point with
        a NaN or an infinity among its values has failed.
    lower, upper: the bounds of each real variable.
    bits: the length of a string of booleans, in place of the bounds.
    names: one for each objective.
    maximise: all objectives are minimised, unless this is True or a flag for each.
    constraints: is called like `evaluate`, and returns values that must be at most 0.
    batch: with False, both functions take one row and return one.
    reference: the hypervolume's point.
    front: points of the true front.
    variable_names: one for each variable, for the screen and for files.

    In an experiment it goes by the name of its function, unless you set its `title`.

    >>> import sim
    >>> problem = Problem(lambda x: np.c_[x[:, 0], 1 - x[:, 0]], lower=[0], upper=[1])
    >>> sim.Run(sim.Settings(problem=problem, population=8)).objectives.shape
    (8, 2)
    """

    reference: Point | None
    # Its objectives always count as real numbers.
    is_whole = False

    def __init__(
        self,
        evaluate: Function,
        lower: ArrayLike | None = None,
        upper: ArrayLike | None = None,
        *,
        bits: int | None = None,
        names: Sequence[str] = ("f1", "f2"),
        maximise: bool | Sequence[bool] = False,
        constraints: Function | None = None,
        batch: bool = True,
        reference: ArrayLike | None = None,
        front: ArrayLike | None = None,
        variable_names: Sequence[str] | None = None,
    ) -> None:
        if not callable(evaluate) or not (constraints is None or callable(constraints)):
            raise InputError("evaluate and constraints must be functions")
        if (bits is None) == (lower is None and upper is None):
            raise InputError("a problem needs either lower and upper, or bits")
        self._evaluate = evaluate
        self._constraints = constraints
        self.batch = bool(batch)
        self.title = DEFAULT_TITLE
        self.usual_population = ProblemSpec.default_population
        self.usual_generations = ProblemSpec.default_generations

        self.bits = None if bits is None else whole_number(bits, "bits", 2, MAX_VARIABLES)
        # The lower and the upper bounds, with a column for each real variable.
        self.bounds = np.zeros((2, 0)) if self.bits else _checked_bounds(lower, upper)
        self.variables = self.bits or int(self.bounds.shape[1])
        self.variable_names = _checked_variable_names(variable_names, self.variables)

        self.objectives = objectives_named(names, maximise)
        count = len(self.objectives)
        self.set_front(None if front is None else _numbers(front, "front", (_ANY_LENGTH, count)))
        if reference is not None:
            self.reference = tuple(_numbers(reference, "reference", (count,)).tolist())

        # These are for users' programs. Our own code reads the `ProblemSpec`.
        defaults = spec_of_problem(self, None)
        self.usual_mating = defaults.default_mating
        self.most_population = defaults.max_population
        self.has_many_objectives = defaults.has_many_objectives
        self.has_size = defaults.has_size
        self.climbs = defaults.starts_off_front
        self.genome_bits = defaults.genome_bits
        self.signs = defaults.signs

    def set_front(self, front: Floats | None) -> None:
        """Give points of the true front, or None. That also sets the reference point."""
        self._front = front_from_points(directions(self.objectives), front, on_bits=bool(self.bits))
        self.reference = reference_of(self._front)

    @property
    def caption(self) -> str:
        return self.title

    @property
    def known_front(self) -> Floats:
        """The non-dominated points that were given of the true front, by rising f1."""
        return self._front.known_points

    @property
    def holes(self) -> list[tuple[float, float]]:
        """The stretches of f1 in which the true front has no points."""
        return self._front.holes

    def true_front(self, count: int) -> Numbers:
        """Return at most this many points of the known front."""
        return self._front.sample(count)

    def on_front(self, points: Numbers) -> Flags:
        """Return which of these points no other of them dominates."""
        return self._front.holds(points)

    def variable_name(self, place: int) -> str:
        """Return the heading of a variable's column in a solutions file."""
        return spec_of_problem(self, None).variable_name(place)

    def scores(self, genomes: Numbers) -> Floats:
        """Return each row's objectives and then its summed violation, infinite if it failed."""
        return evaluator_of(self).scores(genomes)


def evaluator_of(problem: Problem) -> Evaluator:
    return FunctionEvaluator(
        problem._evaluate,
        problem._constraints,
        objective_count=len(problem.objectives),
        batch=problem.batch,
        owner=problem,
    )


def spec_of_problem(problem: Problem, evaluator: Evaluator | None) -> ProblemSpec:
    """Return the problem as it is now."""
    return ProblemSpec(
        title=problem.title,
        objectives=problem.objectives,
        front=problem._front,
        bits=problem.bits,
        bounds=np.array(problem.bounds),
        variable_names=problem.variable_names,
        evaluator=evaluator,
        is_users=True,
        reference=problem.reference,
        default_population=problem.usual_population,
        default_generations=problem.usual_generations,
    )


def reference_of(front: RealFront) -> Point | None:
    return point_beyond(front.known_points, front.signs, FRONT_MARGIN) if front.is_known else None


def objectives_named(names: object, maximise: bool | Sequence[bool]) -> tuple[Objective, ...]:
    texts = _checked_names(names, "names")
    if not 2 <= len(texts) <= MAX_OBJECTIVES:
        raise InputError(f"there must be 2 to {MAX_OBJECTIVES} objectives, not {len(texts)}")
    named = zip(texts, checked_directions(maximise, len(texts)), strict=True)
    return tuple(Objective(name, maximised=is_maximised) for name, is_maximised in named)


def _checked_bounds(lower: object, upper: object) -> Floats:
    lows = _numbers(lower, "lower", (_ANY_LENGTH,))
    highs = _numbers(upper, "upper", (_ANY_LENGTH,))
    whole_number(len(lows), "the number of variables", 1, MAX_VARIABLES)
    if len(lows) != len(highs):
        raise InputError(f"lower has {len(lows)} values, but upper has {len(highs)}")
    if np.any(lows > highs):
        raise InputError(f"lower is above upper for variable {np.argmax(lows > highs)}")
    return np.stack([lows, highs])


def _numbers(values: object, name: str, shape: tuple[int, ...]) -> Floats:
    """Return the values as finite floats of this shape, or refuse them by name."""
    try:
        array = np.array(values, np.float64)
    except (ValueError, TypeError):
        array = np.array(np.nan)
    has_shape = array.ndim == len(shape) and all(
        wanted in (_ANY_LENGTH, found) for wanted, found in zip(shape, array.shape, strict=True)
    )
    if has_shape and np.all(np.abs(array) <= LARGEST_OBJECTIVE):
        return array
    if len(shape) == 2:
        raise InputError(f"{name} must be rows of {shape[1]} finite numbers")
    count = "a list of" if shape[0] == _ANY_LENGTH else shape[0]
    raise InputError(f"{name} must be {count} finite numbers")


def _checked_names(names: object, argument: str) -> tuple[str, ...]:
    def is_name(text: object) -> bool:
        return isinstance(text, str) and text.isprintable() and 0 < len(text) <= MAX_NAME_CHARACTERS

    if not isinstance(names, list | tuple) or not all(map(is_name, names)):
        raise InputError(
            f"{argument} must be a list of printable texts of 1 to {MAX_NAME_CHARACTERS} characters"
        )
    return tuple(names)


def _checked_variable_names(names: object, variables: int) -> tuple[str, ...]:
    if names is None:
        return ()
    texts = _checked_names(names, "variable_names")
    if not len(set(texts)) == len(texts) == variables:
        raise InputError(f"variable_names must be {variables:,} different texts")
    return texts

"""A user's pymoo script, stopped where its algorithm is set up."""

import copy
import math
import random
import shlex
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from numbers import Integral
from pathlib import Path
from typing import Any, NoReturn

import numpy as np

from sim.problems import SCRIPT_PREFIX
from sim.problems.from_pymoo import front_of
from sim.problems.landscape import numbered_names
from sim.problems.own import Described, objectives_named
from sim.problems.pymoo_stop import stopping_at_setup
from sim.problems.reading import refuse_other_libraries
from sim.user_code import CodeError, serving
from sim.user_code.errors import blame
from sim.user_code.files import Halt, Loaded, UsersFile

# Their mating or their bookkeeping depends on their own survival.
_INSEPARABLE = {"SPEA2", "RVEA", "CTAEA", "MOEAD"}
Chance = tuple[Any, Any]


def global_chance() -> Chance:
    return random.getstate(), np.random.get_state()


def set_global_chance(chance: Chance) -> None:
    random.setstate(chance[0])
    np.random.set_state(chance[1])


class ScriptLandscape(Described):
    is_script = True
    # The script's own.
    offspring: int
    algorithm_name: str

    def usual_offspring(self, population: int) -> int:
        return population if self.offspring == self.usual_population else self.offspring


class Script:
    """It lives in the worker, within the script's own call of `setup`."""

    def __init__(self, file: UsersFile) -> None:
        self.name = file.name
        self._has_own_sim = any(
            (file.folder / name).exists() for name in ("sim.py", "sim/__init__.py")
        )
        self._has_own_sim &= file.folder != Path(__file__).resolve().parents[2]
        self._hidden: dict[str, Any] = {}

    def take(self, algorithm: Any, problem: Any, arguments: dict[str, Any]) -> None:
        self.algorithm = algorithm
        self.problem = problem
        self.arguments = arguments
        self.chance, self.seed = global_chance(), self.setting("seed")

    def setting(self, name: str) -> Any:
        return self.arguments.get(name, getattr(self.algorithm, name, None))

    def switch_modules(self) -> None:
        """If the script has a `sim` of its own, that and ours take turns under the name."""
        if self._has_own_sim:
            names = [name for name in sys.modules if name.partition(".")[0] == "sim"]
            shown = self._hidden
            self._hidden = {name: sys.modules.pop(name) for name in names}
            sys.modules.update(shown)

    @contextmanager
    def switched(self) -> Iterator[None]:
        self.switch_modules()
        try:
            yield
        finally:
            self.switch_modules()

    def copy_of(self, value: Any) -> Any:
        """The problem is shared, since it may hold a pool of processes."""
        return copy.deepcopy(value, {id(self.problem): self.problem})

    def set_up(self, seed: int | None, population: int | None = None) -> Any:
        """A silent algorithm that is about to start. Global chance is made ready for it."""
        from pymoo.core.callback import Callback

        algorithm = copy.copy(self.algorithm)
        algorithm.callback = Callback()
        algorithm.display = None
        algorithm.save_history = False
        algorithm.pop_size = population or getattr(algorithm, "pop_size", None)
        silenced = ("callback", "display", "output", "save_history", "verbose", "progress")
        arguments = {name: value for name, value in self.arguments.items() if name not in silenced}
        algorithm, arguments = self.copy_of((algorithm, arguments))
        set_global_chance(self.chance)
        if seed != self.seed:
            # A script's own operators may draw from these, and must differ from seed to seed too.
            random.seed(seed)
            np.random.seed((seed or 0) % 2**32)
        # Before 0.6.1.6 pymoo hands the seed to the global generator, which takes 32 bits.
        is_old = not hasattr(algorithm, "random_state")
        algorithm.verbose = False
        arguments["seed"] = seed % 2**32 if seed and is_old else seed
        algorithm.setup(self.problem, **arguments)
        return algorithm


def load_script(name: str, start: Path, halt: Halt) -> Loaded:
    path, *words = shlex.split(name.removeprefix(SCRIPT_PREFIX))
    if not serving.is_worker():
        raise ValueError("with a script, a rule must be given by the name of its file")
    script = Script(file := UsersFile(path, start))
    refuse_other_libraries(file)

    def stop(algorithm: Any, problem: Any, arguments: dict[str, Any]) -> NoReturn:
        script.take(algorithm, problem, arguments)
        outcome: Loaded | ValueError
        try:
            outcome = file.loaded(script, _description(script, file.title), is_for_us=False)
        except Exception as error:
            outcome = blame(error, path)
        script.switch_modules()
        halt(outcome)

    with script.switched(), stopping_at_setup(stop):
        file.run("__main__", tuple(words))
    raise ValueError(
        f"{path} ran to its end without setting up a pymoo algorithm. If it only defines a "
        f"problem, use --problem {path}; if it needs arguments, give --script-args"
    )


def _description(script: Script, title: str) -> ScriptLandscape:
    problem = script.problem
    algorithm = script.set_up(script.seed)
    about = ScriptLandscape()
    kinds = {kind.__name__ for kind in type(algorithm).__mro__}
    about.title = title
    about.algorithm_name = type(algorithm).__name__
    if not isinstance(algorithm.pop_size, Integral):
        raise CodeError(f"{script.name}: {about.algorithm_name} has no population to show")
    about.objectives = objectives_named(numbered_names(problem.n_obj), False)
    names = tuple(map(str, getattr(problem, "vars", None) or ()))
    about.variables = len(names) or max(problem.n_var, 1)
    about.variable_names = names if all(name.isprintable() for name in names) else ()
    about.usual_population = size = int(algorithm.pop_size)
    about.offspring = (
        size if "MOEAD" in kinds else int(getattr(algorithm, "n_offsprings", None) or size)
    )
    about.usual_seed = int(script.seed) if isinstance(script.seed, Integral) else None
    about.has_survival = (
        getattr(algorithm, "survival", None) is not None and not kinds & _INSEPARABLE
    )
    about.set_front(front_of(problem))
    offspring = _offspring_until_end(algorithm.termination, size, about.offspring)
    if offspring < math.inf:
        about.usual_generations = about.last_generation = max(math.ceil(offspring / size), 1)
    about.remarks = _remarks(script, about)
    return about


def _offspring_until_end(termination: Any, size: int, each: int) -> float:
    """Infinite unless it counts generations or evaluations. pymoo counts the first population."""
    kind = type(termination).__name__
    if kind == "TerminationCollection":
        return min(_offspring_until_end(part, size, each) for part in termination.terminations)
    if kind == "MaximumGenerationTermination" and termination.n_max_gen is not None:
        return float(termination.n_max_gen - 1) * each
    if kind == "MaximumFunctionCallTermination" and termination.n_max_evals is not None:
        return float(np.ceil((termination.n_max_evals - size) / each) * each)
    return math.inf


def _remarks(script: Script, about: ScriptLandscape) -> tuple[str, ...]:
    problem = script.problem
    last = about.last_generation
    constraints = problem.n_ieq_constr + problem.n_eq_constr
    found = (
        f"{about.title} runs {about.algorithm_name} on {type(problem).__name__}: "
        f"{problem.n_obj} objectives, {about.variables} variables, {constraints} constraints, "
        f"N={about.usual_population}, {about.offspring} offspring, "
        f"{'no seed' if about.usual_seed is None else f'seed {about.usual_seed}'}."
    )
    end = (
        f"It ends at our generation {last:,}, since we count the first population as generation 0."
        if last
        else f"Its end is not a fixed count, so {about.usual_generations} generations are assumed."
    )
    callback = script.setting("callback")
    skipped = ["its callback"] * (
        callback is not None and type(callback).__module__ != "pymoo.core.callback"
    )
    skipped += ["its printing"] * bool(script.setting("verbose"))
    skipped += ["its history"] * bool(script.setting("save_history"))
    not_run = f"Not run: {', '.join([*skipped, 'all that follows the set-up of the algorithm'])}."
    alone = f"{about.algorithm_name} has no survival that could be swapped, so it runs alone."
    return found, end, not_run, *[alone] * (not about.has_survival)

"""A user's pymoo script, stopped where its algorithm is set up."""

import copy
import pickle
import random
import sys
import traceback
from collections.abc import Iterator
from contextlib import contextmanager
from numbers import Integral
from pathlib import Path
from typing import Any, NamedTuple, NoReturn

import numpy as np

from sim.errors import InputError
from sim.fronts.finite import front_from_points
from sim.problems.spec import ProblemSpec, directions, numbered_names
from sim.user_code import environments, notebook, serving, swapping
from sim.user_code.descriptions import CALLBACK_WARNING, Definition, ScriptAlgorithm
from sim.user_code.errors import CodeError, blame
from sim.user_code.files import Halt, Loaded, UsersFile
from sim.user_code.global_rng import GlobalRngState
from sim.user_code.names import split_script_name
from sim.user_code.problem import objectives_named, reference_of
from sim.user_code.problem_copies import ProblemCopies, ProblemState
from sim.user_code.pymoo_problem import front_of
from sim.user_code.pymoo_stop import SetUp, stopping_at_setup
from sim.user_code.source_text import heeds_termination, refuse_other_libraries

_SILENCED = ("display", "output", "save_history", "verbose", "progress")
_DEFAULT_TERMINATIONS = "pymoo.termination.default"


class Optimisation(NamedTuple):
    """All that one run changes. Its parts may refer to each other, so they are copied together."""

    algorithm: Any
    problem_state: ProblemState


class Script:
    """It lives in the worker, within the script's own call of `setup`."""

    def __init__(self, file: UsersFile, with_callback: bool) -> None:
        self.name = file.name
        self._file = file
        self.with_callback = with_callback
        has_sim = (file.folder / "sim.py").exists() or (file.folder / "sim/__init__.py").exists()
        self._has_own_sim = has_sim and file.folder != Path(__file__).resolve().parents[2]
        self._hidden_modules: dict[str, Any] = {}

    def take(self, set_up: SetUp) -> None:
        self.algorithm = set_up.algorithm
        self.problem = set_up.problem
        self._arguments = set_up.arguments
        self.rng_state = GlobalRngState.now()
        self.seed = self.setting("seed")
        self.copies = ProblemCopies(self.problem, vars(self._file.module))
        # Each lane gets its own copy of a callback too. If that cannot be copied, as with an open
        # file, they share it.
        if self.with_callback:
            try:
                self.copies.copy_of(self.setting("callback"))
            except Exception:
                self.copies.share(self.setting("callback"))

    @property
    def has_callback(self) -> bool:
        callback = self.setting("callback")
        return callback is not None and type(callback).__module__ != "pymoo.core.callback"

    @property
    def names_a_termination(self) -> bool:
        if self._arguments.get("termination") is not None:
            return True
        termination = self.setting("termination")
        return termination is not None and not _is_as_it_comes(termination)

    def setting(self, name: str) -> Any:
        return self._arguments.get(name, getattr(self.algorithm, name, None))

    def switch_modules(self) -> None:
        """If the script has a `sim` of its own, let that and ours take turns under the name."""
        if self._has_own_sim:
            names = [name for name in sys.modules if name.partition(".")[0] == "sim"]
            leaving = {name: sys.modules.pop(name) for name in names}
            sys.modules.update(self._hidden_modules)
            self._hidden_modules = leaving

    @contextmanager
    def switched(self) -> Iterator[None]:
        self.switch_modules()
        try:
            yield
        finally:
            self.switch_modules()

    def set_up(self, seed: int | None, population: int | None = None) -> Optimisation:
        """Return a silent one that is about to start, and seed the global generators."""
        from pymoo.core.callback import Callback

        algorithm = copy.copy(self.algorithm)
        runs_callback = self.with_callback and self.has_callback
        algorithm.callback = self.setting("callback") if runs_callback else Callback()
        algorithm.display = None
        algorithm.save_history = False
        algorithm.pop_size = population or getattr(algorithm, "pop_size", None)
        arguments = {name: v for name, v in self._arguments.items() if name not in _SILENCED}
        arguments.pop("callback", None)
        original = (algorithm, arguments, self.copies.original)
        algorithm, arguments, problem_state = self.copies.copy_of(original)
        self.copies.use(problem_state)
        algorithm.verbose = False

        self.rng_state.restore()
        if seed != self.seed:
            # A script's own operators may draw from these, and must differ from seed to seed too.
            random.seed(seed)
            np.random.seed((seed or 0) % 2**32)
        # Before 0.6.1.6 pymoo hands the seed to the global generator, which takes 32 bits.
        is_old_pymoo = not hasattr(algorithm, "random_state")
        arguments["seed"] = seed % 2**32 if seed and is_old_pymoo else seed
        algorithm.setup(self.problem, **arguments)
        return Optimisation(algorithm, problem_state)


def _is_as_it_comes(termination: Any) -> bool:
    """An algorithm's constructor sets one of pymoo's defaults, with nothing changed."""
    kind = type(termination)
    if kind.__module__ != _DEFAULT_TERMINATIONS:
        return False
    try:
        return pickle.dumps(termination) == pickle.dumps(kind())
    except (TypeError, AttributeError, pickle.PicklingError):
        return False


def load_script(name: str, working_folder: Path, halt: Halt) -> Loaded:
    path, arguments, with_callback = split_script_name(name)
    if not serving.is_worker():
        raise InputError("with a script, a rule must be given by the name of its file")
    is_notebook = path.lower().endswith(notebook.SUFFIX)
    file = (notebook.Notebook if is_notebook else UsersFile)(path, working_folder)
    refuse_other_libraries(file)
    script = Script(file, with_callback)

    def stop(set_up: SetUp) -> NoReturn:
        outcome: Loaded | InputError
        try:
            script.take(set_up)
            _refuse_what_cannot_be_followed(set_up, path)
            outcome = file.with_sources(_describe(script, file))
        except Exception as error:
            outcome = blame(error, path)
        script.switch_modules()
        halt(outcome)

    def refuse(reason: str) -> NoReturn:
        script.switch_modules()
        halt(CodeError(f"{path} {reason}"))

    with script.switched(), stopping_at_setup(stop, refuse) as stopper:
        file.run("__main__", arguments)
        stopper.wait_for_the_rest()
    raise InputError(
        f"{path} ran to its end without setting up a pymoo algorithm. If it only defines a "
        f"problem, use --problem {path}; if it needs arguments, give --script-args"
    )


def _refuse_what_cannot_be_followed(set_up: SetUp, path: str) -> None:
    if set_up.is_resumed:
        raise CodeError(
            f"{path} resumes an algorithm from a checkpoint, and lanes must all begin with a first "
            "population. Move the checkpoint away, or run nsga-lab in another folder"
        )
    methods = (getattr(set_up.problem, name, None) for name in ("evaluate", "do", "_evaluate"))
    if all(getattr(method, "__module__", "") == "pymoo.core.problem" for method in methods):
        raise CodeError(
            f"{path} evaluates for itself, as by ask and tell: its problem has no function that "
            "nsga-lab could call. Move the evaluation into the problem's _evaluate"
        )


def _describe(script: Script, file: UsersFile) -> Loaded:
    algorithm = _algorithm_of(script, file)
    problem = _problem_of(script, file.title, algorithm)
    remarks = (*_remarks(script, problem, algorithm), *file.remarks, *_remarks_on_environment(file))
    return Loaded(script, Definition(problem, algorithm), is_for_us=False, remarks=remarks)


def _algorithm_of(script: Script, file: UsersFile) -> ScriptAlgorithm:
    algorithm = script.set_up(script.seed).algorithm
    name = type(algorithm).__name__
    ancestors = {ancestor.__name__ for ancestor in type(algorithm).__mro__}
    if not isinstance(algorithm.pop_size, Integral):
        raise CodeError(f"{script.name}: {name} has no population to show")
    population = int(algorithm.pop_size)
    offspring = int(getattr(algorithm, "n_offsprings", None) or population)
    if "MOEAD" in ancestors:
        offspring = population
    may_advise = swapping.is_tested(algorithm) and swapping.has_plain_survival(algorithm)
    return ScriptAlgorithm(
        name=name,
        population=population,
        offspring=offspring,
        seed=int(script.seed) if isinstance(script.seed, Integral) else None,
        has_termination=_has_termination(script, algorithm, file),
        has_survival=swapping.has_separable_survival(algorithm),
        is_swap_tested=swapping.is_tested(algorithm),
        swap_place=swapping.swap_place(file) if may_advise else None,
        lacks_its_callback=script.has_callback and not script.with_callback,
    )


def _has_termination(script: Script, algorithm: Any, file: UsersFile) -> bool:
    """pymoo's default counts only where it is heeded. A loop of the script's own need not."""
    if type(algorithm.termination).__name__ == "NoTermination":
        return False
    callers = (
        frame.f_globals.get("__name__") for frame, _ in traceback.walk_stack(sys._getframe())
    )
    return script.names_a_termination or "pymoo.optimize" in callers or heeds_termination(file)


def _problem_of(script: Script, title: str, algorithm: ScriptAlgorithm) -> ProblemSpec:
    problem = script.problem
    objectives = objectives_named(numbered_names(problem.n_obj), maximise=False)
    front = front_from_points(directions(objectives), front_of(problem), on_bits=False)
    names = tuple(map(str, getattr(problem, "vars", None) or ()))
    return ProblemSpec(
        title=title,
        objectives=objectives,
        front=front,
        script_variables=len(names) or max(problem.n_var, 1),
        variable_names=names if all(name.isprintable() for name in names) else (),
        is_users=True,
        reference=reference_of(front),
        default_population=algorithm.population,
    )


def _remarks(script: Script, problem: ProblemSpec, algorithm: ScriptAlgorithm) -> tuple[str, ...]:
    constraints = script.problem.n_ieq_constr + script.problem.n_eq_constr
    seed = "no seed" if algorithm.seed is None else f"seed {algorithm.seed}"
    remarks = [
        f"{problem.title} runs {algorithm.name} on {type(script.problem).__name__}: "
        f"{len(problem.objectives)} objectives, {problem.variables} variables, "
        f"{constraints} {'constraint' if constraints == 1 else 'constraints'}, "
        f"N={algorithm.population}, {algorithm.offspring} offspring, "
        f"{seed}."
    ]
    if not algorithm.has_termination:
        remarks.append(
            "It has no termination, and a loop of its own cannot be followed. So "
            f"{problem.default_generations} generations are assumed; --generations or --windows "
            "says otherwise."
        )
    remarks.append(f"Not run: {', '.join(_parts_not_run(script))}.")
    if algorithm.lacks_its_callback:
        remarks.append(CALLBACK_WARNING)
    remarks += script.copies.remarks
    if not algorithm.is_swap_tested:
        remarks.append(algorithm.why_it_runs_alone)
    return tuple(remarks)


def _remarks_on_environment(file: UsersFile) -> Iterator[str]:
    import pymoo

    environment = environments.projects_environment(file.folder)
    theirs = environment and environments.pymoo_version_in(environment)
    if environment and theirs and theirs != pymoo.__version__:
        yield (
            f"Your project has pymoo {theirs}, but this runs with {pymoo.__version__}, so the "
            f"lanes may differ from your script's own run. "
            f"{environments.how_to_move_in(environment)}"
        )


def _parts_not_run(script: Script) -> Iterator[str]:
    if script.has_callback and not script.with_callback:
        yield "its callback"
    if script.setting("verbose"):
        yield "its printing"
    if script.setting("save_history"):
        yield "its history"
    yield "all that follows the set-up of the algorithm"

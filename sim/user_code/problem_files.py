"""Finding the problem that a user means: an object, one of pymoo's, or one in a file."""

from dataclasses import replace
from pathlib import Path
from typing import Any, NoReturn

from sim.checks import SettingError
from sim.errors import InputError
from sim.problems.spec import ProblemSpec
from sim.user_code.descriptions import Definition
from sim.user_code.errors import CodeError
from sim.user_code.files import Halt, Loaded, UsersFile
from sim.user_code.names import NEW_PROBLEM_COMMAND, PYMOO_PREFIX, split_file_name
from sim.user_code.problem import Problem, evaluator_of, spec_of_problem
from sim.user_code.problem_copies import ProblemCopies
from sim.user_code.pymoo_problem import USE_SCRIPT, adapt, pymoo_problem_class, pymoo_problem_named
from sim.user_code.pymoo_stop import SetUp, has_imported_algorithms, stopping_at_setup
from sim.user_code.source_text import refuse_other_libraries, signs_of_variables

DEFAULT_NAME = "problem"


def problem_of_object(problem: object) -> ProblemSpec:
    if isinstance(problem, Problem):
        return spec_of_problem(problem, evaluator_of(problem))
    if isinstance(problem, pymoo_problem_class()):
        spec, _ = adapt(problem, None)
        return spec
    raise SettingError(
        "problem", f"problem must be a name, a sim.Problem or pymoo's, not {problem!r}"
    )


def load_problem(name: str, working_folder: Path, halt: Halt) -> Loaded:
    file_name = split_file_name(name)
    if file_name is None:
        problem = pymoo_problem_named(name.removeprefix(PYMOO_PREFIX))
        spec, remarks = adapt(problem, ProblemCopies(problem, {}))
        return _split_off_evaluator(spec, is_for_us=True, remarks=remarks)
    file = UsersFile(file_name.path, working_folder, kind_to_write="problem")
    inner = file_name.inner
    refuse_other_libraries(file)

    def stop(set_up: SetUp) -> NoReturn:
        try:
            is_named = inner or DEFAULT_NAME in vars(file.module)
            loaded = _loaded(file, inner, _chosen(file, inner) if is_named else set_up.problem)
        except InputError as error:
            halt(CodeError(str(error)))
        halt(loaded)

    def refuse(reason: str) -> NoReturn:
        halt(CodeError(f"{file.name} {reason}"))

    try:
        with stopping_at_setup(stop, refuse):
            file.run()
    except CodeError as error:
        if "from 'sim'" in str(error) and (file.folder / "sim.py").exists():
            advice = "Here `sim` is nsga-lab. Rename yours, or use --script"
            raise CodeError(f"{error}. {advice}") from None
        raise
    return _loaded(file, inner, _chosen(file, inner))


def _split_off_evaluator(spec: ProblemSpec, is_for_us: bool, remarks: tuple[str, ...]) -> Loaded:
    """Keep the function in this process, and let the rest travel."""
    definition = Definition(replace(spec, evaluator=None))
    return Loaded(spec.evaluator, definition, is_for_us, remarks)


def _loaded(file: UsersFile, name: str, found: object) -> Loaded:
    problem = _made(file, found)
    remarks: tuple[str, ...] = ()
    if isinstance(problem, Problem):
        spec = problem_of_object(problem)
        is_for_us = True
    elif isinstance(problem, pymoo_problem_class()):
        copies = ProblemCopies(problem, vars(file.module))
        spec, remarks = adapt(problem, copies, _sign_of_bits(file))
        # A file that only defines a pymoo problem has no need of pymoo's algorithms.
        is_for_us = not has_imported_algorithms()
    else:
        library = type(problem).__module__.partition(".")[0].replace("platypus", "Platypus")
        raise InputError(
            f"{file.name}: {name or DEFAULT_NAME} is neither a sim.Problem nor pymoo's, but "
            f"{library}'s {type(problem).__name__}. Wrap your function: "
            "sim.Problem(function, lower, upper)"
        )
    spec = replace(spec, title=file.title)
    return file.with_sources(_split_off_evaluator(spec, is_for_us, remarks))


def _made(file: UsersFile, found: Any) -> Any:
    """Call what was found if it is a class or a function, as a Platypus problem is not."""
    if not callable(found) or "platypus" in type(found).__module__:
        return found
    try:
        with file.as_running():
            return found()
    except CodeError as error:
        raise CodeError(f"{error}. If only the script can make its problem, use --script") from None


def _sign_of_bits(file: UsersFile) -> str:
    signs = signs_of_variables(file.sources().values())
    if signs.of_other_kinds:
        raise InputError(
            f"{file.name} uses {signs.of_other_kinds}, so its variables are not plain reals or "
            f"bits. {USE_SCRIPT}: --script {file.name}"
        )
    return signs.of_bits


def _chosen(file: UsersFile, name: str) -> object:
    """Return what has this name, or the default name, or else the file's only problem."""
    contents = vars(file.module)
    if name and name not in contents:
        raise InputError(f"{file.name} has nothing called {name}")
    if name or DEFAULT_NAME in contents:
        return contents[name or DEFAULT_NAME]
    candidates = _names_of_problems(contents) or _names_of_problem_classes(contents)
    if not candidates:
        raise InputError(
            f"{file.name} defines no problem; add `import sim` and `problem = sim.Problem(f, "
            "lower, upper)`. If it is a pymoo script that makes one in a function or under its "
            f"main guard, use --script {file.name}. For an example, run: {NEW_PROBLEM_COMMAND}"
        )
    if len(candidates) > 1:
        raise InputError(
            f"{file.name} defines {', '.join(candidates)}; name one, as in "
            f"{file.name}:{candidates[0]}"
        )
    return contents[candidates[0]]


def _names_of_problems(contents: dict[str, Any]) -> list[str]:
    kinds = (Problem, pymoo_problem_class())
    return [name for name, value in contents.items() if isinstance(value, kinds)]


def _names_of_problem_classes(contents: dict[str, Any]) -> list[str]:
    return [
        name
        for name, value in contents.items()
        if isinstance(value, type)
        and issubclass(value, pymoo_problem_class())
        and value.__module__ == contents["__name__"]
    ]

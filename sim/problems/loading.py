"""Finding the problem that a user names."""

from pathlib import Path
from typing import NoReturn

from sim.checks import SettingError
from sim.problems import PYMOO_PREFIX, from_pymoo
from sim.problems.own import Problem
from sim.problems.pymoo_stop import has_imported_algorithms, stopping_at_setup
from sim.problems.reading import refuse_other_libraries, signs_of_variables
from sim.user_code import CodeError, split_file_name
from sim.user_code.files import Halt, Loaded, UsersFile

USUAL_NAME = "problem"


def adapted(problem: object) -> Problem:
    if isinstance(problem, from_pymoo.pymoo_base()):
        return from_pymoo.PymooProblem(problem)
    if isinstance(problem, Problem):
        return problem
    raise SettingError(
        "problem", f"problem must be a name, a sim.Problem or pymoo's, not {problem!r}"
    )


def load_problem(name: str, start: Path, halt: Halt) -> Loaded:
    if (parts := split_file_name(name)) is None:
        named = from_pymoo.named(name.removeprefix(PYMOO_PREFIX))
        return Loaded(named, named.description(named.title))
    file = UsersFile(parts[0], start)
    inner = parts[1]
    refuse_other_libraries(file)

    def stop(_: object, problem: object, __: object) -> NoReturn:
        outcome: Loaded | ValueError
        try:
            outcome = _loaded(
                file,
                inner,
                _chosen(file, inner) if inner or USUAL_NAME in vars(file.module) else problem,
            )
        except ValueError as error:
            outcome = CodeError(str(error))
        halt(outcome)

    try:
        with stopping_at_setup(stop):
            file.run()
    except CodeError as error:
        if "from 'sim'" in str(error) and (file.folder / "sim.py").exists():
            raise CodeError(
                f"{error}. Here `sim` is nsga-lab. Rename yours, or use --script"
            ) from None
        raise
    return _loaded(file, inner, _chosen(file, inner))


def _loaded(file: UsersFile, name: str, found: object) -> Loaded:
    try:
        with file.as_running():
            found = (
                found() if callable(found) and "platypus" not in type(found).__module__ else found
            )
    except CodeError as error:
        raise CodeError(f"{error}. If only the script can make its problem, use --script") from None
    # A file that only defines a pymoo problem has no need of pymoo's algorithms.
    is_for_us = isinstance(found, Problem) or not has_imported_algorithms()
    if isinstance(found, from_pymoo.pymoo_base()):
        of_bits, of_others = signs_of_variables(file.sources().values())
        if of_others:
            raise ValueError(
                f"{file.name} uses {of_others}, so its variables are not plain reals or bits. "
                f"{from_pymoo.USE_SCRIPT}: --script {file.name}"
            )
        found = from_pymoo.PymooProblem(found, of_bits)
    if not isinstance(found, Problem):
        kind = type(found).__module__.partition(".")[0].replace("platypus", "Platypus")
        raise ValueError(
            f"{file.name}: {name or USUAL_NAME} is neither a sim.Problem nor pymoo's, but "
            f"{kind}'s {type(found).__name__}. Wrap your function: "
            "sim.Problem(function, lower, upper)"
        )
    return file.loaded(found, found.description(file.title), is_for_us)


def _chosen(file: UsersFile, name: str) -> object:
    contents = vars(file.module)
    base = from_pymoo.pymoo_base()
    path = file.name
    if name and name not in contents:
        raise ValueError(f"{path} has nothing called {name}")
    if name or USUAL_NAME in contents:
        return contents[name or USUAL_NAME]
    found = [key for key, value in contents.items() if isinstance(value, Problem | base)] or [
        key
        for key, value in contents.items()
        if isinstance(value, type)
        and issubclass(value, base)
        and value.__module__ == file.module.__name__
    ]
    if not found:
        raise ValueError(
            f"{path} defines no problem; add: problem = sim.Problem(…). If it is a pymoo script "
            f"that makes one in a function or under its main guard, use --script {path}"
        )
    if len(found) > 1:
        raise ValueError(f"{path} defines {', '.join(found)}; name one, as in {path}:{found[0]}")
    return contents[found[0]]

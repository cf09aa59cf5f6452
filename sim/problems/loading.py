"""Finding the problem that a user names."""

from functools import cache
from pathlib import Path

from sim.checks import SettingError
from sim.own import split_file_name
from sim.own.code import described
from sim.own.files import Halt, Loaded, UsersFile
from sim.problems import PYMOO_PREFIX, from_pymoo
from sim.problems.landscape import Landscape
from sim.problems.own import Problem

USUAL_NAME = "problem"


def own_landscape(problem: object) -> Landscape:
    found: Landscape = (
        described(load_problem, problem) if isinstance(problem, str) else _adapted(problem)
    )
    return found


@cache
def _adapted(problem: object) -> Problem:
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
    (file := UsersFile(parts[0], start)).run()
    found = _chosen(file, parts[1])
    with file.as_running():
        found = found() if callable(found) else found
    if not isinstance(found, Problem | from_pymoo.pymoo_base()):
        raise ValueError(
            f"{file.name}: {parts[1] or USUAL_NAME} is neither a sim.Problem nor pymoo's"
        )
    problem = _adapted(found)
    return file.loaded(problem, problem.description(file.title))


def _chosen(file: UsersFile, name: str) -> object:
    contents, base, path = vars(file.module), from_pymoo.pymoo_base(), file.name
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
        raise ValueError(f"{path} defines no problem; add: problem = sim.Problem(…)")
    if len(found) > 1:
        raise ValueError(f"{path} defines {', '.join(found)}; name one, as in {path}:{found[0]}")
    return contents[found[0]]

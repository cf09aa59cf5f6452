"""Finding the problem that a user names."""

import hashlib
import importlib.util
import sys
from functools import cache
from importlib.machinery import SourceFileLoader
from pathlib import Path
from types import ModuleType

from sim.checks import SettingError
from sim.problems import PYMOO_PREFIX, from_pymoo, split_file_name
from sim.problems.own import Problem, blame

USUAL_NAME = "problem"


@cache
def own_landscape(problem: object) -> Problem:
    if isinstance(problem, str):
        if parts := split_file_name(problem):
            return _from_file(Path(parts[0]), parts[1])
        return from_pymoo.named(problem.removeprefix(PYMOO_PREFIX))
    if isinstance(problem, from_pymoo.pymoo_base()):
        return from_pymoo.PymooProblem(problem)
    if isinstance(problem, Problem):
        return problem
    raise SettingError(
        "problem", f"problem must be a name, a sim.Problem or pymoo's, not {problem!r}"
    )


def _from_file(path: Path, name: str) -> Problem:
    if not path.is_file():
        raise ValueError(f"{path}: no such file")
    folder, known = path.resolve().parent, set(sys.modules)
    # Its neighbours go first while it loads, as for a script. Afterwards they must not hide
    # what nsga-lab imports.
    sys.path.insert(0, str(folder))
    try:
        module = _run_file(path)
        found = _chosen(module, path, name)
        try:
            found = found() if callable(found) else found
        except (Exception, SystemExit) as error:
            raise blame(error, f"{path}, making {name or 'the problem'}") from None
    finally:
        sys.path.remove(str(folder))
        sys.path.append(str(folder))
    if not isinstance(found, Problem | from_pymoo.pymoo_base()):
        raise ValueError(f"{path}: {name or USUAL_NAME} is neither a sim.Problem nor pymoo's")
    problem = own_landscape(found)
    imported = (getattr(sys.modules[new], "__file__", None) for new in set(sys.modules) - known)
    files = {path.resolve(), *(Path(file).resolve() for file in imported if file)}
    problem.title = "".join(c if c.isprintable() else "?" for c in path.name)
    problem.sources = {
        file.relative_to(folder).as_posix(): file.read_bytes()
        for file in sorted(files)
        if file.is_relative_to(folder)
        and file.suffix.lower() == ".py"
        and "site-packages" not in file.relative_to(folder).parts
    }
    return problem


def _run_file(path: Path) -> ModuleType:
    """Under a name of its own, so that it may be called sim.py."""
    name = f"_problem_{hashlib.sha256(bytes(path.resolve())).hexdigest()[:12]}"
    spec = importlib.util.spec_from_loader(name, SourceFileLoader(name, str(path)))
    assert spec
    module = sys.modules[name] = importlib.util.module_from_spec(spec)
    module.__file__, source = str(path), path.read_bytes()
    try:
        exec(compile(source, str(path), "exec", dont_inherit=True), vars(module))
    except (Exception, SystemExit) as error:
        raise blame(error, str(path)) from None
    return module


def _chosen(module: ModuleType, path: Path, name: str) -> object:
    contents, base = vars(module), from_pymoo.pymoo_base()
    if name and name not in contents:
        raise ValueError(f"{path} has nothing called {name}")
    if name or USUAL_NAME in contents:
        return contents[name or USUAL_NAME]
    found = [key for key, value in contents.items() if isinstance(value, Problem | base)] or [
        key
        for key, value in contents.items()
        if isinstance(value, type)
        and issubclass(value, base)
        and value.__module__ == module.__name__
    ]
    if not found:
        raise ValueError(f"{path} defines no problem; add: problem = sim.Problem(…)")
    if len(found) > 1:
        raise ValueError(f"{path} defines {', '.join(found)}; name one, as in {path}:{found[0]}")
    return contents[found[0]]

"""What a file's text says about its problem. That also sees code which does not run."""

import ast
import re
from collections import defaultdict
from collections.abc import Iterable
from contextlib import suppress
from typing import NamedTuple

from sim.errors import InputError
from sim.user_code.files import UsersFile
from sim.user_code.pinning import read_source

_PLUG_INS = {
    "deap": "is a DEAP script, which nsga-lab cannot run as a lane. To cure its gaps, add: "
    'from sim.plugins.deap import select; toolbox.register("select", select)',
    "optuna": "is an Optuna script, which nsga-lab cannot run as a lane. To cure its gaps, add: "
    "from sim.plugins.optuna import Elites; "
    "NSGAIISampler(population_size=50, elite_population_selection_strategy=Elites(50))",
    "platypus": "is a Platypus script, and a Platypus problem cannot be run as it is. "
    "Wrap its function: problem = sim.Problem(function, lower, upper, batch=False)",
}
_NOT_PLAIN = re.compile(
    r"(?!No)\w*Repair|(Permutation|Integer)\w*Sampling|(Order|EdgeRecombination)Crossover|OX|ERX"
    r"|InversionMutation|MixedVariable\w+"
)
_OPERATORS = re.compile(r"\w*(Sampling|Crossover|Mutation|Mating|Repair)")
_OF_BITS = {"BinaryRandomSampling", "BitflipMutation", "BFM"}


class VariableSigns(NamedTuple):
    """The words that mark variables as bits, and those that mark them as of a third kind."""

    of_bits: str = ""
    of_other_kinds: str = ""


def refuse_other_libraries(file: UsersFile) -> None:
    """Refuse such a script before it runs, because nothing would stop its optimisation."""
    imports = _imported_packages(_texts_with_neighbours(file))
    if imports & {"pymoo", "sim"}:
        return
    for library, advice in _PLUG_INS.items():
        if library in imports:
            raise InputError(f"{file.name} {advice}")


def strings_in(file: UsersFile) -> set[str]:
    constants = (getattr(node, "value", None) for node in _nodes(_texts_with_neighbours(file)))
    return {value for value in constants if isinstance(value, str)}


def _texts_with_neighbours(file: UsersFile) -> list[bytes]:
    texts = [piece.text for piece in file.pieces]
    neighbours = (file.folder / f"{name}.py" for name in _imported_packages(texts))
    return texts + [read_source(neighbour) or b"" for neighbour in neighbours]


def heeds_termination(file: UsersFile) -> bool:
    """Return whether it asks an algorithm `has_next()`, or calls `run()` on one that it sets up."""
    owners: dict[str, set[str]] = defaultdict(set)
    for node in _nodes(piece.text for piece in file.pieces):
        if isinstance(node, ast.Call) and isinstance(node.func, ast.Attribute):
            owners[node.func.attr].add(ast.unparse(node.func.value))
    is_run_at_once = any(".setup(" in owner for owner in owners["run"])
    return bool(owners["has_next"] or owners["run"] & owners["setup"] or is_run_at_once)


def signs_of_variables(sources: Iterable[bytes]) -> VariableSigns:
    of_bits = ""
    of_other_kinds = ""
    for node in _nodes(sources):
        if isinstance(node, ast.Call):
            called = _name_of(node.func)
            if called in _OF_BITS:
                of_bits = called
            elif _NOT_PLAIN.fullmatch(called):
                of_other_kinds = called
        elif isinstance(node, ast.ClassDef):
            if any(_OPERATORS.fullmatch(_name_of(base)) for base in node.bases):
                of_other_kinds = f"its own operator {node.name}"
        elif isinstance(node, ast.keyword) and node.arg in ("vtype", "type_var"):
            variable_type = _name_of(node.value)
            if variable_type.startswith("bool"):
                of_bits = f"{node.arg}={variable_type}"
            if "int" in variable_type:
                of_other_kinds = f"{node.arg}={variable_type}"
    return VariableSigns(of_bits, of_other_kinds)


def _nodes(sources: Iterable[bytes]) -> list[ast.AST]:
    found: list[ast.AST] = []
    for source in sources:
        # Running it will say what is wrong.
        with suppress(SyntaxError, ValueError):
            found += ast.walk(ast.parse(source))
    return found


def _name_of(node: ast.AST) -> str:
    return str(getattr(node, "id", "") or getattr(node, "attr", ""))


def _imported_packages(sources: Iterable[bytes]) -> set[str]:
    """Return their top names. Using a plug-in does not make a script one that is written for us."""
    modules = []
    for node in _nodes(sources):
        if isinstance(node, ast.Import):
            modules += [alias.name for alias in node.names]
        elif isinstance(node, ast.ImportFrom):
            modules.append(node.module or "")
    return {name.partition(".")[0] for name in modules if not name.startswith("sim.plugins")}

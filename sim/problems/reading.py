"""What a file's text says about its problem. That also sees code which does not run."""

import ast
import re
from collections.abc import Iterable
from contextlib import suppress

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


def _nodes(sources: Iterable[bytes]) -> list[ast.AST]:
    found: list[ast.AST] = []
    for source in sources:
        # Running it will say what is wrong.
        with suppress(SyntaxError, ValueError):
            found += ast.walk(ast.parse(source))
    return found


def _name_of(node: ast.AST) -> str:
    return str(getattr(node, "id", "") or getattr(node, "attr", ""))


def _imports(sources: Iterable[bytes]) -> set[str]:
    nodes = _nodes(sources)
    names = [each.name for n in nodes if isinstance(n, ast.Import) for each in n.names]
    names += [n.module or "" for n in nodes if isinstance(n, ast.ImportFrom)]
    return {name.partition(".")[0] for name in names if not name.startswith("sim.plugins")}


def refuse_other_libraries(file: UsersFile) -> None:
    """Before it runs, because nothing would stop its optimisation."""
    imports = _imports([file.source])
    neighbours = (file.folder / f"{name}.py" for name in imports)
    imports |= _imports(read_source(path) or b"" for path in neighbours)
    for library, advice in _PLUG_INS.items():
        if library in imports and not imports & {"pymoo", "sim"}:
            raise ValueError(f"{file.name} {advice}")


def signs_of_variables(sources: Iterable[bytes]) -> tuple[str, str]:
    """What says that they are bits, and what says that they are neither bits nor plain reals."""
    of_bits = of_others = ""
    for node in _nodes(sources):
        name = _name_of(node.func) if isinstance(node, ast.Call) else ""
        if name in _OF_BITS:
            of_bits = name
        elif _NOT_PLAIN.fullmatch(name):
            of_others = name
        elif isinstance(node, ast.ClassDef):
            is_operator = any(_OPERATORS.fullmatch(_name_of(base)) for base in node.bases)
            of_others = f"its own operator {node.name}" if is_operator else of_others
        elif isinstance(node, ast.keyword) and node.arg in ("vtype", "type_var"):
            kind = _name_of(node.value)
            of_bits = f"{node.arg}={kind}" if kind.startswith("bool") else of_bits
            of_others = f"{node.arg}={kind}" if "int" in kind else of_others
    return of_bits, of_others

"""A notebook's cells as Python. IPython turns their magics and shell lines into calls."""

import ast
import builtins
import json
import keyword
import re
from collections.abc import Container
from contextlib import suppress
from functools import cache

from sim.errors import InputError

# These only watch the Python that they are given.
_WRAPPERS = ("time", "prun", "capture")
# The options of `%prun` and `%timeit`: those that take a value, and the others.
_OPTIONS = re.compile(r"(\s*(-[lsTDnpv]\s*\S+|-r\s*\d+|-[rqtco](?=\s|$)|--[\w-]+))*\s*")
_FIRST_WORD = re.compile(r"(\w+)(\s+[^=,\s].*)?")


def code_cells(name: str, notebook: bytes) -> dict[str, str]:
    """Return their texts, under the names that errors give them."""
    try:
        cells = [cell for cell in json.loads(notebook)["cells"] if cell["cell_type"] == "code"]
        texts = ["".join(cell["source"]) for cell in cells]
    except (ValueError, TypeError, KeyError, RecursionError):
        raise InputError(f"{name} is damaged, or no Jupyter notebook of format 4") from None
    return {f"{name}, code cell {number}": text for number, text in enumerate(texts, start=1)}


def as_python(cell: str, defined_names: Container[str] = ()) -> str:
    """Its lines keep their numbers, as far as they do in Jupyter."""
    text = cell.lstrip("\r\n")
    empty_lines = "\n" * cell.removesuffix(text).count("\n")
    if _is_magic_without_its_sign(text.strip(), defined_names):
        text = f"%{text.strip()}"
    # Importing IPython takes longer than a short run.
    if _parsed(text):
        return cell
    from IPython.core.inputtransformer2 import TransformerManager

    # Running the cell will say what is wrong.
    with suppress(SyntaxError, RuntimeError, ValueError):
        text = TransformerManager().transform_cell(text)
    return empty_lines + _unwrapped(text)


def without_options(line: str) -> str:
    return _OPTIONS.sub("", line, count=1)


def _is_magic_without_its_sign(text: str, defined_names: Container[str]) -> bool:
    """That is so for a cell of one line, such as `pip install pymoo`."""
    found = _FIRST_WORD.fullmatch(text)
    if not found:
        return False
    word = found[1]
    is_python = word in defined_names or keyword.iskeyword(word) or hasattr(builtins, word)
    return not is_python and word in _line_magics()


@cache
def _line_magics() -> set[str]:
    from IPython.core import alias, magics

    names = {name for name, _ in alias.default_aliases()}
    for name in dir(magics):
        if name.endswith("Magics"):
            names |= set(getattr(magics, name).magics.get("line", ()))
    return names


def _parsed(text: str) -> ast.Module | None:
    try:
        return ast.parse(text)
    except (SyntaxError, ValueError):
        return None


def _unwrapped(text: str) -> str:
    """Put the Python within `%time` and its like in their place, where errors can find it."""
    tree = _parsed(text)
    lines = text.encode(errors="replace").splitlines(keepends=True)
    for node in ast.walk(tree) if tree else ():
        if not isinstance(node, ast.Call) or node.lineno != node.end_lineno:
            continue
        function = ast.unparse(node.func)
        match [getattr(argument, "value", None) for argument in node.args]:
            case [name, _, str(body)] if function == "get_ipython().run_cell_magic":
                if name in _WRAPPERS and tree and len(tree.body) == 1:
                    return "\n" + as_python(body)
            case [name, str(line)] if function == "get_ipython().run_line_magic":
                if name in _WRAPPERS:
                    statement = as_python(without_options(line)).strip() or "None"
                    old = lines[node.lineno - 1]
                    parts = (old[: node.col_offset], statement.encode(), old[node.end_col_offset :])
                    lines[node.lineno - 1] = b"".join(parts)
    return b"".join(lines).decode()

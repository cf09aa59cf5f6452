"""The Python in a Jupyter notebook."""

import ast
import json
import re
from typing import NamedTuple

# These cell magics run their cell as Python. All others, such as %%bash, do not.
_PYTHON_CELL_MAGICS = ("%%time", "%%timeit", "%%capture", "%%prun")
# A magic or a shell command, perhaps with its result assigned; or a request for help.
_NOT_PYTHON = re.compile(r"(\s*)((\w+\s*=\s*)?[%!].*|\?.*|[\w.]+\?\??\s*)")


class Piece(NamedTuple):
    """A whole Python file or one cell, under the name that errors give it."""

    name: str
    text: bytes


def code_cells(name: str, notebook: bytes) -> list[Piece]:
    """Return its code cells without magics and shell lines. They are numbered from the top."""
    try:
        cells = [cell for cell in json.loads(notebook)["cells"] if cell["cell_type"] == "code"]
        texts = ["".join(cell["source"]) for cell in cells]
    except (ValueError, TypeError, KeyError):
        raise ValueError(f"{name} is damaged, or no Jupyter notebook of format 4") from None
    return [
        Piece(f"{name}, code cell {number}", _as_python(text).encode(errors="replace"))
        for number, text in enumerate(texts, start=1)
    ]


def _as_python(cell: str) -> str:
    first_word = next(iter(cell.split()), "")
    if first_word.startswith("%%") and first_word not in _PYTHON_CELL_MAGICS:
        return ""
    # Only a line that Python stumbles over is taken for a magic: % also begins a continued line.
    lines = cell.split("\n")
    while (number := _first_bad_line(lines)) and (
        found := _NOT_PYTHON.fullmatch(lines[number - 1])
    ):
        indent = found[1]
        lines[number - 1] = f"{indent}pass"
    return "\n".join(lines)


def _first_bad_line(lines: list[str]) -> int | None:
    try:
        ast.parse("\n".join(lines))
    except SyntaxError as error:
        return min(error.lineno or 1, len(lines))
    except ValueError:
        # Running it will say what is wrong.
        return None
    return None

"""Running a notebook as Jupyter would, but without its shell lines and most of its magics."""

import ast
import importlib
import inspect
import os
import sys
from contextlib import suppress
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Any

from sim.files import replacing
from sim.platforms import split_words
from sim.user_code.cells import as_python, code_cells, without_options
from sim.user_code.errors import CodeError, blame
from sim.user_code.files import Piece, UsersFile
from sim.user_code.pinning import read_source
from sim.user_code.source_text import strings_in

if TYPE_CHECKING:
    import asyncio

SUFFIX = ".ipynb"
MAX_LINES_NAMED = 8
MAX_LINE_CHARACTERS = 40

Namespace = dict[str, Any]


class Notebook(UsersFile):
    def __init__(self, name: str, working_folder: Path) -> None:
        super().__init__(name, working_folder)
        self._cells = code_cells(name, self.source)
        self.pieces = [
            Piece(name, as_python(cell).encode(errors="replace"))
            for name, cell in self._cells.items()
        ]
        self._left_out: list[str] = []
        self._remark_on_folder = ""
        self._running_cell = ""

    @property
    def remarks(self) -> tuple[str, ...]:
        left_out = f"Left out of {self.title}: {self._list_left_out()}." if self._left_out else ""
        return tuple(text for text in (self._remark_on_folder, left_out) if text)

    def execute(self) -> None:
        namespace = vars(self.module)
        # With it, each process of a spawned pool would run the notebook again.
        del namespace["__file__"]
        namespace["display"] = print
        namespace["get_ipython"] = lambda: _Shell(self)
        self._go_to_its_folder()
        try:
            self.run_cells(self._cells, namespace)
        except (NameError, ImportError, OSError) as error:
            if not self._left_out:
                raise
            text = str(blame(error, self.name)).removesuffix(".")
            raise CodeError(f"{text}. Left out before that: {self._list_left_out()}") from None

    def run_cells(self, cells: dict[str, str], namespace: Namespace) -> None:
        for name, cell in cells.items():
            self._running_cell = name
            self.run_code(cell, namespace)

    def run_code(self, text: str, namespace: Namespace) -> None:
        python = as_python(text, namespace).encode(errors="replace")
        flags = ast.PyCF_ALLOW_TOP_LEVEL_AWAIT
        code = compile(python, self._running_cell, "exec", flags, dont_inherit=True)
        result = eval(code, namespace)
        if code.co_flags & inspect.CO_COROUTINE:
            self._event_loop.run_until_complete(result)

    def leave_out(self, line: str) -> None:
        line = " ".join(line.split())
        if len(line) > MAX_LINE_CHARACTERS:
            line = f"{line[:MAX_LINE_CHARACTERS]} …"
        if line not in self._left_out:
            self._left_out.append(line)

    def _list_left_out(self) -> str:
        text = ", ".join(f"`{line}`" for line in self._left_out[:MAX_LINES_NAMED])
        more = len(self._left_out) - MAX_LINES_NAMED
        return f"{text} and {more:,} more" if more > 0 else text

    @cached_property
    def _event_loop(self) -> "asyncio.AbstractEventLoop":
        import asyncio

        return asyncio.new_event_loop()

    def _go_to_its_folder(self) -> None:
        """Jupyter starts there. Some editors start in the project's folder, as its paths show."""
        strings = {*strings_in(self), *sys.argv[1:]}
        here = {text for text in strings if os.path.lexists(self.working_folder / text)}
        beside = {text for text in strings if os.path.lexists(self.folder / text)}
        if here > beside:
            self._remark_on_folder = (
                f"{self.title} runs in your working folder and not in its own, because only there "
                f"does it find {min(here - beside)}."
            )
        else:
            os.chdir(self.folder)


class _Shell:
    """What `get_ipython()` gives. It has the methods that IPython turns magics into."""

    def __init__(self, notebook: Notebook) -> None:
        self._notebook = notebook
        self.user_ns = vars(notebook.module)

    def system(self, command: str) -> None:
        self._notebook.leave_out(f"!{command}")

    def getoutput(self, command: str) -> list[str]:
        self.system(command)
        return []

    def magic(self, line: str) -> None:
        name, _, rest = line.lstrip("%").partition(" ")
        self.run_line_magic(name, rest)

    def run_line_magic(self, name: str, line: str) -> None:
        magics = {"cd": self._cd, "env": self._env, "set_env": self._env, "run": self._run}
        if name == "timeit":
            self._time_it(without_options(line))
        elif name in magics and line:
            magics[name](self._expanded(line))
        else:
            self._notebook.leave_out(f"%{name} {line}")

    def run_cell_magic(self, name: str, line: str, cell: str) -> None:
        if name == "timeit":
            self._time_it(f"{without_options(line)}\n{cell}")
        elif name in ("writefile", "file") and line:
            self._write_file(split_words(self._expanded(line)), cell)
        else:
            self._notebook.leave_out(f"%%{name} {line}")

    def _expanded(self, line: str) -> str:
        from IPython.utils.text import DollarFormatter

        with suppress(Exception):
            return str(DollarFormatter().vformat(line, args=[], kwargs=self.user_ns))
        return line

    def _time_it(self, text: str) -> None:
        """It runs once. As in IPython, what it assigns is forgotten."""
        self._notebook.run_code(text, dict(self.user_ns))

    def _write_file(self, words: list[str], text: str) -> None:
        path = Path(words[-1]).expanduser()
        if {"-a", "--append"} & set(words[:-1]):
            text = (path.read_text("utf-8") if path.exists() else "") + text
        # Another worker may be importing it.
        with replacing(path) as file:
            file.write(text.encode())
        importlib.invalidate_caches()

    def _cd(self, line: str) -> None:
        folder = Path(line.removeprefix("-q ").strip().strip("'\"")).expanduser()
        # IPython goes on too.
        if folder.is_dir():
            os.chdir(folder)
        else:
            self._notebook.leave_out(f"%cd {line}")

    def _env(self, line: str) -> None:
        name, separator, value = line.partition("=" if "=" in line else " ")
        if separator:
            os.environ[name.strip()] = value.strip()

    def _run(self, line: str) -> None:
        words = split_words(line)
        shares_names = words[0] == "-i"
        name, *arguments = words[1:] if shares_names and words[1:] else words
        if name.startswith("-"):
            self._notebook.leave_out(f"%run {line}")
            return
        path = Path(name if Path(name).suffix else f"{name}.py").resolve()
        source = read_source(path)
        if source is None:
            raise FileNotFoundError(f"%run finds no file {name}")
        self._notebook.included[path] = source
        if path.suffix.lower() == SUFFIX:
            self._notebook.run_cells(code_cells(name, source), self.user_ns)
            return
        namespace = self.user_ns if shares_names else {"__name__": "__main__"}
        namespace["__file__"] = str(path)
        our_arguments = sys.argv
        sys.argv = [name, *arguments]
        sys.path.append(str(path.parent))
        try:
            exec(compile(source, name, "exec", dont_inherit=True), namespace)
        except SystemExit as exit:
            if exit.code:
                raise
        finally:
            sys.argv = our_arguments
        self.user_ns.update(namespace)
        del self.user_ns["__file__"]

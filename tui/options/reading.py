"""Reading a user's file of points, for `thin` and `explain`."""

import os
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from sim.errors import InputError
from sim.setting_table import split_list
from tui.options.declaring import choice

if TYPE_CHECKING:
    from sim.tables.table import Table


def _items(values: list[str] | None) -> list[str]:
    """Return the items of an option that may be repeated, and may hold commas."""
    return split_list(",".join(values or []))


def _is_same_file(path: Path, descriptor: int) -> bool:
    return path.exists() and os.path.samestat(path.stat(), os.fstat(descriptor))


@dataclass
class ReadingOptions:
    objectives: Annotated[
        list[str] | None, typer.Option(help="Columns by name or position, with commas.")
    ] = None
    maximise: Annotated[
        list[str] | None,
        typer.Option(
            "--maximise", "--maximize", help="Columns, all or none. The rest are minimised."
        ),
    ] = None
    constraints: Annotated[
        list[str] | None,
        typer.Option(help="Columns that must be at most 0, conditions such as g>=1, or none."),
    ] = None
    header: Annotated[
        bool | None, typer.Option("--header/--no-header", help="Whether the first row has names.")
    ] = None
    decimal: Annotated[str | None, choice("decimal", ("point", "comma"), "The decimal sign.")] = (
        None
    )
    encoding: Annotated[str | None, typer.Option(help="Such as cp1252.")] = None
    sheet: Annotated[str | None, typer.Option(help="Of a workbook, by name or position.")] = None

    def words(self) -> list[str]:
        """Return those that were given, as a command has them."""
        words = []
        for name, value in vars(self).items():
            if isinstance(value, bool):
                words.append(f"--{name}" if value else f"--no-{name}")
            elif value:
                words += [f"--{name}", ",".join(value) if isinstance(value, list) else value]
        return words

    def table(self, file: str, output: Path | None = None) -> "Table":
        """Read the file, or standard input for -. It may not be the file `output`."""
        from sim.tables.roles import Request
        from sim.tables.source import read_source
        from sim.tables.table import read_table

        is_stdin = file == "-"
        if is_stdin and os.isatty(0):
            raise InputError("- reads standard input, but nothing is piped in")
        name = "standard input" if is_stdin else file
        with open(0 if is_stdin else file, "rb", closefd=not is_stdin) as stream:
            if output and _is_same_file(output, stream.fileno()):
                raise InputError(f"-o would overwrite the input, {output}")
            source = read_source(stream, name, self.encoding, self.sheet)
        request = Request(
            objectives=_items(self.objectives),
            maximise=_items(self.maximise),
            has_header=self.header,
            decimal=self.decimal,
            constraints=_items(self.constraints),
        )
        return read_table(source, request)

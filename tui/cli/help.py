"""The layout of `--help`: whole summaries, and the options in groups."""

from dataclasses import fields
from typing import Any

from typer.core import TyperCommand, TyperGroup

from sim.setting_table import lane_settings
from tui.playback.scene import Look

# By the names of the parameters. Of two groups the later counts. Those in none come first.
_GROUPS = {
    "The problem": ("problem", "bits", "script", "script_args", "callback"),
    "The lanes": ("preset", "variants", "lane", *(setting.name for setting in lane_settings())),
    "The app": ("scenario", "at", "view", "paused", "theme", "ascii", "fps"),
    "A scene, as the key l copies it": (
        *("open", "gap"),
        *(field.name for field in fields(Look) if field.name != "view"),
    ),
    "From a browser": ("web", "web_port", "web_url", "max_followers"),
    "Where the file leaves it unclear": ("header", "decimal", "encoding", "sheet"),
    "Where to run": ("jobs", "scheduler", "out"),
    "Output": ("format", "every", "solutions", "plot", "output"),
    "General": ("seed", "version", "install_completion", "show_completion", "help"),
}
_GROUP_OF = {name: title for title, names in _GROUPS.items() for name in names}


def _write_parameters(command: TyperCommand | TyperGroup, context: Any, formatter: Any) -> None:
    rows: dict[str, list[tuple[str, str]]] = {"Arguments": [], "Options": []}
    rows |= {title: [] for title in _GROUPS}
    for parameter in command.get_params(context):
        if row := parameter.get_help_record(context):
            is_argument = parameter.param_type_name == "argument"
            title = "Arguments" if is_argument else _GROUP_OF.get(parameter.name or "", "Options")
            rows[title].append(row)
    for title, section in rows.items():
        if section:
            with formatter.section(title):
                formatter.write_dl(section)


class Command(TyperCommand):
    def format_options(self, ctx: Any, formatter: Any) -> None:
        _write_parameters(self, ctx, formatter)


class Group(TyperGroup):
    def format_options(self, ctx: Any, formatter: Any) -> None:
        summaries = [
            (name, (command.help or "").partition("\n\n")[0])
            for name, command in self.commands.items()
        ]
        with formatter.section("Commands"):
            formatter.write_dl(summaries)
        _write_parameters(self, ctx, formatter)

"""Write the reference's tables from the code's own. `make tables` runs this.

In a page, a table stands between the comments `table: NAME` and `end of table`.
"""

import re
from collections.abc import Callable, Iterable, Sequence
from pathlib import Path

from sim.comparison.presets import PRESETS
from sim.indicators.table import INDICATORS
from sim.problems import PROBLEMS, built_in_problem
from sim.reports.wording import outline_of
from sim.setting_table import SETTINGS, settings_with_flags
from sim.variants import VARIANTS
from tui.demo.follower_app import FollowerApp
from tui.demo.host_app import HostApp
from tui.options.settings import flags_of
from tui.screens.actions import EVERYWHERE, RESUMING, SAVING, SHARING, TOURING, Groups
from tui.screens.main import MainScreen
from tui.screens.seeds import SeedsScreen
from tui.screens.selection.base import SelectionScreen
from tui.screens.selection.of_lane import LaneSelectionScreen
from tui.screens.selection.of_points import NamedPoolScreen, ThinningScreen
from tui.screens.selection.of_scenario import ScenarioScreen

REFERENCE = Path(__file__).with_name("reference")
_TABLE = re.compile(r"(<!-- table: (\w+) -->\n).*?(<!-- end of table -->)", re.DOTALL)


def table(headings: Sequence[str], rows: Iterable[Sequence[str]]) -> str:
    lines = [f"| {' | '.join(cells)} |\n" for cells in [headings, *rows]]
    lines.insert(1, f"{'|---' * len(headings)}|\n")
    return "".join(lines)


def code(words: Iterable[str]) -> str:
    return ", ".join(f"`{word}`" for word in words)


def settings() -> str:
    rows = []
    for name, setting in SETTINGS.items():
        flags = (
            code(flags_of(setting))
            if name in settings_with_flags()
            else f"`{setting.flag}`, in experiments only"
        )
        rows.append([flags, code([name]), setting.help, code(setting.choices)])
    return table(["option", "in Python and `--lane`", "meaning", "choices"], rows)


def presets() -> str:
    rows = ([code([name]), each.title, each.what_to_watch] for name, each in PRESETS.items())
    return table(["preset", "is", "what to watch"], rows)


def problems() -> str:
    rows = []
    for name in PROBLEMS:
        problem = built_in_problem(name)
        sizes = [str(problem.bits or ""), str(problem.default_population)]
        mutation = problem.default_mutation if problem.bits else "polynomial"
        rows.append([code([name]), outline_of(problem), *sizes, problem.default_mating, mutation])
    return table(["problem", "has", "n", "N", "mating", "mutation"], rows)


def variants() -> str:
    rows = ([code([name]), each.title, each.explanation] for name, each in VARIANTS.items())
    return table(["variant", "on the screen", "what it does"], rows)


def measures() -> str:
    rows = []
    for name, each in INDICATORS.items():
        names = [problem for problem in PROBLEMS if each.applies_to(built_in_problem(problem))]
        where = "all" if len(names) == len(PROBLEMS) else code(names)
        rows.append(
            [code([name]), each.title, "larger" if each.larger_is_better else "smaller", where]
        )
    return table(["column", "on the screen", "better is", "built-in problems"], rows)


def keys(groups: Groups, level: str = "###") -> str:
    parts = []
    for heading, actions in groups.items():
        rows = ([code([each.key_name]), each.title] for each in actions if each.keys)
        parts.append(f"\n{level} {heading}\n\n{table(['key', 'does'], rows)}")
    return "".join(parts) + "\n"


def keys_of_selections() -> str:
    """Each kind of pool adds some keys to those that all have."""
    kinds = {
        "With a lane's pool": LaneSelectionScreen,
        "With a constructed pool": ScenarioScreen,
        "In `explain`": NamedPoolScreen,
        "In `thin --view`": ThinningScreen,
    }
    shared = SelectionScreen.ACTIONS
    groups = dict(shared)
    for heading, screen in kinds.items():
        own = [actions for name, actions in screen.ACTIONS.items() if name not in shared]
        groups[heading] = [action for actions in own for action in actions]
    return keys(groups)


def other_keys() -> str:
    groups = {
        "Everywhere": SHARING + SAVING + EVERYWHERE,
        "In a lesson or the tour": TOURING + RESUMING,
    }
    for owner in (SeedsScreen, HostApp, FollowerApp):
        groups |= owner.ACTIONS
    return keys(groups, level="##")


TABLES: dict[str, Callable[[], str]] = {
    "settings": settings,
    "presets": presets,
    "problems": problems,
    "variants": variants,
    "measures": measures,
    "keys_of_lanes": lambda: keys(MainScreen.ACTIONS),
    "keys_of_selections": keys_of_selections,
    "other_keys": other_keys,
}


def with_tables(text: str) -> str:
    return _TABLE.sub(lambda found: found[1] + TABLES[found[2]]() + found[3], text)


if __name__ == "__main__":
    for page in REFERENCE.glob("*.md"):
        page.write_text(with_tables(page.read_text("utf-8")), encoding="utf-8", newline="\n")

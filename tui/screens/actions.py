"""What a user can do. The key bindings, the footer, help and the palette all come from these."""

from collections.abc import Iterator
from typing import NamedTuple

from textual.binding import Binding, BindingType
from textual.keys import format_key

from sim.comparison.lineup import MAX_LANES
from tui.playback.scene import VIEWS

_SPELT_OUT = {"enter", "backspace", "delete", "tab", "space"}


class Action(NamedTuple):
    # As Textual calls them, with commas; the first is shown. With none, only the palette has it.
    keys: str
    # The action of the screen or the app that carries it out.
    call: str
    title: str
    # The footer's word for it. A screen may give another, to say what the key does just now.
    label: str = ""
    # Where room is short, the footer leaves out the highest ranks.
    rank: int = 0
    # What the footer shows for the key, if it stands for a pair.
    pair: str = ""
    # More words by which the palette finds it.
    also: str = ""
    # Whether it comes before the keys of any screen.
    has_priority: bool = False
    is_for_guests: bool = True

    @property
    def key(self) -> str:
        first, _, _ = self.keys.partition(",")
        return first

    @property
    def key_name(self) -> str:
        return self.key if self.key in _SPELT_OUT else format_key(self.key)


# By the headings under which help lists them.
Groups = dict[str, list[Action]]
# The footer's words, by each action's call. An empty one hides the action.
Labels = dict[str, str]


def all_in(groups: Groups) -> Iterator[Action]:
    for actions in groups.values():
        yield from actions


def bindings_of(groups: Groups) -> list[BindingType]:
    return [
        Binding(action.keys, action.call, priority=action.has_priority)
        for action in all_in(groups)
        if action.keys
    ]


NEXT_OBJECTIVES = [
    Action("h", "next_objective(0)", "3+ objectives: the next one across", rank=3, pair="h y"),
    Action("y", "next_objective(1)", "3+ objectives: the next one upwards"),
]
_VIEW_TITLES = {
    "histogram": "how many stand where",
    "trail": "the latest generations",
    "front": "all scores in one picture",
    "gaps": "a bar for each gap",
}

OF_LANES: Groups = {
    "Playing": [
        Action("space", "play", "Play or pause", "play", also="start stop run"),
        Action("right", "step(1)", "One generation on", "step", pair="←→", also="next"),
        Action("left", "step(-1)", "One generation back", also="rewind step"),
        Action("i", "iterate(1)", "One steady-state iteration on", also="offspring"),
        Action("I", "iterate(-1)", "One steady-state iteration back", also="offspring"),
        Action("right_square_bracket", "scrub(1)", "Ten or more generations on", also="scrub"),
        Action("left_square_bracket", "scrub(-1)", "Ten or more generations back", also="rewind"),
        Action("plus,equals_sign", "speed(1)", "Faster, up to flat out", also="speed"),
        Action("minus", "speed(-1)", "Slower", also="speed"),
        Action("e", "settle", "Skip ahead, until the lanes have settled", rank=5),
        Action("r", "reset", "Back to generation 0", also="reset restart"),
        Action("n", "new_seed", "Start again with a new seed", also="random restart"),
        Action("escape", "cancel", "Cancel a wait, or go back"),
    ],
    "Looking": [
        Action("w", "worst", "Go to the lane's worst gap so far", "worst gap", rank=1),
        Action("s", "why", "Why: the removals behind its widest gap", "why", rank=1),
        Action("S", "latest_selection", "Its latest selection, whatever it did", also="pool"),
        Action("", "proof", "Why the bound holds, on the lane's own pool", also="proof"),
        Action("v", "next_view", "The next view"),
        *(Action("", f"view('{view}')", f"View: {view}, {_VIEW_TITLES[view]}") for view in VIEWS),
        *NEXT_OBJECTIVES,
        Action("t", "table", "All measures, and the full table", also="crowding"),
        Action("M", "next_measure", "The next measure over time", also="sparkline hypervolume"),
        Action(
            "m",
            "ask_app('many_seeds')",
            "Compare the lanes over many seeds",
            "many seeds",
            rank=2,
            also="verdict best winner statistics",
        ),
        Action("z", "zoom(1)", "Zoom in on the widest gap"),
        Action("Z", "zoom(-1)", "Zoom out"),
        Action("comma,less_than_sign", "pan(-1)", "Pan left"),
        Action("full_stop,greater_than_sign", "pan(1)", "Pan right"),
        Action("g", "ask_app('tour')", "Take the guided tour", also="tutorial learn"),
    ],
    "Lanes": [
        Action("tab", "next_lane(1)", "Choose the next lane"),
        Action("shift+tab", "next_lane(-1)", "Choose the lane before"),
        *(Action(str(n + 1), f"choose({n})", f"Choose lane {n + 1}") for n in range(MAX_LANES)),
        Action("p", "presets", "Choose a preset or a scenario", "presets", rank=7),
        Action(
            "a",
            "lane('add')",
            "Add a lane",
            "add lane",
            rank=9,
            also="variant rule SPEA2 SMS-EMOA truthful NSGA-III shuffled balanced",
        ),
        Action("A", "lane('copy')", "Add a copy of the lane", also="duplicate"),
        Action("enter", "lane('edit')", "Edit the lane", also="variant rule offspring change"),
        Action("R,delete", "remove_lane", "Remove the lane", also="delete"),
        Action(
            "u",
            "ask_app('undo')",
            "Undo the last change of lanes or settings",
            also="go back previous return",
        ),
        Action(
            "c",
            "settings",
            "Change the settings: n, N, mating, seed …",
            also="population size bits mutation crossover parameters",
        ),
    ],
    "Table": [
        Action("down", "move(1)", "Select the next individual"),
        Action("up", "move(-1)", "Select the individual before"),
        Action("pagedown", "page(1)", "A page down in the table"),
        Action("pageup", "page(-1)", "A page up in the table"),
        Action("home", "move(-100000)", "Select the first individual"),
        Action("end", "move(100000)", "Select the last individual"),
        Action("o", "sort", "Sort the table by the next column"),
        Action("O", "reverse", "Reverse the table's order", also="sort"),
        Action("b", "bits", "Show all the individual's bits or variables", also="genome"),
    ],
}

# The fields of a form carry these out by themselves.
OF_FIELDS = [
    Action("down", "", "Go to the next field", "field", pair="↑↓"),
    Action("right", "", "Change the value", "change", pair="←→"),
    Action("space", "", "Open a menu", "menu"),
    Action("enter", "", "Apply the fields", "apply"),
    Action("escape", "", "Leave the fields", "back"),
    Action("question_mark", "", "Help", "help"),
]

# The others belong to an app, and so work on all its screens.
SHARING = [
    Action("l", "show_command", "Copy the command for this moment", also="share"),
    Action(
        "L",
        "add_scene",
        "Add this scene to a lesson",
        also="caption class prepare",
        is_for_guests=False,
    ),
]
SAVING = [
    Action(
        "x",
        "save_menu",
        "Save solutions, a figure, a recording …",
        rank=8,
        also="export history CSV PDF plot GIF",
        is_for_guests=False,
    ),
    Action("X", "save_screen", "Save the screen as SVG", also="screenshot", is_for_guests=False),
]
TOURING = [
    Action("enter", "tour_move(1)", "Go on with the tour or lesson", has_priority=True),
    Action("backspace", "tour_move(-1)", "Go back in it", has_priority=True),
    Action("escape", "tour_leave", "Leave it", has_priority=True),
]
RESUMING = [Action("G", "tour_resume", "Go back to the lesson or the tour", also="resume")]
# While a lesson's question is open.
ANSWERING = [
    Action(
        "down", "tour_answer('point', 1)", "The next answer", rank=1, pair="↑↓", has_priority=True
    ),
    Action("up", "tour_answer('point', -1)", "The answer before", has_priority=True),
    Action("space", "tour_answer('mark', 0)", "Mark one of several", has_priority=True),
    *(
        Action(digit, f"tour_answer('pick', {place})", f"Answer {digit}", has_priority=True)
        for place, digit in enumerate("123456789")
    ),
]
EVERYWHERE = [
    Action("slash,ctrl+p", "find", "Find any action or word", "find", rank=1, has_priority=True),
    Action("question_mark", "help", "Help: all keys and all words", "help"),
    Action("d", "toggle_dark", "Light or dark theme", also="colours colors"),
    Action(
        "ctrl+z",
        "suspend_process",
        "Back to the shell, until fg",
        has_priority=True,
        is_for_guests=False,
    ),
    Action("q", "quit", "Quit", "quit", also="exit"),
]

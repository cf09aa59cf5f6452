"""The keys of the live simulation. Help lists neighbours with one description on one line."""

from textual.binding import Binding, BindingType

from sim.comparison.lineup import MAX_LANES


def keys(description: str, **actions: str) -> list[BindingType]:
    """Return a binding for each keyword. Two underscores join keys that do the same."""
    return [Binding(key.replace("__", ","), action, description) for key, action in actions.items()]


PLAYING = [
    *keys("Play or pause", space="play"),
    *keys("One generation back or on", left="step(-1)", right="step(1)"),
    *keys("One steady-state iteration back or on", I="iterate(-1)", i="iterate(1)"),
    *keys("Scrub back or on", left_square_bracket="scrub(-1)", right_square_bracket="scrub(1)"),
    *keys("Slower or faster, up to flat out", minus="speed(-1)", plus__equals_sign="speed(1)"),
    *keys("Skip to where the lanes have settled", e="settle"),
    *keys("Back to generation 0", r="reset"),
    *keys("Start again with a new seed", n="new_seed"),
    *keys("Cancel a wait, or go back", escape="cancel"),
]
OBJECTIVE_KEYS = keys(
    "3+ objectives: the next across, or upwards", h="next_objective(0)", y="next_objective(1)"
)
LOOKING = [
    *keys("Histogram, trail, front or gaps", v="next_view"),
    *keys("Go to the lane's worst gap so far", w="worst"),
    *keys("Why: the removals behind its widest gap", s="why"),
    *keys("Its latest selection, whatever it did", S="latest_selection"),
    *keys("All measures, and the full table", t="table"),
    *keys("The next measure over time", M="next_measure"),
    *keys("Compare the lanes over many seeds", m="ask_app('many_seeds')"),
    *keys("Zoom out, or in on the widest gap", Z="zoom(-1)", z="zoom(1)"),
    *keys("Pan", comma__less_than_sign="pan(-1)", full_stop__greater_than_sign="pan(1)"),
    *OBJECTIVE_KEYS,
    *keys("Take the guided tour", g="ask_app('tour')"),
]
LANES = [
    *keys("Choose a lane", **{str(n + 1): f"choose({n})" for n in range(MAX_LANES)}),
    *keys("Choose the next lane", tab="next_lane(1)"),
    Binding("shift+tab", "next_lane(-1)", show=False),
    *keys("Add a lane, or a copy of this one", a="lane('add')", A="lane('copy')"),
    *keys("Edit the lane", enter="lane('edit')"),
    *keys("Remove the lane", R__delete="remove_lane"),
    *keys("Go to the settings", c="controls"),
    *keys("Choose a preset or a scenario", p="presets"),
]
TABLE = [
    *keys("Select an individual", up="move(-1)", down="move(1)"),
    *keys("By pages", pageup="page(-1)", pagedown="page(1)"),
    *keys("The first or the last", home="move(-100000)", end="move(100000)"),
    *keys("Sort by the next column, or reverse", o="sort", O="reverse"),
    *keys("Show all its bits or variables", b="bits"),
]
SHARING = [
    *keys("Copy the command for this moment", l="ask_app('show_command')"),
]
GROUPS = {
    "Playing": PLAYING,
    "Looking": LOOKING,
    "Lanes": LANES,
    "Table": TABLE,
    "Sharing": SHARING,
}

# These belong to the app, so that they work on every screen.
SAVING = [
    *keys("Save solutions, history, a figure …", x="save_menu"),
    *keys("Save the screen as SVG", X="save_screen"),
]
TOURING: list[BindingType] = [
    Binding("enter", "tour_move(1)", "Next stop", priority=True),
    Binding("backspace", "tour_move(-1)", "Previous stop", priority=True),
    Binding("escape", "tour_leave", "Leave the tour", priority=True),
]

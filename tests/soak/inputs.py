"""What anyone at the keyboard might do: keys, bursts of keys, clicks, the wheel and resizing."""

import asyncio
from itertools import takewhile

from textual import events
from textual.geometry import Region
from textual.keys import key_to_character
from textual.widgets import Input

from tests.helpers.driving import Session, backend_held
from tui.screens.main import MainScreen
from tui.screens.palette import Palette, found
from tui.screens.seeds import SeedsScreen
from tui.widgets.canvas import Canvas
from tui.widgets.form import Form

SIZES = [(80, 24), (80, 24), (120, 36), (120, 36), (100, 30), (119, 50), (200, 60), (300, 24)]
TOO_SMALL = [(1, 1), (30, 8), (79, 40), (150, 12)]
# These end the walk, or stop the process.
LEFT_OUT = {"q", "ctrl+c", "ctrl+q", "ctrl+z"}
# The keys that lead from one screen to another come more often.
FAVOURITES = [*"sSemlLpxaAnRgGu", "down", "right", "space", *["enter", "escape", "tab"] * 2]
SOUGHT = [
    "",
    "tour",
    "problem",
    "preset",
    "view",
    "rank",
    "why",
    "undo",
    "own",
    "lesson",
    "scene",
    "hand",
    "[/]",
    "η",
    "lane",
]
# The keys that change the lanes.
CHANGES = [
    *([key] for key in "nRu"),
    ["a", "enter"],
    ["c", "right", "enter"],
    ["c", "left", "enter"],
    *(["ctrl+p", *name, "enter"] for name in ("zdt1", "dtlz2", "ojzj", "lotz")),
]
TYPED = ["", "0", "1", "2", "3", "7", "12", "30", "31", "-1", "0.5", "1e9", "nan", "x", "[/]"]


def draw_key(rng, app):
    bound = sorted(set(app.active_bindings) - LEFT_OUT)
    return rng.choice(bound if bound and rng.random() < 0.65 else FAVOURITES)


def draw_input(rng, app):
    """Return the name of one of `PERFORMERS`, and its arguments."""
    chance = rng.random()
    if isinstance(app.screen, Palette):
        return "keys", *draw_search(rng, app)
    if rng.random() < 0.04:
        return "keys", "ctrl+p"
    if isinstance(app.focused, Form) and chance < 0.5:
        return "keys", "end", "ctrl+u", *rng.choice(TYPED), rng.choice(["enter", "tab"])
    if app.screen.is_modal and rng.random() < 0.3:
        return "keys", *rng.choice(
            [["escape"], ["enter"], ["down"] * rng.randrange(12) + ["enter"]]
        )
    if isinstance(app.screen, SeedsScreen) and chance < 0.3:
        return ("await_verdict",)
    if isinstance(app.screen, MainScreen) and chance < 0.15:
        return "keys", str(rng.randint(1, len(app.lanes))), rng.choice("ssSSwbe")
    if isinstance(app.screen, MainScreen) and chance < 0.22:
        places = [draw_place(rng, app) for _ in range(rng.randint(1, 3))]
        typed = [draw_key(rng, app) for _ in range(rng.randint(0, 3))]
        return "meddle", rng.choice(CHANGES), places, typed
    if isinstance(app.screen, MainScreen) and chance < 0.24:
        return "drag", *draw_place(rng, app), rng.randrange(app.size.width)
    if chance < 0.55:
        return "keys", draw_key(rng, app)
    if chance < 0.65:
        return "keys", *[draw_key(rng, app)] * rng.choice([2, 2, 3, 8])
    if chance < 0.75:
        return "keys", *(draw_key(rng, app) for _ in range(rng.randint(2, 6)))
    if chance < 0.88:
        return "click", *draw_place(rng, app), rng.choice([1, 1, 2])
    if chance < 0.90:
        return "wheel", *draw_place(rng, app), rng.choice([-1, 1])
    if chance < 0.94:
        return "resize", *rng.choice(SIZES if rng.random() < 0.8 else TOO_SMALL)
    return "wait", rng.choice([0.1, 0.3])


def draw_search(rng, app):
    """Return keys that choose from the palette, but nothing that would end the walk."""
    typed = app.screen.query_one(Input).value
    more = "" if typed else rng.choice(SOUGHT)
    if more and rng.random() < 0.6:
        # The arrows only count once the list is there.
        return [*more]
    entries = found(app.screen.entries, (typed + more).strip())[:40]
    harmless = list(takewhile(lambda entry: entry.key not in LEFT_OUT, entries))
    if not harmless or rng.random() < 0.1:
        return [*more, "escape"]
    behind = [rng.choice(FAVOURITES) for _ in range(rng.choice([0, 0, 1, 2]))]
    return [*more, *["down"] * rng.randrange(len(harmless)), "enter", *behind]


def draw_place(rng, app):
    """Mostly a place that reacts to a click. The last line, which holds `q quit`, is left out."""
    spots = [
        Region(spot.x, spot.y, spot.width, spot.height).translate(canvas.region.offset)
        for canvas in app.screen.query(Canvas)
        for spot in canvas.grid.spots
        if spot.width and spot.height and canvas.region.bottom < app.size.height
    ]
    area = rng.choice(spots) if spots and rng.random() < 0.7 else app.size.region
    x = rng.randrange(area.x, area.right)
    y = rng.randrange(area.y, area.bottom)
    return x, min(y, app.size.height - 2)


async def keys(pilot, *names):
    """All arrive before the app has handled the first, as they do over SSH."""
    for name in names:
        pilot.app.post_message(events.Key(name, key_to_character(name)))


def mouse_event(kind, x, y):
    return kind(None, x, y, 0, 0, 1, False, False, False, screen_x=x, screen_y=y)


async def click(pilot, x, y, times):
    for kind in [events.MouseDown, events.MouseUp] * times:
        pilot.app.post_message(mouse_event(kind, x, y))


async def drag(pilot, x, y, end_x):
    pilot.app.post_message(mouse_event(events.MouseDown, x, y))
    for kind, at in ((events.MouseMove, (x + end_x) // 2), (events.MouseMove, end_x)):
        pilot.app.post_message(mouse_event(kind, at, y))
    pilot.app.post_message(mouse_event(events.MouseUp, end_x, y))


async def meddle(pilot, change, places, typed):
    """Change the lanes, and click and type on the old picture before the new one can come."""
    with backend_held(pilot.app):
        await keys(pilot, *change)
        for x, y in places:
            await click(pilot, x, y, 1)
        await keys(pilot, *typed)
        await Session(pilot).taken_in()


async def wheel(pilot, x, y, direction):
    kind = events.MouseScrollDown if direction > 0 else events.MouseScrollUp
    pilot.app.post_message(mouse_event(kind, x, y))


async def resize(pilot, width, height):
    await pilot.resize_terminal(width, height)


async def wait(pilot, seconds):
    await asyncio.sleep(seconds)


async def await_verdict(pilot):
    summary = pilot.app.screen.summary
    for _ in range(30):
        if not summary.is_complete:
            await asyncio.sleep(0.1)


PERFORMERS = {
    each.__name__: each for each in (keys, click, drag, meddle, wheel, resize, wait, await_verdict)
}

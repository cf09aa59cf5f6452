"""All that the app can do, and all that it says, can be found from the screen."""

import re

import pytest
from textual.command import CommandList
from textual.widgets import Input

from sim.comparison.presets import PRESETS
from sim.problems import PROBLEMS, built_in_problem
from tests.terminal import COMMAND, Terminal
from tests.tiers import quick_first
from tests.tui.driving import SIZES, lanes_from, run_at, running
from tui.apps.tour_stops import guided_tour
from tui.demo.limits import GUEST
from tui.playback.scene import VIEWS
from tui.screens.actions import all_in
from tui.screens.palette import Palette, found
from tui.screens.seeds import SeedsScreen
from tui.terminal.preferences import chosen_theme

CORNER = """\
import sim
rule = sim.Rule(select=lambda points, ranks, keep, rng: abs(points[:, 0] + 50).argsort()[:keep])
"""


async def test_the_palette_has_every_key_problem_preset_view_stop_and_word():
    async with running() as session:
        entries = session.app.palette_entries()
        bound = {active.binding.action for active in session.app.active_bindings.values()}
    actions = [*all_in(session.app.main.ACTIONS), *all_in(session.app.own_actions())]
    assert bound - {action.call for action in actions} <= {"screen.copy_text", "help_quit"}
    for action in actions:
        assert action.key_name in [entry.key for entry in found(entries, action.title)]
        assert not action.keys or found(entries, action.key_name)[0].title == action.title

    wanted = [f"Problem: {built_in_problem(name).title}" for name in PROBLEMS]
    wanted += [preset.title for preset in PRESETS.values()]
    wanted += [*(stop.title for stop in guided_tour(1).stops), *(f"View: {view}" for view in VIEWS)]
    for title in wanted:
        assert any(title in entry.title for entry in found(entries, title))
    for word in [
        "NSGA",
        "CD",
        "MEI",
        "pool",
        "rank",
        "ZDT",
        "LOTZ",
        "SBX",
        "η",
        "eta",
        "unevenness",
        "hypervolume",
    ]:
        explained = [each for each in found(entries, word)[:3] if each.sentence.endswith(".")]
        assert any(word.lower() in entry.title.lower() for entry in explained), word


@quick_first("size", SIZES)
async def test_what_is_found_is_carried_out_once_and_from_any_screen(size):
    async with running(size, generation=700) as session:
        await session.press("ctrl+p", *"rank")
        await session.until("where 1 is the")
        await session.burst("enter", "enter")
        await session.until(lambda: not isinstance(session.app.screen, Palette))
        assert len(session.app.screen_stack) <= 2

        await session.press("escape")
        await session.find("one generation on")
        await session.at(701)
        await session.press("s")
        await session.until("what happened")
        await session.find("problem three dtlz2")
        await session.until(lambda: session.app.frame.problem.name == "dtlz2")
        assert [lane.variant.name for lane in session.app.lanes] == ["classic", "current", "spea2"]
        assert session.app.screen is session.app.main

        await session.press("u")
        await session.until(lambda: session.app.frame.problem.name == "oneminmax")
        await session.at(701)


async def test_what_is_found_comes_before_the_keys_that_were_typed_behind_it():
    async with running() as session:
        await session.press("g")
        await session.until(lambda: session.app.tour.state)
        await session.burst("ctrl+p", *"rank", "enter", "escape")
        # Esc has closed the explanation, and not the tour.
        assert session.app.screen is session.app.inspector.screen and session.app.tour.state


async def test_an_arrow_that_arrives_together_with_enter_counts():
    async with running() as session:
        await session.press("ctrl+p", *"view:")
        palette = session.app.screen
        views = found(palette.entries, "view:")
        await session.until(lambda: palette.query_one(CommandList).option_count == len(views))
        await session.burst("down", "down", "down", "up", "enter")
        assert views[2].title.startswith(f"View: {session.app.main.view}")


async def test_what_was_found_on_a_screen_is_dropped_once_that_screen_has_closed():
    async with running(generation=400) as session:
        await session.press("s")
        await session.until("what happened")
        await session.press("ctrl+p")
        palette = session.app.screen
        # After a click, Textual lets the keys that are waiting go first.
        clicked = palette.runner_of(found(palette.entries, "this view")[0])
        session.app.action_close_selection()
        clicked()
        assert session.app.screen is session.app.main


async def test_a_query_that_arrives_after_the_palette_has_closed_is_dropped():
    async with running() as session:
        await session.press("ctrl+p")
        await session.until("Play or pause")
        palette = session.app.screen
        await palette.query_one(CommandList).remove()
        palette.post_message(Input.Changed(palette.query_one(Input), "gap"))
        palette.dismiss()
        await session.press("right")
        await session.at(1)


async def test_a_guests_palette_and_help_offer_only_what_a_guest_may_do():
    async with running((120, 240), allowance=GUEST) as session:
        titles = " ".join(entry.title for entry in session.app.palette_entries())
        await session.press("question_mark")
        await session.until("Everywhere")
        for text in (titles, session.text):
            assert "Quit" in text and "Save" not in text and "Back to the shell" not in text


@quick_first("size", [(80, 24), (100, 30), (120, 36), (200, 60)])
async def test_no_footer_is_cut_or_names_a_key_twice(size):
    async with running(size, generation=600) as session:
        for keys in ("", "t", "t s", "b", "escape m", "escape g", "enter " * 11, "escape c"):
            await session.press(*keys.split())
            await session.until(lambda: not session.app.frame.progress)
            await session.pilot.pause(0.05)
            hints = re.split("  +", session.text.splitlines()[-1].strip())
            assert "? help" in hints
            assert "←→" in "".join(hints) or isinstance(session.app.screen, SeedsScreen)
            assert len({hint.split()[0] for hint in hints}) == len(hints) > 2


async def test_a_click_on_a_bracket_opens_that_gaps_removals():
    async with running(generation=600) as session:
        assert session.app.frame.lanes[0].measures.mei == 13
        await session.click("─9!─")
        await session.until("what happened")
        assert session.app.screen.source.later_gap.width == 9


async def test_w_works_from_the_start():
    async with running(paused=False) as session:
        await session.press("w")
        await session.until(lambda: "paused" in session.text and not session.app.frame.progress)
        worst, _ = run_at("classic", session.app.frame.generation).worst_gap
        assert session.app.frame.lanes[0].measures.mei == worst > 8.8


async def test_removed_lanes_come_back_in_their_places():
    async with running(generation=50) as session:
        lanes = session.app.lanes
        await session.press("2", "R", "1", "R")
        await session.until(lambda: session.app.frame.lineup == lanes[2:])
        await session.press("u", "u")
        await session.until(lambda: session.app.frame.lineup == lanes)
        await session.at(50)


async def test_a_new_lane_shows_the_offspring_that_it_will_get():
    async with running() as session:
        await session.press("a")
        await session.until("offspring 1 ")
        await session.press("left", "left", "left", "tab", "3", "0")
        await session.until("variant Classic")
        await session.until("offspring 30 ")
        await session.press("enter")
        await session.until(lambda: len(session.app.lanes) == 4)
        assert session.app.lanes[3].offspring == 30


async def test_the_menus_say_how_to_get_ones_own():
    async with running() as session:
        await session.press("c", "space", "end", "enter")
        await session.until(lambda: "Your own" in session.text and "writes" in session.text)
        await session.press("escape", "escape", "a", "space", "end", "enter")
        await session.until("nsga-lab new rule mine.py")


async def test_a_lane_that_never_spreads_is_named_and_not_waited_for(tmp_path):
    (tmp_path / "corner.py").write_text(CORNER)
    async with running(lanes=lanes_from("classic", str(tmp_path / "corner.py"))) as session:
        await session.press("e")
        await session.at(session.app.lanes[1].patience)
        assert "has not spread" in session.text and "still spreading" not in session.text
        assert "corner.py fails to reach both ends" in session.prose


@pytest.mark.parametrize("stored", [b"", b"[]", b'{"theme": 3}', b"\xff", b'{"theme": []}'])
def test_damaged_preferences_give_the_default_and_are_replaced(stored, tmp_path, monkeypatch):
    monkeypatch.setattr("platformdirs.user_config_path", lambda *_, **__: tmp_path)
    (tmp_path / "preferences.json").write_bytes(stored)
    assert [chosen_theme(given) for given in (None, "light", None)] == ["dark", "light", "light"]


@pytest.mark.slow
def test_the_theme_is_remembered(tmp_path):
    def is_light(*options, key=""):
        settings = {"XDG_CONFIG_HOME": str(tmp_path), "COLORTERM": "truecolor"}
        with Terminal([*COMMAND, "--paused", *options], env=settings) as terminal:
            terminal.wait_for("Steady-state")
            background = terminal.screen.buffer[5][40].bg
            terminal.press(*key, "q")
            assert terminal.wait_for_exit() == 0
        return background == "ffffff"

    assert not is_light(key="d")
    assert is_light()
    assert not is_light("--theme", "dark")
    assert not is_light()

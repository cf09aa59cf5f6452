from textual.command import CommandList
from textual.widgets import Input

from sim.comparison.presets import PRESETS
from sim.problems import PROBLEMS, built_in_problem
from tests.helpers.driving import SIZES, running
from tests.helpers.tiers import quick_first
from tui.apps.tour_stops import guided_tour
from tui.demo.limits import GUEST
from tui.playback.scene import VIEWS
from tui.screens.actions import all_in
from tui.screens.base import uncover
from tui.screens.palette import Palette, found


async def test_a_scene_may_close_any_box_before_it_has_opened():
    async with running() as session:
        app = session.app
        for open_box in (app.action_find, app.action_save_menu):
            open_box()
            assert app.screen is not app.main
            uncover(app)
            await session.settled()
            assert app.is_running and app.screen is app.main
        await session.find("trail")
        await session.until("[trail]")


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

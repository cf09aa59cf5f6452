import re
import threading

import pytest

import sim
from sim.engine.snapshot import LASTING_GENERATIONS
from sim.selection.pools import scenario_traces
from tests.helpers.driving import lanes_from, run_at, running
from tests.helpers.tiers import quick_first
from tui.apps.tour_pages import PAGES
from tui.apps.tour_stops import guided_tour
from tui.playback.backend import Compiling
from tui.playback.commands import Cancel

PAGE_STEPS = len(PAGES)
STOPS = guided_tour(1).stops[PAGE_STEPS:]


@quick_first("size", [(80, 24), (120, 36)])
async def test_the_whole_tour_fits_and_notices_its_keys(size):
    found_at = max(run_at(v, 5000).extremes_found_at for v in ("classic", "current", "steady"))
    found_at += LASTING_GENERATIONS
    f1 = run_at("classic", found_at).objectives[:, 0]
    born = run_at("steady", found_at).next_selection()[0][-1, 0]
    walk = [
        ("e", "now reach from", f"from {f1.min()} to {f1.max()}."),
        ("right", "101/25 = 4.04, and a whole number. That is the ideal of 5", "paused"),
        ("right", "Crowding distance decides", f"generation {found_at + 1}"),
        ("space", "After 0 of", "After 2 of"),
        ("right", f"against {13 if size[0] == 80 else 19}", "removal 1 of"),
        ("i", "such iterations", f"An offspring was born at f1 = {born}"),
        ("space", "= 8.8", "playing"),
        ("right", "the pool has N + 1 = 27 or more", "removal 1 of 26"),
        ("exclamation_mark", "whose true distance is", "! past the limit of 0.174"),
        ("space", "reopen a gap above 8.8", "playing"),
        ("space", "n = 601 and N = 76", "playing"),
    ]
    async with running(size, tour=True) as session:
        number = 0
        for page in PAGES:
            number += not page.continues
            await session.until(f"Tour {number}/16: {page.title}")
            await session.until("".join(words for words, _ in page.text))
            assert session.app.screen.look().step == (page.scene.look.step or "pool")
            assert "…" not in session.text
            await session.press("enter")
        for number, (stop, (key, before, after)) in enumerate(zip(STOPS, walk, strict=True), 6):
            await session.until(f"Tour {number}/16: {stop.title}")
            await session.until(before)
            await session.until(lambda: not session.app.frame.progress)
            assert "…" not in session.text and "enter " in session.text.splitlines()[-1]
            assert ("limit" in session.text) <= bool(stop.of_budget)
            if stop.scene.look.view == "trail":
                await session.until(lambda: len(session.app.frame.lanes[0].trail) > 2)
            await session.press("z")
            assert stop.invitation in session.text
            await session.press(key)
            await session.until(after)
            await session.until(f"✓ {stop.response} Enter goes on.")
            await session.press("enter")
        await session.until(lambda: "Tour" not in session.text)


@quick_first("size", [(80, 24), (120, 36)])
async def test_the_individual_that_the_tour_names_is_marked_with_its_neighbours(size):
    async with running(size, tour=True) as session:
        await session.press(*["enter"] * (PAGE_STEPS + 2))
        await session.until("Crowding distance decides")
        board = session.app.main.board
        for _ in range(8):
            await session.until(lambda: not session.app.frame.progress)
            generation = session.app.frame.generation
            await session.at(generation)
            named = re.search(r"f1 = (\d+), with △ at (\d+) and (\d+)", session.prose)
            middle, left, right = map(int, named.groups())
            f1 = sorted(run_at("classic", generation).objectives[:, 0])
            assert f1[f1.index(middle) - 1 :][:3] == [left, middle, right]
            floor = next(
                line
                for line in board.population.grid.lines()
                if "─" in line and "▲" in line and "selected" not in line
            )
            marks = [x - floor.index("▲") for x, mark in enumerate(floor) if mark == "△"]
            cells = [board.axis.cell_of(value) for value in (left, middle, right)]
            assert marks == [cells[0] - cells[1], cells[2] - cells[1]]
            room = right - left
            assert f"{room}/101 + {room}/101 = {2 * room / 101:.3f}" in session.prose
            assert board.axis.shows(0) and board.axis.shows(101)
            if size == (120, 36):
                assert f"△ {left} ▲ {middle} △ {right}" in "".join(board.table.grid.lines())
            await session.press("right")
            await session.at(generation + 1)


@quick_first("stops", [0, 7, 8])
async def test_one_escape_leaves_the_tour_for_where_the_user_was(stops):
    settings = sim.Settings(problem="lotz", bits=20, population=7, seed=3)
    async with running(settings=settings, generation=9) as session:
        await session.press("g", *["enter"] * (stops and stops - 5 + PAGE_STEPS))
        await session.until(f"Tour {stops + 1}/")
        await session.until(lambda: stops != 8 or session.app.inspector.screen)
        await session.press("escape")
        await session.until(lambda: session.app.frame.spec.problem.name == "lotz")
        await session.at(9)
        assert "Tour" not in session.text
        assert "[front]" in session.text


@pytest.mark.parametrize("is_read", [False, True])
async def test_the_pages_of_a_first_start_give_way_unless_they_are_being_read(is_read, monkeypatch):
    held = threading.Event()
    compiled = threading.Event()

    def compile_slowly(player):
        held.set()
        compiled.wait(60)

    monkeypatch.setattr("tui.apps.tour.PAGE_SECONDS", 600)
    async with running() as session:
        app = session.app
        # While the backend compiles, it sends no frame. Any command wakes it for its next tick.
        monkeypatch.setattr("tui.playback.player.Player.tick", compile_slowly)
        app.playback.steer(Cancel())
        await session.until(held.is_set)
        await session.pilot.pause()
        app.playback.frame = None
        app.post_message(Compiling())
        await session.until("While you wait 1/5")
        await session.press(*["enter"] * is_read)
        compiled.set()
        await session.until(lambda: app.frame and "Compiling" not in session.text)
        assert ("step 2 of 3" in session.text) == is_read
        await session.press(*["enter"] * (PAGE_STEPS - 1) * is_read)
        await session.until("Three NSGA-II variants spread")


async def test_the_tour_asks_before_it_shows_and_takes_the_keys_of_an_answer():
    async with running((80, 24), tour=True) as session:
        await session.press("enter")
        await session.until("Which laptops does no other one dominate?")
        await session.press("down", "space", "enter")
        await session.until("You left out B, C and E")
        assert "called the Pareto front" in session.prose

        await session.find("room between neighbours")
        await session.press("enter", "enter")
        await session.until("What is the crowding distance of B?")
        await session.burst(
            *"29", "backspace", "slash", *"10", "plus", "left_parenthesis", "9", "minus", "3"
        )
        await session.burst("right_parenthesis", "slash", *"20", "enter")
        await session.until("✓ Right. B lies between A' and C'")

        await session.find("who goes")
        await session.press(*["enter"] * 5, "down", "down", "enter")
        await session.until("B had the least room at first, 0.500")
        assert "The current-CD rule removes C, at 0.550." in session.prose


async def test_the_arrows_step_through_a_page_and_beside_it():
    async with running(tour=True) as session:
        await session.find("what the nsga-ii is for")
        await session.press("right")
        await session.until("Nobody dominates A, B, C, E, A', C', D' and E'.")
        assert "step 1 of 3" in session.text
        await session.press("right")
        await session.until("This non-dominated sorting")
        assert "step 2 of 3" in session.text


async def test_a_stop_waits_for_its_scene_and_says_so(monkeypatch):
    compiled = threading.Event()

    def slowly(*arguments):
        compiled.wait(60)
        return scenario_traces(*arguments)

    monkeypatch.setattr("tui.playback.answers.scenario_traces", slowly)
    async with running() as session:
        await session.find("how a gap is torn")
        session.app.post_message(Compiling())
        await session.until("Compiling the engine")
        await session.press("right", "space")
        assert "Please wait a moment" in session.text
        compiled.set()
        await session.until("After 0 of")


async def test_finishing_the_tour_gives_the_users_lanes_and_their_seeds_back():
    lanes = lanes_from("classic,N=9", "spea2", bits=20)
    async with running(lanes=lanes, generation=33) as session:
        await session.press("m")
        await session.until("40 of 40 runs done")
        study = session.app.studies.present
        await session.press("escape")
        session.app.tour.begin(index=len(guided_tour(1).stops) - 1)
        await session.until("enter finish")
        await session.press("enter")
        await session.until(lambda: session.app.frame.lineup == lanes)
        await session.at(33)
        assert session.app.studies.present is study

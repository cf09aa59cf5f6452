import re

import pytest
from textual import events

import sim
from sim.comparison.presets import PRESETS
from tests.helpers.driving import SIZES, lanes_from, running
from tests.helpers.lanes import lanes_of
from tests.helpers.tiers import quick_first
from tests.soak.inputs import wheel


def sizes_of(app):
    return [lane.population for lane in app.lanes]


@quick_first("size", SIZES)
async def test_a_value_can_be_changed_by_the_mouse_alone(size):
    async with running(size, generation=9) as session:
        await session.click("population N")
        await session.click("›")
        await session.click("›")
        await session.click("‹")
        y = next(y for y, line in enumerate(session.text.splitlines()) if "population N" in line)
        await wheel(session.pilot, 5, y, -1)
        await session.until(lambda: re.search("‹ *28›", session.text))
        assert sizes_of(session.app) == [26] * 3
        await session.click("enter applies")
        await session.until(lambda: sizes_of(session.app) == [28] * 3)

        await session.click("one-bit▾")
        await session.until("flips each bit")
        await session.click("flips each bit")
        await session.until(lambda: session.app.frame.spec.algorithm.mutation == "bit-wise")
        assert session.app.focused is None


async def test_a_click_elsewhere_drops_what_was_typed():
    async with running() as session:
        await session.press("c", "tab", "tab", "9")
        await session.click("Three NSGA-II")
        await session.until("population N 26")
        await session.press("right")
        await session.at(1)


async def test_the_fields_follow_the_problem_before_it_is_applied():
    async with running() as session:
        await session.press("c", "tab", "5", "0", "up", "right", "right", "right")
        await session.until("crossover rate")
        await session.press("down")
        session.app.post_message(events.Paste(" 40\n"))
        await session.press("enter")
        await session.until(lambda: session.app.lanes == lanes_from(problem="zdt1", population=40))


async def test_it_says_where_lanes_differ_and_leads_to_that_lane():
    async with running(lanes=PRESETS["larger-n"].lineup(1)) as session:
        assert re.search(r"lane 2 +52", session.text) and re.search(r"lane 3 +78", session.text)
        await session.click("lane 3")
        await session.until("Lane 3")
    async with running((80, 24), lanes=PRESETS["all-five"].lineup(1)) as session:
        await session.until("* lanes differ")
        assert "mating*" in session.text


@pytest.mark.parametrize("keys", ["t", "v"])
async def test_c_brings_the_pane_back_where_it_has_given_way(keys):
    async with running((80, 24)) as session:
        await session.press(keys)
        await session.until(lambda: "Settings" not in session.text)
        await session.burst("c", "tab", "tab", "7", "enter")
        await session.until(lambda: sizes_of(session.app) == [7] * 3)


async def test_fields_that_have_no_room_scroll_into_view():
    async with running((80, 24), lanes=lanes_from(problem="dtlz2")) as session:
        assert "mutation η" not in session.text
        await session.click(" more")
        await session.until("mutation η")
        await session.press("5", "enter")
        await session.until(lambda: session.app.lanes[0].request()["mutation_eta"] == 5)


async def test_a_letter_on_a_menus_field_is_no_key_of_the_screen():
    async with running() as session:
        await session.press("c", "tab", "tab", "3", "0", "tab", "R", "n", "enter")
        await session.until(lambda: session.app.lanes == lanes_from(population=30))


async def test_a_click_beside_a_menu_closes_it():
    async with running() as session:
        await session.click("fair▾")
        await session.until("each parent is drawn at random")
        await session.click("generation 0")
        await session.until(lambda: session.app.screen is session.app.main)


async def test_an_operator_and_what_tunes_it_are_applied_at_once():
    async with running() as session:
        await session.press("c", *["tab"] * 4, "right", "right", "tab", "2", "tab", "tab", "right")
        await session.until("crossover rate")
        await session.press("tab", "left", "enter")
        await session.until(lambda: session.app.lanes[0].algorithm.crosses_bits)
        for lane in session.app.lanes:
            expected = {"mutation_beta": 2, "crossover": "uniform", "crossover_probability": 0.85}
            assert dict(lane.algorithm.parameters) == expected


@pytest.mark.parametrize(
    ("field", "text", "complaint"),
    [
        ("bits", "1", "n (bits) must be"),
        ("population", "[/b]\x1b", "'[/b]\\x1b'"),
        ("population", "2,6", "N (population) must be"),
        ("seed", "-4", "seed must be"),
    ],
)
async def test_a_bad_value_is_explained_and_the_run_is_kept(field, text, complaint):
    async with running(generation=7) as session:
        lanes = session.app.lanes
        await session.enter(field, text)
        await session.until(complaint)
        assert (session.app.frame.lineup, session.app.frame.generation) == (lanes, 7)
        await session.press("escape")
        await session.until(lambda: complaint not in session.text)


@quick_first("size", SIZES)
async def test_enter_applies_a_field_and_gives_the_keys_back(size):
    async with running(size, generation=40) as session:
        app = session.app
        await session.press("c", "tab", *"1,001", "enter", "right")
        await session.until(lambda: app.frame.spec.problem.bits == 1001)
        await session.at(1)
        for keys, problem in ((["down"], "lotz"), ([], "lotz")):
            await session.press("c", "space", *keys, "enter")
            await session.until(lambda: app.focused is None)
            await session.until(lambda problem=problem: app.frame.spec.problem.name == problem)
        await session.press("p", *["down"] * list(PRESETS).index("cover"), "enter")
        await session.until("128 solutions over 32 trade-offs")


async def test_the_controls_offer_what_applies():
    async with running() as session:
        await session.press("c", "space", "down", "down", "down", "enter")
        await session.until(lambda: session.app.frame.spec.problem.name == "zdt1")
        assert session.app.lanes == lanes_of(sim.Settings(problem="zdt1", seed=1))
        await session.until("crossover rate")
        assert "bits n" not in session.text
        assert "crossover η" in session.text and "mutation η" in session.text
        await session.enter("crossover_eta", "2.5")
        await session.until(lambda: session.app.frame.spec.request()["crossover_eta"] == 2.5)
        await session.press("l")
        await session.until("nsga-lab -N 100 --problem zdt1 --crossover-eta 2.5 --seed 1")

import re
from dataclasses import replace

import numpy as np

from sim.selection.by_hand import drawn_pool
from tests.helpers.driving import running
from tests.helpers.selections import DESIGNS, go_everywhere, pool_of, random_pool, showing
from tests.helpers.tiers import quick_first
from tui.apps.tour_pages import POOL


async def test_a_student_is_told_which_slip_they_made():
    async with showing(pool_of(DESIGNS, 4), ask=True) as session:
        await session.press("enter", *["down", "space"] * 5, "down", "down", "space", "enter")
        await session.until("B dominates G, with f0 2 against 4 and f1 8 against 10.")
        assert "You left out F" in session.prose
        await session.press("pagedown", "pagedown", "enter", "1", "slash", "enter")
        await session.until("Type a number")
        await session.press("backspace", "1", "enter")
        await session.until("11 is 4 + 7. Each of these must be divided")
        await session.press("tab", "enter")
        await session.click("D  6")
        await session.press("enter")
        await session.until("✓ Right. Removed D at 0.606")
        assert "1.129" not in session.text
        await session.press("enter", *"1.03", "enter", "enter", "down", "down", "down", "enter")
        await session.until("But that is stale: a neighbour has gone, and it now has 1.129.")
        assert "2 of 5 right" in session.text


async def test_twelve_points_fit_the_smallest_screen_at_every_step():
    async with showing(POOL) as session:
        screen = session.app.screen
        for moment in screen.walk.moments[:-1]:
            assert screen.moment == moment
            lines = session.text.splitlines()
            edge = lines[1].index("╮╭")
            for part in (slice(edge), slice(edge, None)):
                words = " ".join(line[part] for line in lines[2:16]).replace(",", " ").split()
                assert set(POOL.names.points) <= set(words), session.text
            assert "…" not in session.text
            await session.press("right")


async def test_a_chosen_point_shows_whom_it_dominates_and_later_its_sum():
    async with showing(pool_of(DESIGNS, 4), (120, 36)) as session:
        await session.click("● C")
        await session.until("C dominates H.")
        await session.click("removal")
        await session.press("tab", "right")
        await session.click("● C")
        await session.until("f0  (9 − 2) / (13 − 1) = 7/12")
        assert "7/12 + 6/11 = 1.129" in session.text
        await session.press("tab")
        await session.until("At first, C lay between B and D.")
        assert "Classic rule" in session.text and "Current-CD rule" in session.text


@quick_first("seed", range(12), count=3)
async def test_every_step_of_any_small_pool_can_be_shown(seed):
    _, pool = random_pool(seed)
    scale = np.array([1e-7, 1e9, -1][: pool.points.shape[1]]) if seed % 3 == 2 else 1
    rules = pool.rules[seed % 2 :][:2] if seed % 4 else pool.rules[-1:]
    async with showing(replace(pool, points=pool.points * scale, rules=rules)) as session:
        await go_everywhere(session)


async def test_the_palette_opens_an_exercise_and_escape_leads_back():
    async with running() as session:
        await session.find("by hand predict")
        await session.until("keep 4 of 9")
        first = session.app.screen.source.seed
        await session.press("n", "enter")
        await session.until("Which points form front 1?")
        assert session.app.screen.source.seed != first
        await session.press("escape")
        await session.until("Steady-state")


@quick_first("seed", range(12), count=4)
async def test_no_point_of_a_drawn_front_looks_dominated_in_the_picture(seed):
    pool = drawn_pool(seed)
    async with showing(pool) as session:
        lines = [line[:44] for line in session.text.splitlines()[3:15]]
    front = sorted(pool.traces()[0].pool.fronts[0], key=lambda row: pool.points[row, 0])
    labels = [re.compile(rf"\b{pool.names.points[row]}\b") for row in front]
    rows = [next(y for y, line in enumerate(lines) if label.search(line)) for label in labels]
    assert rows == sorted(set(rows))

import re
from dataclasses import replace

import pytest

import sim
from sim.settings import spec_of
from tests.helpers.driving import lanes_from, running
from tests.helpers.user_files import write_named_problem
from tui.screens.seeds import SeedsScreen


@pytest.mark.slow
async def test_a_long_study_asks_first_says_what_is_left_and_stays_in_sight():
    async with running(lanes=lanes_from(problem="ojzj-6")) as session:
        await session.press("m")
        await session.until("20 seeds will take about")
        await session.press("enter")
        await session.until(lambda: re.search(r"runs done, about \d+ \w+ left", session.text))
        await session.press("escape")
        await session.until(lambda: re.search(r"m \d+ of 60 runs", session.text))
        await session.click("of 60 runs")
        await session.until(lambda: isinstance(session.app.screen, SeedsScreen))


@pytest.mark.slow
async def test_all_seeds_of_a_users_problem_share_the_apps_reference_point(tmp_path):
    first = sim.Settings(problem=write_named_problem(tmp_path), population=4, seed=1)
    async with running(lanes=(spec_of(first), spec_of(replace(first, population=9)))) as session:
        await session.press("m")
        assert {job.reference for job in session.app.studies.present.plan.jobs()} == {
            sim.Run(first).reference
        }

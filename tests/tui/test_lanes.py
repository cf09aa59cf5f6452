"""Lanes with settings of their own."""

import csv
import shlex
from dataclasses import replace
from itertools import chain, pairwise

import pytest
from hypothesis import given
from typer.testing import CliRunner

import sim
from sim.comparison.lineup import lane_text, parse_lane
from sim.comparison.presets import PRESETS
from sim.reports.names import lane_colours, lane_titles
from sim.settings import spec_of
from tests.lanes import command_line, settings_of
from tests.strategies import any_lanes
from tests.tiers import quick_first
from tests.tui.driving import SETTINGS, SIZES, run_at, running
from tests.tui.reading import main_numbers, plot_rows
from tui.cli import cli

SIX = ("classic", "classic,N=52,mating=tournament", "current,mutation=bit-wise", "steady,N=9")
SIX += ("spea2,seed=5", "sms-emoa")


def lanes(*specs):
    return tuple(parse_lane(spec, spec_of(SETTINGS)) for spec in specs)


@pytest.mark.slow
@given(any_lanes())
def test_the_copied_command_opens_the_same_lanes(lineup):
    assert [parse_lane(lane_text(lane, lineup[0]), lineup[0]) for lane in lineup] == list(lineup)
    opened = []
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr("tui.cli.play.open_app", lambda launch, *_: opened.append(launch))
        CliRunner().invoke(cli, shlex.split(command_line(lineup, 77, "trail"))[1:])
    assert [(launch.lanes, launch.time, launch.look.view) for launch in opened] == [
        (lineup, 77, "trail")
    ]
    assert len(set(lane_titles(lineup))) == len(set(lane_colours(lineup))) == len(lineup)


def test_a_title_says_what_differs():
    assert lane_titles(lanes("classic", "steady,mating=random")) == ["Classic", "Steady-state"]
    assert lane_titles(lanes("classic", "classic,N=52")) == ["Classic N=26", "Classic N=52"]
    assert lane_titles(lanes("steady", "spea2,mating=tournament", "steady")) == [
        "Steady-state random",
        "SPEA2 tournament",
        "Steady-state random (2)",
    ]


@pytest.mark.slow
async def test_lanes_are_added_copied_edited_and_removed_at_the_same_moment():
    async with running(generation=1199) as session:
        app = session.app

        async def shows(*specs):
            await session.until(
                lambda: app.frame.lineup == lanes(*specs) and not app.frame.progress
            )
            for lane in app.frame.lanes:
                generation = 26 * 1200 // lane.spec.population - 1
                assert (
                    lane.measures
                    == run_at(lane.spec.variant.name, generation, settings_of(lane.spec)).measures()
                )

        await session.press("a", "tab", "enter")
        await shows("classic", "current", "steady", "spea2")
        await session.press("1", "A", "tab", "1", "enter")
        await session.until("N (population) must be")
        await session.press("backspace", "5", "2", "enter")
        await shows("classic", "current", "steady", "spea2", "classic,N=52")
        await session.until("▸5 Classic N=52")
        await session.press("3", "R")
        await shows("classic", "current", "spea2", "classic,N=52")
        await session.press("1", "enter", "tab", "1", "3", "enter")
        await shows("classic,N=13", "current", "spea2", "classic,N=52")
        await session.press("2", "enter", "tab", "9", "escape")
        await session.until("never above 8.8")
        for _ in range(4):
            await session.press("R")
        await session.until("At least one lane has to stay")


@quick_first("size", SIZES)
@quick_first("view", ["histogram", "trail", "front", "gaps"])
async def test_each_of_six_lanes_can_be_brought_into_view(size, view):
    async with running(size, lanes=lanes(*SIX), generation=3000, view=view) as session:
        for number, lane in enumerate(session.app.frame.lanes, start=1):
            await session.press(str(number))
            pane = "\n".join(session.app.main.board.population.grid.lines())
            assert f"▸{number} {lane.title[:3]}" in pane
            assert str(lane.measures.mei) in main_numbers(session.app)
        await session.press("a")
        await session.until("at most 6 lanes")


async def test_each_lane_is_marked_against_the_bound_of_its_own_size():
    async with running(lanes=PRESETS["larger-n"].lineup(1), generation=1200) as session:
        assert "its bound is 4.1" in session.text and "its bound is 2.7" in session.text
        for place, lane in enumerate(session.app.frame.lanes):
            held = sorted(set(lane.population.f1.tolist()))
            bound = 202 / (lane.spec.population - 3)
            too_wide = [range(a + 1, b) for a, b in pairwise(held) if b - a > bound]
            *_, lowest_row, _floor = plot_rows(session.app, place)
            assert [x for x, glyph in enumerate(lowest_row) if glyph == "░"] == [*chain(*too_wide)]
            assert bool(too_wide) == (lane.spec.variant.name == "classic")


async def test_the_table_and_why_speak_in_each_rules_terms():
    async with running(lanes=PRESETS["all-five"].lineup(1), generation=1200) as session:
        assert session.text.count("never above") == 2
        for key, heading, reason in (
            ("4", "nearest", "from △ f1 = 16, and no two were closer"),
            ("5", "HV loss", "least hypervolume"),
        ):
            await session.press(key)
            await session.until(heading)
            await session.press("S")
            await session.until("removal 0 of 1")
            await session.press("right")
            await session.until(reason)
            assert heading in session.text
            await session.press("escape")


async def test_the_export_has_each_lanes_own_generations(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    async with running(lanes=lanes("classic", "classic,N=52"), generation=21) as session:
        await session.press("x", "down", "enter")
        await session.until("Saved generations 0 to 21")
    with next(tmp_path.iterdir()).open() as file:
        rows = list(csv.DictReader(file))
    assert [row["lane"] for row in rows].count("2") == 11
    larger = sim.Run(replace(SETTINGS, variant="classic", population=52))
    larger.advance(10)
    assert [int(rows[-1][name]) for name in ("generation", "evaluations", "mei")] == [
        10,
        572,
        larger.mei,
    ]


@pytest.mark.parametrize("size", SIZES)
async def test_many_seeds_give_a_ranking_and_a_sentence_for_each_pair(size):
    async with running(size, lanes=lanes("classic", "steady", "steady,mating=random")) as session:
        await session.press("m")
        await session.until("2. Classic ")
        assert "1. Steady-state " in session.text
        assert "in 20 of 20 seeds" in session.text

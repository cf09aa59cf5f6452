from itertools import chain, pairwise

from sim.comparison.presets import PRESETS
from tests.helpers.driving import SIZES, lanes_from, running
from tests.helpers.reading import main_numbers, plot_rows
from tests.helpers.tiers import quick_first

SIX = (
    "classic",
    "classic,N=52,mating=tournament",
    "current,mutation=bit-wise",
    "steady,N=9",
    "spea2,seed=5",
    "sms-emoa",
)


@quick_first("size", SIZES)
@quick_first("view", ["histogram", "trail", "front", "gaps"])
async def test_each_of_six_lanes_can_be_brought_into_view(size, view):
    async with running(size, lanes=lanes_from(*SIX), generation=3000, view=view) as session:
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

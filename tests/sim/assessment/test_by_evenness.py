import pytest

from sim.comparison.comparison import Comparison
from sim.reports.names import lane_titles
from tests.helpers.driving import lanes_from, running
from tests.helpers.judging import standing_of
from tests.helpers.lanes import lane_with
from tests.helpers.problems import up_to
from tests.helpers.runs import finish
from tui.text.lanes import headlines


@pytest.mark.parametrize(
    ("variants", "headline"),
    [
        (["classic", up_to(0.3)], "partial reaches a smaller hypervolume than Classic ("),
        (["classic", up_to(0.7)], "Two variants spread 40 solutions; m compares them"),
        (["classic", "steady"], "Classic covers the front least evenly: clumps here"),
    ],
)
def test_the_headline_blames_no_lane_beside_one_that_holds_a_part(variants, headline):
    lanes = [lane_with(problem="zdt1", variant=each, population=40, seed=1) for each in variants]
    comparison = Comparison(lanes)
    finish(comparison.seek(300 * 40))
    measures = [lane.measures() for lane in comparison.lanes]
    assert headlines(measures, lane_titles(lanes), standing_of(comparison))[1].startswith(headline)


@pytest.mark.slow
async def test_the_headline_does_not_praise_an_even_lane_with_less_hypervolume():
    lanes = lanes_from("classic", "current", "spea2", problem="dtlz2-5")
    async with running(lanes=lanes, generation=121) as session:
        volumes = [lane.measures.hypervolume for lane in session.app.frame.lanes]
        assert volumes[2] < 0.9 * max(volumes) and "evenly" not in session.text

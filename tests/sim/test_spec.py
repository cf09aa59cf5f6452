import itertools
import pickle

from hypothesis import given, reject
from hypothesis import strategies as st

from sim.comparison.lineup import differing_settings, lane_text
from sim.experiments import side_questions
from sim.experiments.plans import seeds_plan
from sim.reports.names import lane_colours, lane_titles
from sim.resolving import resolve
from sim.variants import VARIANTS
from tests.helpers.lanes import MATINGS, command_line


@st.composite
def any_lane(draw, problem):
    population = draw(st.integers(2, 60))
    request = {
        "problem": problem,
        "variant": draw(st.sampled_from(list(VARIANTS))),
        "population": population,
        "offspring": draw(st.none() | st.integers(1, population)),
        "mating": draw(st.sampled_from(MATINGS)),
        "seed": draw(st.integers(0, 2)),
    }
    try:
        return resolve(request)
    except ValueError:
        reject()


@given(
    st.sampled_from(["oneminmax", "zdt1", "dtlz2"]).flatmap(
        lambda problem: st.lists(any_lane(problem), min_size=1, max_size=6)
    )
)
def test_comparing_or_grouping_lanes_cannot_raise(lanes):
    """Each lane is valid, but one's N with another's offspring or variant need not be."""
    lanes = tuple(lanes)
    for one, other in itertools.product(lanes, repeat=2):
        assert (one == other) == (one.request() == other.request())
        assert lane_text(one, other).startswith(one.variant.name)
    assert set(differing_settings(lanes)) <= set(lanes[0].request())
    assert len(set(lane_titles(lanes))) == len(set(lane_colours(lanes))) == len(lanes)
    assert command_line(lanes, 0, None).startswith("nsga-lab ")
    cells = seeds_plan(lanes, 1, (0.0, 0.0)).cells
    for field in ("population", "mating"):
        assert all(set(group) <= set(cells) for group in side_questions.alike_but_for(cells, field))
    assert pickle.loads(pickle.dumps(lanes)) == lanes

"""The ways in which runs are measured and judged, one file each."""

from sim.assessment.base import Assessment
from sim.assessment.by_evenness import ByEvenness
from sim.assessment.by_mei import ByMei
from sim.indicators.table import indicators_for
from sim.problems.spec import ProblemSpec


def choose_assessment(problem: ProblemSpec) -> Assessment:
    way = ByMei if problem.front.is_integer_line else ByEvenness
    return way(indicator_names=indicators_for(problem))

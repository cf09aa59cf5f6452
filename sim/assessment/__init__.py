"""The ways in which runs are measured and judged, one file each."""

from sim.assessment.base import Assessment
from sim.assessment.by_coverage import ByCoverage
from sim.assessment.by_evenness import ByEvenness
from sim.assessment.by_mei import ByMei
from sim.fronts.finite import LatticeFront
from sim.indicators.table import indicators_for
from sim.problems.spec import ProblemSpec


def choose_assessment(problem: ProblemSpec) -> Assessment:
    way: type[Assessment] = ByEvenness
    if problem.front.is_integer_line:
        way = ByMei
    elif isinstance(problem.front, LatticeFront):
        way = ByCoverage
    return way(indicator_names=indicators_for(problem))

from sim.reports.names import lane_titles
from tests.helpers.driving import lanes_from


def test_a_title_says_what_differs():
    assert lane_titles(lanes_from("classic", "steady,mating=random")) == ["Classic", "Steady-state"]
    assert lane_titles(lanes_from("classic", "classic,N=52")) == ["Classic N=26", "Classic N=52"]
    assert lane_titles(lanes_from("steady", "spea2,mating=tournament", "steady")) == [
        "Steady-state random",
        "SPEA2 tournament",
        "Steady-state random (2)",
    ]

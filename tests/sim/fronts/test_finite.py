import sim


def test_a_sample_of_a_continuous_front_has_nothing_to_cover():
    problem = sim.Problem(lambda x: x, [0, 0], [1, 1], front=[(0, 1), (0.5, 0.5), (1, 0)])
    assert "covered" not in sim.Run(sim.Settings(problem=problem)).measures().readings

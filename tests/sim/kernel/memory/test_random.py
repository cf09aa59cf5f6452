import numpy as np

from sim.kernel.memory.random import next_word, seeded_state


def test_the_generator_is_numpys_sfc64():
    state = seeded_state(7, 3)
    expected = np.random.SFC64(np.random.SeedSequence(7, spawn_key=(3,))).random_raw(50)
    assert [next_word(state) for _ in range(50)] == expected.tolist()

"""Random numbers: the SFC64 generator, word for word the stream of NumPy's."""

import numpy as np

from sim.arrays import Words
from sim.kernel.compiling import inlined


def seeded_state(seed: int, stream: int) -> Words:
    """The generator's four words for one of a seed's independent streams."""
    generator = np.random.SFC64(np.random.SeedSequence(seed, spawn_key=(stream,)))
    return np.array(generator.state["state"]["state"], np.uint64)


@inlined
def next_word(random: Words) -> np.uint64:
    first = random[0]
    second = random[1]
    third = random[2]
    counter = random[3]
    word: np.uint64 = first + second + counter
    random[0] = second ^ (second >> np.uint64(11))
    random[1] = third + (third << np.uint64(3))
    random[2] = ((third << np.uint64(24)) | (third >> np.uint64(40))) + word
    random[3] = counter + np.uint64(1)
    return word


@inlined
def _scaled_word(random: Words, limit: int) -> int:
    return int(np.int64(next_word(random) >> np.uint64(32)) * limit)


@inlined
def _unbiased(random: Words, limit: int, product: int) -> int:
    while product & 0xFFFFFFFF < (1 << 32) % limit:
        product = _scaled_word(random, limit)
    return product


@inlined
def below(random: Words, limit: int) -> int:
    """Exactly uniform in [0, limit), for limit < 2^31, by Lemire's multiply and reject."""
    product = _scaled_word(random, limit)
    if product & 0xFFFFFFFF < limit:
        product = _unbiased(random, limit, product)
    return product >> 32


@inlined
def fraction(random: Words) -> float:
    """Uniform in [0, 1)."""
    return float(np.int64(next_word(random) >> np.uint64(11))) * 2.0**-53

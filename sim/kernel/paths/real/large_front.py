"""LargeFront in its additive form with ε = 1."""

from sim.arrays import Words
from sim.kernel.compiling import inlined
from sim.kernel.memory.bits import bit_mask


@inlined
def large_front(genome: Words, bits: int) -> tuple[float, float]:
    half = bits // 2
    ones = 0
    number = 0
    for position in range(half):
        ones += (genome[position >> 6] & bit_mask(position)) != 0
    for position in range(half, bits):
        number = 2 * number + ((genome[position >> 6] & bit_mask(position)) != 0)
    if min(ones, half - ones) ** 2 < bits:
        return 2.0 * ones, 2.0 * (half - ones)
    numbers = 1 << half
    return 2 * ones + number / numbers, 2 * (half - ones) + (numbers - 1 - number) / numbers

"""Steps for which a processor has an instruction. The tuned compiler puts that in their place."""

from typing import TypeVar

import numpy as np

from sim.arrays import Words
from sim.kernel.compiling import inlined

Value = TypeVar("Value")
_ONE = np.uint64(1)
# Every other bit, pair and group of four; and the lowest bit of every byte.
_BITS, _PAIRS, _FOURS, _BYTES = (np.uint64(2**64 // divisor) for divisor in (3, 5, 17, 255))


@inlined
def pick(condition: bool, if_true: Value, if_false: Value) -> Value:
    """Without a branch, for conditions that cannot be foreseen."""
    return if_true if condition else if_false


@inlined
def copy_words(source: Words, target: Words) -> None:
    for word in range(len(source)):
        target[word] = source[word]


@inlined
def prefetch(row: Words, word: int) -> None:
    """Start to load a word, without waiting for it. Python has no way to say so."""


@inlined
def count_ones(word: np.uint64) -> int:
    word -= word >> _ONE & _BITS
    word = (word & _PAIRS) + (word >> np.uint64(2) & _PAIRS)
    return int(np.int64(((word + (word >> np.uint64(4))) & _FOURS) * _BYTES >> np.uint64(56)))


@inlined
def trailing_zeros(word: np.uint64) -> int:
    return count_ones(~word & (word - _ONE))


@inlined
def leading_zeros(word: np.uint64) -> int:
    for step in range(6):
        word |= word >> np.uint64(1 << step)
    return count_ones(~word)


@inlined
def place_of_one(word: np.uint64, index: int) -> int:
    """Of the one that has this many others below it."""
    for _ in range(index):
        word &= word - _ONE
    return trailing_zeros(word)

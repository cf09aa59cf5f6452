"""The largest values that a run accepts."""

MAX_SIZE = 100_000
MAX_POPULATION_BITS = 2**31
MAX_SEED = 2**63 - 1
MAX_GENERATIONS = 10**12

"""Evaluating offspring from their genomes alone, where no parent tells their objectives."""

from sim.kernel.compiling import by_path
from sim.kernel.paths.real import scoring
from sim.kernel.paths.whole import breeding

# It counts their time, and returns True, unless they have to wait for a function in Python.
score_offspring = by_path(breeding.score_offspring, real=scoring.score_offspring)

"""Problems, scripts and rules as users keep them: in files."""

import runpy

from tests.manual import DOCS, ROOT

RULES = DOCS / "rules"
CROWDING = runpy.run_path(str(RULES / "crowding.py"))
NICHES = runpy.run_path(str(RULES / "niches.py"))
SHUFFLED = runpy.run_path(str(RULES / "shuffled.py"))
BEAM = str(DOCS / "beam.py")
POWER = str(DOCS / "power.py")
PYMOO_SCRIPT = ROOT / "tests" / "tui" / "pymoo_script.py"
_SCRIPT = """\
import sys, time
import numpy as np
from pymoo.algorithms.moo.nsga2 import NSGA2
from pymoo.core.problem import ElementwiseProblem
from pymoo.optimize import minimize
{top}
class Bowls(ElementwiseProblem):
    def _evaluate(self, x, out, *args, **kwargs):
        {line}
        out["F"] = [x @ x, (x - 1) @ (x - 1)]
def main():
    problem = Bowls(n_var=2, n_obj=2, xl=-1, xu=2{declared})
    try:
        minimize(problem, NSGA2({options}), ("n_gen", 31), seed=4, callback=print)
    finally:
        open("results", "w")
{last}
"""


def script(folder, top="", line="pass", declared="", options="20", last="main()"):
    (folder / "s.py").write_text(_SCRIPT.format(**locals()))
    return folder / "s.py"


_PROBLEM = """\
import multiprocessing, os, signal, sqlite3, subprocess, sys, time
import numpy as np
import sim
def one(row): return row @ row, (row - 1) @ (row - 1)
{top}
def evaluate(x):
    {line}
    return list(map(one, x))
problem = sim.Problem(evaluate, [-1, -1], [2, 2])
"""


def problem_file(folder, top="", line="pass", name="p.py"):
    (folder / name).write_text(_PROBLEM.format(top=top, line=line))
    return folder / name

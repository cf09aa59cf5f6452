"""Problems, scripts and rules as users keep them: in files."""

import inspect
import os
import runpy
import shlex

import sim
from sim.experiments.plans import run_seed
from tests.helpers.forked import run_command
from tests.helpers.manual import DOCS, ROOT

RULES = DOCS / "rules"
CROWDING = runpy.run_path(str(RULES / "crowding.py"))
NICHES = runpy.run_path(str(RULES / "niches.py"))
SHUFFLED = runpy.run_path(str(RULES / "shuffled.py"))
BEAM = str(DOCS / "beam.py")
POWER = str(DOCS / "power.py")
PYMOO_SCRIPT = ROOT / "tests" / "helpers" / "pymoo_script.py"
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


RARELY = "assert (x[..., 0] < 1.97).all(), 'mesh failed'"


def failing_seeds(settings, generations, runs=20):
    """Return the seeds of an experiment with which a run made by itself fails."""
    seeds = []
    for seed in (run_seed(1, index) for index in range(runs)):
        try:
            sim.Run(sim.Settings(**settings, seed=seed)).advance(generations)
        except ValueError:
            seeds.append(seed)
    return seeds


def simplex(count, **more):
    def evaluate(x):
        return x[:, :count] / x[:, :count].sum(axis=1, keepdims=True) * (1 + x[:, count:] / 9)

    return sim.Problem(
        evaluate,
        [0.01] * (count + 1),
        [1] * (count + 1),
        names=[f"cost {n}" for n in range(count)],
        **more,
    )


def simplex_file(folder, arguments):
    source = f"import sim\n{inspect.getsource(simplex)}problem = simplex({arguments})"
    (folder / "p.py").write_text(source)
    return str(folder / "p.py")


NOTEBOOK_CELL = """
import os, numpy as np, sim
SHIFT = 1.0
def bowls(x):
    assert os.getpid() != {pid}
    return np.column_stack([(x**2).sum(axis=1), ((x - SHIFT) ** 2).sum(axis=1)])
problem = sim.Problem(bowls, [-1, -1], [2, 2])
rule = sim.Rule(score=lambda points: points[:, 0])
other = sim.Rule(score=lambda points: points[:, 1])
"""


def run_cell(text=NOTEBOOK_CELL, cell="<cell 1>"):
    names = {"__name__": "__main__"}
    exec(compile(text.format(pid=os.getpid()), cell, "exec"), names)
    return names


PROBLEM_WITH_NEIGHBOUR = """\
import os, time
import numpy as np
import sim
from neighbour import WEIGHT
print("LOADING")
calls = 0

def evaluate(x):
    global calls
    calls += 1
    {}
    return np.c_[x[:, 0], WEIGHT * (1 - x[:, 0]) + x[:, 1]]

problem = sim.Problem(evaluate, [0, 0], [1, 1], names=("[/b]x", "=y"))
"""
NOISE = 'print("NOISE"); os.write(1, b"NOISE"); os.write(2, b"NOISE")'


def write_problem_with_neighbour(folder, line="pass"):
    (folder / "own").mkdir(exist_ok=True)
    (folder / "own/neighbour.py").write_text("WEIGHT = 2\n")
    (folder / "own/sim.py").write_text(PROBLEM_WITH_NEIGHBOUR.format(line))
    return folder / "own/sim.py"


NAMED_PROBLEM = """\
import os, time
import sim

def evaluate(x):
    if os.path.exists("slow"):
        open("waiting", "w").close()
        time.sleep(60)
    assert not os.path.exists("broken")
    return x[:, 0], x[:, 0] ** 2 - x[:, 1]

problem = sim.Problem(
    evaluate, [0, 0], [1, 1], names={}, maximise=[False, True], variable_names=("a,b", "=c"),
    constraints=lambda x: 0.2 - x[:, 0],
)
"""


def write_named_problem(folder, names=("cost", "gain")):
    (folder / "own.py").write_text(NAMED_PROBLEM.format(names))
    return str(folder / "own.py")


STATEFUL_SCRIPT = """\
import multiprocessing, pickle, subprocess, sys, threading, time
import numpy as np
from pymoo.algorithms.moo.nsga2 import NSGA2
from pymoo.core.problem import ElementwiseProblem
from pymoo.optimize import minimize
from pymoo.termination.default import DefaultMultiObjectiveTermination as Default
seen, tally, counts = [], 0, dict(x=0)
class Bowls(ElementwiseProblem):
    total = 0
    def __init__(self):
        super().__init__(n_var=2, n_obj=2, n_ieq_constr=1, xl=-4, xu=4)
        self.calls, self.seen = 0, seen
    def _evaluate(self, x, out):
        out["F"], out["G"] = [x @ x, (x - 1) @ (x - 1)], [-1]
        {line}
problem = Bowls()
algorithm = NSGA2({options})
def optimise(*_):
    keep(minimize(problem, algorithm, {termination}, seed=1).algorithm)
def keep(done):
    with open("python.pkl", "wb") as file:
        pickle.dump((done.evaluator.n_eval, done.pop.get("F")), file)
if __name__ == "__main__":
    {last}
"""


def write_stateful_script(
    folder, line="", options="8", termination='("n_gen", 12)', last="optimise()"
):
    (folder / "s.py").write_text(STATEFUL_SCRIPT.format(**locals()))
    return folder / "s.py"


WRITING_SCRIPT = """
import shutil, time
import numpy as np
from pymoo.algorithms.moo.nsga2 import NSGA2
from pymoo.core.problem import Problem
from pymoo.optimize import minimize

def evaluate(x):
    {inside}
    return np.column_stack([x[:, 0], 1 - x[:, 0] + x[:, 1]])

class Simulated(Problem):
    def _evaluate(self, x, out):
        out["F"] = evaluate(x)

{before}
minimize(Simulated(n_var=2, n_obj=2, xl=0, xu=1), NSGA2(pop_size=6), ("n_gen", 6), seed=1)
"""
WRITING_PROBLEM = """
import time
import numpy as np
import sim

def evaluate(x):
    {inside}
    return np.column_stack([x[:, 0], 1 - x[:, 0] + x[:, 1]])

problem = sim.Problem(evaluate, [0, 0], [1, 1])
"""
SWEEP_OF_WRITER = "experiment sweep -N 6 --windows 3-5 --variants classic,current --runs 4 --seed 1"


def run_writer(folder, words, source=WRITING_SCRIPT, inside="", before=""):
    (folder / "f.py").write_text(source.format(inside=inside, before=before))
    return run_command(shlex.split(words), cwd=folder)


NSGA3_SCRIPT = """
from pymoo.algorithms.moo.nsga3 import NSGA3
from pymoo.optimize import minimize
from pymoo.problems import get_problem
from pymoo.util.ref_dirs import get_reference_directions
algorithm = NSGA3(get_reference_directions("das-dennis", 9, n_partitions=2))
minimize(get_problem("dtlz2", n_var=14, n_obj=9), algorithm, ("n_gen", 30), seed=1)
"""

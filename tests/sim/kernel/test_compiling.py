import itertools

import numpy as np
import pytest

import sim
from sim.kernel.compiling import entry_point
from sim.kernel.keys.crowding import current_key
from sim.kernel.memory import machine
from sim.kernel.memory.machine import count_ones, leading_zeros, place_of_one, trailing_zeros
from sim.variants import VARIANTS
from tests.helpers.commands import run_python
from tests.helpers.manual import ROOT

THIN = "import sys; from tui.cli import main; sys.argv[1:] = ['thin', '-', '--keep', '3']; main()"
ROWS = "0,3\n1,2\n1.1,1.8\n3,0\n"
KEPT = "0,3\n1.1,1.8\n3,0\n"


def python(code, **env):
    return run_python(code, input=ROWS, cwd=ROOT, **{"NSGA_LAB_COMPILER": ""} | env)


def bit_facts(word, index):
    return count_ones(word), place_of_one(word, index), trailing_zeros(word), leading_zeros(word)


def test_the_machines_instructions_do_what_their_python_does():
    for find in (bit_facts, entry_point(bit_facts)):
        for word in (1, 1 << 63, 2**64 - 1, *np.random.SFC64(1).random_raw(20).tolist()):
            places = [place for place in range(64) if word >> place & 1]
            found = [find(np.uint64(word), index) for index in range(len(places))]
            assert found == [(len(places), p, places[0], 63 - places[-1]) for p in places]


@pytest.mark.slow
def test_the_same_on_a_processor_without_special_instructions():
    code = f"import {__name__} as t; t.test_the_machines_instructions_do_what_their_python_does()"
    assert python(code, NUMBA_CPU_NAME="generic").returncode == 0


def test_a_step_can_be_called_from_python_with_its_indices_checked():
    run = sim.Run(sim.Settings(bits=20, population=6, seed=1))
    state, distances = run.engine.state, run.population().distances
    keys = [current_key(state, state.members[member]) for member in run.engine.oldest_first()]
    assert np.argsort(keys, kind="stable").tolist() == np.argsort(distances, kind="stable").tolist()
    with pytest.raises(IndexError):
        machine.copy_words(np.zeros(3, np.uint64), np.zeros(2, np.uint64))


def short_runs():
    sums = []
    for variant, problem in itertools.product(VARIANTS, ("oneminmax", "lotz", "zdt3")):
        sizes = {} if problem == "zdt3" else {"bits": 70, "mutation": "bit-wise"}
        settings = sim.Settings(
            variant=variant, problem=problem, population=7, mating="tournament", seed=1, **sizes
        )
        (run := sim.Run(settings)).advance(8)
        sums.append(f"{(run.genomes * run.population().ranks[:, None] + run.genomes).sum():.6f}")
    return sums


@pytest.mark.slow
def test_without_the_jit_the_kernel_runs_as_python_and_gives_the_same_runs():
    done = python(f"import {__name__} as t; print(t.short_runs())", NUMBA_DISABLE_JIT="1")
    assert done.stdout == f"{short_runs()}\n"
    assert len(done.stderr.splitlines()) == 1 and "runs as Python" in done.stderr


@pytest.mark.slow
@pytest.mark.parametrize(
    ("sabotage", "cause"),
    [
        ("import numba; numba.__version__ = '0.99.0'", "not tested with Numba 0.99.0"),
        (
            "from sim.kernel.compiling.tuned import pipeline; "
            "pipeline.StepCompiler.library_class = None",
            "The tuned compiler failed",
        ),
    ],
)
def test_where_the_tuning_cannot_be_used_there_is_one_remark(sabotage, cause, tmp_path):
    done = python(f"{sabotage}; {THIN}", NUMBA_CACHE_DIR=str(tmp_path))
    assert (done.returncode, done.stdout) == (0, KEPT)
    assert done.stderr.count("plain compiler") == done.stderr.count(cause) == 1


@pytest.mark.slow
def test_the_plain_compiler_has_a_cache_and_gets_over_its_damage(tmp_path):
    def compiles():
        done = python(THIN, NSGA_LAB_COMPILER="plain", NUMBA_CACHE_DIR=str(tmp_path))
        assert done.stdout == KEPT and "plain compiler" not in done.stderr
        return "Compiling" in done.stderr

    assert [compiles(), compiles()] == [True, False]
    for file in tmp_path.rglob("*.nbc"):
        file.write_bytes(file.read_bytes()[:1000])
    assert compiles()


def test_an_unknown_compiler_is_named():
    done = python(THIN, NSGA_LAB_COMPILER="quick")
    assert done.returncode == 2 and "NSGA_LAB_COMPILER must be one of" in done.stderr


@pytest.mark.slow
def test_options_that_shape_the_code_have_caches_of_their_own():
    code = "from sim.kernel.compiling.folders import cache_folders; print(cache_folders()[0])"
    options = [{}, {"NUMBA_NUM_THREADS": "1"}, {"NUMBA_OPT": "0"}, {"NUMBA_BOUNDSCHECK": "1"}]
    usual, same, *others = (python(code, **env).stdout for env in options)
    assert python(f"import sys; sys.modules['yaml'] = None; {code}").stdout == usual
    assert usual == same and len({usual, *others}) == 3

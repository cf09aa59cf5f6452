import csv
import io
import signal
import subprocess
import sys

import numpy as np
import psutil
import pytest

import sim
from sim.platforms import IS_WINDOWS
from sim.user_code.environments import how_to_add
from tests.helpers.commands import assert_refused, nsga_lab, strict_json
from tests.helpers.terminal import COMMAND, Terminal
from tests.helpers.tiers import needs_unix, quick_first
from tests.helpers.user_files import CROWDING, RULES, problem_file
from tests.helpers.waiting import is_alive, wait_until
from tests.released.real_kinds import REAL_SUMS

RUN = "run --generations 2 -N 6 --seed 1 --format csv --variants classic,steady --problem"
POOL = (
    "global pool; pool = pool or multiprocessing.get_context('{}').Pool(1); return pool.map(one, x)"
)


@pytest.fixture(scope="module")
def plain_rows(tmp_path_factory):
    return nsga_lab(RUN, problem_file(tmp_path_factory.mktemp("plain"))).stdout


@quick_first(
    ("name", "top", "line"),
    [
        ("p.py", "pool = None", POOL.format("spawn")),
        ("sim.py", "pool = None", POOL.format("spawn" if IS_WINDOWS else "forkserver")),
        ("my.own.py", "pool = None", POOL.format("spawn" if IS_WINDOWS else "fork")),
        (
            "p.py",
            "db = sqlite3.connect(':memory:'); assert sys.argv == ['p.py']; os.chdir('/')",
            "db.execute('select 1'); signal.signal(signal.SIGTERM, print); "
            "subprocess.run([sys.executable, '-S', '-c', 'import sys; print(sys.stdin.read())'])",
        ),
    ],
)
def test_a_file_behaves_as_under_python(tmp_path, plain_rows, name, top, line):
    problem_file(tmp_path, top, line, name)
    result = nsga_lab(RUN, name, "--solutions s.csv", cwd=tmp_path, input="keys")
    assert result.stdout == plain_rows and "keys" not in result.stderr
    assert (tmp_path / "s.csv").exists()


def test_a_problem_file_gives_the_released_runs(tmp_path):
    (tmp_path / "p.py").write_text(
        "from tests.released.real_kinds import REAL_KINDS\n"
        "problem = REAL_KINDS['constrained']['problem']\n"
    )
    for kind in (kind for kind in REAL_SUMS if kind.startswith("constrained")):
        run = sim.Run(
            sim.Settings(variant=kind.split()[1], problem=f"{tmp_path}/p.py", population=11, seed=7)
        )
        run.advance(25)
        assert (run.genomes * np.arange(1, 12)[:, None]).sum() == pytest.approx(
            REAL_SUMS[kind], abs=1e-7
        )


@pytest.mark.slow
def test_in_python_an_edited_file_or_neighbour_is_read_again(tmp_path):
    path = str(problem_file(tmp_path, "from weights import W", "return W * x"))
    for weight in (1, 22):
        (tmp_path / "weights.py").write_text(f"W = {weight}")
        for variant in ("current", CROWDING["rule"]):
            run = sim.Run(sim.Settings(problem=path, variant=variant, population=4))
            assert np.array_equal(run.objectives, weight * run.genomes)


def test_what_a_file_has_written_is_not_lost(tmp_path):
    path = problem_file(tmp_path, "log = open('log', 'w')", "log.write('.' * len(x))")
    nsga_lab(RUN, path, cwd=tmp_path)
    assert (tmp_path / "log").read_text("utf-8") == "." * 36


@pytest.mark.parametrize(
    ("marker", "advice"),
    [
        ("pipx_metadata.json", "pipx inject"),
        ("uv-receipt.toml", "--with pymoo"),
        ("pyvenv.cfg", "uv pip install"),
        ("nothing", "-m pip install pymoo"),
    ],
)
def test_a_missing_import_says_how_to_add_it(tmp_path, monkeypatch, marker, advice):
    (tmp_path / marker).write_text("home = /\nuv = 0.9\n")
    monkeypatch.setattr(sys, "prefix", str(tmp_path))
    assert advice in how_to_add("pymoo")


@pytest.mark.slow
def test_a_segfault_is_one_message_and_the_past_can_be_rewound_and_saved(tmp_path):
    crash = "os.path.exists('stop') and os.kill(os.getpid(), signal.SIGSEGV)"
    path = problem_file(tmp_path, "child = subprocess.Popen(['sleep', '99'])", crash)
    with Terminal([*COMMAND, "--problem", path, "-N", "8", "--at", "20"], cwd=tmp_path) as app:
        app.wait_for("playing")
        family = psutil.Process(app.process.pid).children(recursive=True)
        (tmp_path / "stop").touch()
        app.wait_for("(Segmentation")
        app.press("escape", "r")
        app.wait_for("generation 0 ")
        app.press("]")
        app.wait_for("generation 10 ")
        app.press("x")
        app.wait_for("The solutions")
        app.press("enter")
        app.wait_for("Saved the solutions")
        (tmp_path / "stop").unlink()
        app.press("n")
        app.wait_for("generation 0 ")
        app.press("]")
        app.wait_for("generation 10 ")
        family += psutil.Process(app.process.pid).children(recursive=True)
        app.press("q")
        assert app.wait_for_exit() == 2
    assert len(family) == 4 and not any(map(is_alive, family))


@pytest.mark.slow
@pytest.mark.parametrize("ending", [pytest.param("interrupt", marks=needs_unix), "kill"])
def test_no_process_outlives_a_command_that_is_ended_during_a_long_call(tmp_path, ending):
    sleeping = f"open({str(tmp_path / 'begun')!r}, 'w'); import time; time.sleep(99)"
    call = f"print(flush=True); subprocess.run([sys.executable, '-c', {sleeping!r}])"
    path = problem_file(tmp_path, line=call)
    with subprocess.Popen([*COMMAND, *RUN.split(), path], stderr=subprocess.PIPE) as process:
        wait_until((tmp_path / "begun").exists)
        family = psutil.Process(process.pid).children(recursive=True)
        if ending == "kill":
            process.kill()
        else:
            process.send_signal(signal.SIGINT)
            assert process.wait(10) == 130
    assert len(family) >= 2
    wait_until(lambda: not any(map(is_alive, family)))


@pytest.mark.slow
def test_a_rule_from_a_file_gives_the_run_of_the_object_in_run_and_in_a_resumed_sweep(tmp_path):
    (tmp_path / "Mine.py").write_text((RULES / "crowding.py").read_text("utf-8"))
    result = nsga_lab(
        "run -n 20 -N 6 --seed 3 --generations 40 --format csv --lane Mine.py:stale,offspring=2",
        cwd=tmp_path,
    )
    rows = list(csv.DictReader(io.StringIO(result.stdout)))
    run = sim.Run(
        sim.Settings(variant=CROWDING["stale"], bits=20, population=6, seed=3, offspring=2)
    )
    assert [int(row["mei"]) for row in rows[1:]] == [run.advance(1) or run.mei for _ in range(40)]
    assert list(rows[0].items())[-2:] == [("covered", rows[0]["covered"]), ("offspring", "2")]
    sweep = "experiment sweep -n 9 -N 5 --variants Mine.py,steady --offspring 1,5 --runs 3"
    sweep += " --windows 1-5 --format json --out out"
    first = strict_json(nsga_lab(sweep, cwd=tmp_path).stdout)
    assert [(row["variant"], row["offspring"]) for row in first["rows"]] == [
        ("steady", 1),
        ("Mine.py", 1),
        ("Mine.py", 5),
    ]
    next((tmp_path / "out/runs").glob("*rule*K1*")).unlink()
    assert strict_json(nsga_lab(sweep, cwd=tmp_path).stdout) == first
    with (tmp_path / "Mine.py").open("a") as file:
        file.write("# edited")
    assert_refused(nsga_lab(sweep, cwd=tmp_path), "Mine.py, or something that it uses, has changed")


@pytest.mark.slow
def test_an_experiment_on_a_file_uses_a_process_for_each_core(tmp_path):
    path = problem_file(tmp_path, line="open(f'by-{os.getpid()}', 'w'); time.sleep(0.02)")
    nsga_lab(
        "experiment sweep -N 4 --variants classic --windows 1-9 --jobs 2 --problem",
        path,
        cwd=tmp_path,
    )
    # One more has found the reference point.
    assert len(list(tmp_path.glob("by-*"))) == 3

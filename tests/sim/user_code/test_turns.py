import os

import pytest

from sim.user_code import turns
from tests.helpers.forked import run_command
from tests.helpers.tiers import needs_unix, quick_first
from tests.helpers.user_files import SWEEP_OF_WRITER, WRITING_PROBLEM, WRITING_SCRIPT, run_writer

THROUGH_A_FILE = "np.save('in.npy', x); time.sleep(0.01); x = np.load('in.npy')"


@pytest.mark.slow
@pytest.mark.parametrize(
    ("option", "source"), [("--script", WRITING_SCRIPT), ("--problem", WRITING_PROBLEM)]
)
def test_workers_take_turns_with_a_simulators_input_file(tmp_path, option, source):
    words = f"{SWEEP_OF_WRITER} {option} f.py --format csv --jobs 3"
    without_file = run_writer(tmp_path, words, source)
    with_file = run_writer(tmp_path, words, source, THROUGH_A_FILE)
    assert with_file.returncode == 0
    assert with_file.stdout == without_file.stdout


@pytest.mark.slow
@needs_unix
def test_workers_take_turns_with_a_file_that_only_the_simulator_writes(tmp_path):
    inside = (
        "import subprocess; text = ' '.join(map(str, x.ravel())); "
        "subprocess.run(f'echo {text} > out; sleep 0.02', shell=True); "
        "x = np.loadtxt('out').reshape(x.shape)"
    )
    words = f"{SWEEP_OF_WRITER} --problem f.py --format csv --jobs 3"
    without_file = run_writer(tmp_path, words, WRITING_PROBLEM)
    assert run_writer(tmp_path, words, WRITING_PROBLEM, inside).stdout == without_file.stdout != ""


@pytest.mark.parametrize(
    ("name", "waits"), [("out", 3), ("out{pid}", 1), ("temporary/out", 1), ("absent", 1)]
)
def test_a_program_waits_for_its_turn_only_while_others_could_write_its_output(
    tmp_path, monkeypatch, name, waits
):
    waited = []
    monkeypatch.setattr(turns, "_locks", turns._Locks(descriptor=0))
    monkeypatch.setattr(turns, "_programs", turns._Programs())
    monkeypatch.setattr(turns, "_wait_for_turn", waited.append)
    output = tmp_path / name.format(pid=os.getpid())
    (tmp_path / "temporary").mkdir()
    turns.see_event("tempfile.mkdtemp", (tmp_path / "temporary",))
    if name != "absent":
        output.write_text("1")
    waited.clear()
    for _ in range(3):
        turns.see_event("subprocess.Popen", ("sim", [], tmp_path, None))
        turns.see_event("open", (output, "r", os.O_RDONLY))
        turns.end_call()
    assert waited == [tmp_path] * waits


@pytest.mark.slow
def test_a_sweep_with_one_job_runs_one_copy_of_a_script_at_a_time(tmp_path):
    # The database stands for a licence. On Windows, the open log is in the way too.
    before = (
        "import os, sqlite3\n"
        "if os.path.exists('log'): os.remove('log')\n"
        "log = open('log', 'w')\n"
        "licence = sqlite3.connect('licence', timeout=0); licence.execute('BEGIN EXCLUSIVE')"
    )
    words = "experiment sweep --script f.py --runs 2 --seed 1 --jobs 1"
    result = run_writer(tmp_path, words, before=before)
    assert result.returncode == 0, result.stderr


@pytest.mark.slow
@needs_unix
def test_workers_with_files_of_their_own_do_not_wait_for_each_other(tmp_path):
    wait_for_the_other = """import glob, os
    open(os.devnull, "w").close()
    open(f"{os.getpid()}.here", "w").close()
    give_up_at = time.monotonic() + 60
    # The first is the worker that finds the reference point.
    while len(glob.glob("*.here")) == 2:
        assert time.monotonic() < give_up_at
        time.sleep(0.01)"""
    result = run_writer(
        tmp_path, f"{SWEEP_OF_WRITER} --problem f.py --jobs 2", WRITING_PROBLEM, wait_for_the_other
    )
    assert result.returncode == 0 and len(list(tmp_path.glob("*.here"))) == 3


@quick_first(
    ("words", "name", "ours"),
    [("run --solutions", "s.csv", "lane,variant"), (f"{SWEEP_OF_WRITER} --plot", "f.svg", "<?xml")],
)
def test_our_file_stays_where_the_script_had_overwritten_an_earlier_one(
    tmp_path, words, name, ours
):
    (tmp_path / name).write_text("earlier")
    result = run_writer(tmp_path, f"{words} {name} --script f.py", before=f"open({name!r}, 'w')")
    assert result.returncode == 0
    assert (tmp_path / name).read_text("utf-8").startswith(ours)


@pytest.mark.slow
def test_a_script_cannot_remove_the_folder_of_our_stored_runs(tmp_path):
    words = f"{SWEEP_OF_WRITER} --script f.py --out results/runs"
    assert run_writer(tmp_path, words).returncode == 0
    stored = sorted(tmp_path.rglob("*.jsonl"))
    result = run_writer(tmp_path, words, before="shutil.rmtree('results', ignore_errors=True)")
    assert result.returncode == 2 and "because --out lies there" in result.stderr
    assert sorted(tmp_path.rglob("*.jsonl")) == stored and len(stored) == 8


@quick_first("option", ["--problem", "--variants"])
def test_two_files_are_each_loaded_once_for_all_their_runs(tmp_path, option):
    rule = "import sim\nrule = sim.Rule(score=lambda points: points[:, 0])\n"
    source = WRITING_PROBLEM.format(inside="") if option == "--problem" else rule
    for name in "ab":
        (tmp_path / f"{name}.py").write_text(f"{source}open('loads', 'a').write('{name}')")
    words = f"experiment sweep -N 6 --windows 1-2 --runs 4 --jobs 1 {option} a.py,b.py"
    sizes = ["-n", "6"] if option == "--variants" else []
    assert run_command([*words.split(), *sizes], cwd=tmp_path).returncode == 0
    # Once to describe it, and once for the runs.
    assert sorted((tmp_path / "loads").read_text("utf-8")) == list("aabb")

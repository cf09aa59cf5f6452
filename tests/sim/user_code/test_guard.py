"""A script that we run leaves the user's earlier files as they were."""

import os
import subprocess
import sys
from pathlib import Path

import pytest

from tests.helpers.commands import nsga_lab
from tests.helpers.demo import join, serving
from tests.helpers.terminal import COMMAND, Terminal
from tests.helpers.tiers import needs_unix, quick_first
from tests.helpers.user_files import problem_file, script
from tests.helpers.waiting import wait_until

IMPORTS = "import os, pathlib, shutil, subprocess, sys\n"
EARLIER = {"results.csv": "1,2\n3,4\n", "old/a.txt": "a", "old/deep/b.txt": "b"}
AS_WINDOWS_COPIES = (
    "sys.audit('_winapi.CopyFile2', 'old/a.txt', 'results.csv', 0); "
    """subprocess.run([sys.executable, '-c', "open('results.csv', 'w').write('a')"])"""
)
RUN = "run --generations 2 -N 6 --variants current"


@pytest.fixture
def folder(tmp_path):
    for name, text in EARLIER.items():
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).write_text(text)
        os.utime(tmp_path / name, (1e9, 1e9))
    return tmp_path


def contents(folder):
    files = (path for path in folder.rglob("*") if path.is_file() and path.suffix != ".py")
    names = {path.relative_to(folder).as_posix(): path for path in files}
    return {
        name: path.read_text("utf-8") for name, path in names.items() if "__pycache__" not in name
    }


def split_contents(folder):
    """Return the user's files, and those that we have kept of what the script wrote."""
    found = contents(folder)
    kept = {name: found.pop(name) for name in list(found) if name.startswith("nsga-lab-kept/")}
    return found, {name.split("/", 2)[2]: text for name, text in kept.items()}


def remarks_on_files(result):
    return [line for line in result.stderr.splitlines() if "overwrote or removed" in line]


@quick_first(
    ("change", "named", "written", "new"),
    [
        ("out = open('results.csv', 'w')", "results.csv", None, {}),
        ("out = open('results.csv', 'w'); out.write('late')", "results.csv", "late", {}),
        ("np.savetxt('results.csv', [7], '%d')", "results.csv", "7\n", {}),
        ("open('results.csv', 'r+').write('x')", "results.csv", "x,2\n3,4\n", {}),
        ("os.truncate('results.csv', 1)", "results.csv", "1", {}),
        ("os.remove(b'results.csv')", "results.csv", None, {}),
        ("shutil.copy('old/a.txt', 'results.csv')", "results.csv", "a", {}),
        (AS_WINDOWS_COPIES, "results.csv", "a", {}),
        ("open('t', 'w').write('t'); os.replace('t', 'results.csv')", "results.csv", "t", {}),
        ("os.rename('results.csv', 'bak')", "results.csv", None, {"bak": EARLIER["results.csv"]}),
        ("shutil.rmtree('old'); os.mkdir('old')", "old/deep/b.txt", None, {}),
        ("os.chdir('old'); pathlib.Path('../results.csv').write_text('c')", "results.csv", "c", {}),
    ],
    count=2,
)
def test_what_a_script_destroys_comes_back_and_what_it_wrote_is_kept(
    folder, change, named, written, new
):
    script(folder, IMPORTS + change)
    result = nsga_lab(RUN, "--script s.py", cwd=folder)
    assert result.returncode == 0, result.stderr
    assert split_contents(folder) == (
        EARLIER | new,
        {"written/results.csv": written} if written else {},
    )
    assert {(folder / name).stat().st_mtime for name in EARLIER} == {1e9}
    (remark,) = remarks_on_files(result)
    assert str(Path(named)) in remark and ("nsga-lab-kept" in remark) == bool(written)
    assert (folder / "nsga-lab-kept").exists() == bool(written)


def test_appending_reading_new_files_and_a_simulators_own_files_are_left_alone(folder):
    top = "open('results.csv', 'a').write('5,6\\n'); open('old/a.txt', 'r+').read()"
    line = (
        "open('new', 'w').write('n'); os.mkdir('work'); "
        "subprocess.run('echo > work/out; echo > out', shell=True); "
        "shutil.rmtree('work'); os.remove('out')"
    )
    script(folder, IMPORTS + top, line)
    result = nsga_lab(RUN, "--script s.py", cwd=folder)
    assert (result.returncode, remarks_on_files(result)) == (0, [])
    assert contents(folder) == EARLIER | {"results.csv": "1,2\n3,4\n5,6\n", "new": "n"}


@pytest.mark.slow
def test_a_file_that_was_appended_to_is_still_an_earlier_one(folder):
    script(folder, IMPORTS + "open('old/a.txt', 'a').write('+'); os.remove('old/a.txt')")
    nsga_lab(RUN, "--script s.py", cwd=folder)
    assert contents(folder) == EARLIER | {"old/a.txt": "a+"}


@quick_first(
    "call",
    [
        "multiprocessing.get_context('spawn').Pool(1).apply(write)",
        "subprocess.run([sys.executable, '-c', 'import sim.writing'], check=True)",
    ],
)
def test_what_another_python_process_of_the_script_destroys_comes_back(folder, call):
    (folder / "sim").mkdir()
    (folder / "sim/__init__.py").touch()
    (folder / "sim/writing.py").write_text("open('results.csv', 'w')")
    top = f"{IMPORTS}import multiprocessing\ndef write(): open('results.csv', 'w')"
    script(folder, top, last=f"if __name__ == '__main__': {call}; main()")
    result = nsga_lab(RUN, "--script s.py", cwd=folder)
    assert (result.returncode, contents(folder)) == (0, EARLIER), result.stderr
    assert len(remarks_on_files(result)) == 1


@pytest.mark.slow
def test_such_a_process_still_runs_the_users_own_sitecustomize(folder):
    (folder / "site").mkdir()
    (folder / "site/sitecustomize.py").write_text("MARK = 7")
    check = "subprocess.run([sys.executable, '-c', 'from sitecustomize import MARK'], check=True)"
    script(folder, IMPORTS + check)
    environment = os.environ | {"PYTHONPATH": str(folder / "site")}
    command = [*COMMAND, *RUN.split(), "--script", "s.py"]
    assert subprocess.run(command, cwd=folder, env=environment, check=False).returncode == 0


@pytest.mark.slow
def test_the_pool_of_a_problem_that_was_written_for_us_means_its_writes(folder):
    top = "pool = multiprocessing.get_context('spawn').Pool(1); import pathlib"
    problem_file(folder, top, "pool.apply(pathlib.Path('results.csv').write_text, ['p'])")
    assert nsga_lab(RUN, "--problem p.py", cwd=folder).returncode == 0
    assert contents(folder) == EARLIER | {"results.csv": "p"}


@needs_unix
def test_links_and_files_outside_the_working_folder_come_back_too(folder):
    work = folder / "old"
    (work / "link").symlink_to("../results.csv")
    script(work, IMPORTS + "open('link', 'w').write('x'); os.remove('link')")
    (remark,) = remarks_on_files(nsga_lab(RUN, "--script s.py", cwd=work))
    assert f"{folder / 'results.csv'}, link" in remark
    assert (work / "link").readlink() == Path("../results.csv")
    assert (work / "link").read_text("utf-8") == EARLIER["results.csv"]


@pytest.mark.slow
def test_the_write_happens_meanwhile_in_every_worker_of_a_sweep(folder):
    line = "open('results.csv', 'w').write('x'); assert '1' not in open('results.csv').read()"
    script(folder, "open('new', 'w').write('n')", line, options="4")
    result = nsga_lab("experiment sweep --script s.py --runs 3 --jobs 3 --windows 2-2", cwd=folder)
    assert result.returncode == 0, result.stderr
    assert split_contents(folder) == (EARLIER | {"new": "n"}, {"written/results.csv": "x"})
    (remark,) = remarks_on_files(result)
    assert "removed results.csv; it is back" in remark


@quick_first("option", ["--script", "--problem", "--lane"], count=2)
@quick_first("ending", ["", "1 / 0"], count=2)
def test_a_program_without_pymoo_changes_nothing_whatever_it_is_taken_for(folder, option, ending):
    (folder / "s.py").write_text(f"open('results.csv', 'w').write('x')\n{ending}")
    result = nsga_lab("run --generations 1", option, "s.py", cwd=folder)
    assert (result.returncode, len(remarks_on_files(result))) == (2, 1)
    assert split_contents(folder) == (EARLIER, {"written/results.csv": "x"})


@pytest.mark.slow
@pytest.mark.parametrize("last", ["main()", "problem = Bowls(n_var=2, n_obj=2, xl=0, xu=1)"])
def test_so_does_a_script_that_is_given_as_a_problem(folder, last):
    script(folder, "open('results.csv', 'w')", "open('old/a.txt', 'w')", last=last)
    result = nsga_lab(RUN, "--problem s.py", cwd=folder)
    assert (result.returncode, contents(folder)) == (0, EARLIER)
    assert f"results.csv, {Path('old/a.txt')}; they are back" in remarks_on_files(result)[0]


@pytest.mark.slow
def test_a_problem_or_rule_that_was_written_for_us_means_its_writes(folder):
    problem_file(folder, "open('results.csv', 'w').write('p')", "open('old/a.txt', 'w').write('e')")
    result = nsga_lab(RUN, "--problem p.py", cwd=folder)
    assert contents(folder) == EARLIER | {"results.csv": "p", "old/a.txt": "e"}
    assert not (remarks_on_files(result) or (folder / "nsga-lab-kept").exists())

    (folder / "r.py").write_text(
        "import sim\nopen('results.csv', 'w').write('r')\n"
        "rule = sim.Rule(score=lambda p: open('old/a.txt', 'w').write('s') * p[:, 0])"
    )
    script(folder, line="open('old/deep/b.txt', 'w')")
    nsga_lab("run --generations 2 --script s.py --lane r.py", cwd=folder)
    assert contents(folder) == EARLIER | {"results.csv": "r", "old/a.txt": "s"}


def test_a_file_too_large_to_copy_is_not_given_to_the_script(folder):
    os.truncate(folder / "results.csv", 2_000_000_001)
    script(folder, "open('results.csv', 'w')")
    result = nsga_lab(RUN, "--script s.py", cwd=folder)
    assert result.returncode == 2
    assert "results.csv, because no copy can be kept: it is larger than 2 GB" in result.stderr
    assert (folder / "results.csv").stat().st_size == 2_000_000_001


@pytest.mark.slow
@pytest.mark.parametrize("ending", [pytest.param("terminate", marks=needs_unix), "kill"])
def test_after_a_signal_the_file_is_back_and_after_a_kill_it_can_be_found(folder, ending):
    script(folder, "open('results.csv', 'w').write('x')", "time.sleep(60)")
    command = [*COMMAND, *RUN.split(), "--script", "s.py"]
    with subprocess.Popen(command, cwd=folder, stderr=subprocess.DEVNULL) as process:
        wait_until(lambda: (folder / "results.csv").read_text("utf-8") == "x")
        getattr(process, ending)()
    if ending == "terminate":
        assert split_contents(folder) == (EARLIER, {"written/results.csv": "x"})
        return
    script(folder, "open('results.csv', 'w').write('y')")
    remarks = nsga_lab(RUN, "--script s.py", cwd=folder).stderr
    assert remarks.startswith("An earlier command ended")
    assert "back as it was when this command began" in remarks
    before = (
        remarks.partition("put back results.csv, so")[2]
        .partition("Yours is in ")[2]
        .partition(". That")[0]
    )
    assert (folder / before / "results.csv").read_text("utf-8") == EARLIER["results.csv"]


@pytest.mark.slow
@needs_unix
def test_a_file_that_cannot_be_put_back_is_named_last_and_the_status_is_2(folder):
    block = (
        "shutil.rmtree('old/deep'); open('old/deep', 'w'); open('results.csv', 'w'); "
        "os.system('cd nsga-lab-kept/* && mkdir written && touch written/old')"
    )
    script(folder, IMPORTS + block)
    result = nsga_lab(RUN, "--script s.py", cwd=folder)
    last_line = result.stderr.splitlines()[-1]
    assert result.returncode == 2 and "b.txt could not be put back" in last_line
    copy = last_line.partition("copy it back from ")[2].removesuffix(".")
    assert (folder / copy).read_text("utf-8") == "b"
    assert contents(folder)["results.csv"] == EARLIER["results.csv"]


@pytest.mark.slow
def test_the_app_says_at_its_start_that_a_command_was_killed(folder):
    script(folder, "open('results.csv', 'w').write('x')", "time.sleep(60)")
    with subprocess.Popen([*COMMAND, *RUN.split(), "--script", "s.py"], cwd=folder) as process:
        wait_until(lambda: (folder / "results.csv").read_text("utf-8") == "x")
        process.kill()
    script(folder)
    with Terminal([*COMMAND, "--script", "s.py", "--paused"], cwd=folder) as app:
        app.wait_for("An earlier command ended")


@pytest.mark.slow
def test_the_earlier_file_outlasts_two_commands_that_overlap(folder):
    top = IMPORTS + "name = sys.argv[1]; open('results.csv', 'w').write(name)"
    script(folder, top, "while not os.path.exists(f'{name}.py'): time.sleep(0.05)")

    def start(name):
        command = [*COMMAND, *RUN.split(), "--script", "s.py", "--script-args", name]
        process = subprocess.Popen(command, cwd=folder, stderr=subprocess.PIPE, text=True)
        wait_until(lambda: (folder / "results.csv").read_text("utf-8") == name)
        return process

    def finish(name, process):
        (folder / f"{name}.py").touch()
        return process.communicate()[1]

    first, second = start("first"), start("second")
    assert "comes back when that one ends" in finish("first", first)
    assert "results.csv; it is back as it was." in finish("second", second)
    assert split_contents(folder)[0] == EARLIER
    written = folder.glob("nsga-lab-kept/*/written/results.csv")
    assert {path.read_text("utf-8") for path in written} == {"first", "second"}


@pytest.mark.slow
def test_a_script_that_clears_all_folders_is_told_to_leave_out_the_copies(folder):
    clear = "for path in list(pathlib.Path().rglob('*.csv')): path.unlink()\n"
    script(folder, IMPORTS + 2 * clear)
    result = nsga_lab(RUN, "--script s.py", cwd=folder)
    assert (result.returncode, contents(folder)) == (2, EARLIER)
    assert "Let it leave out the folder nsga-lab-kept" in result.stderr


@pytest.mark.slow
def test_the_app_and_a_python_program_put_files_back_when_they_end(folder):
    script(folder, "open('results.csv', 'w')")
    with Terminal([*COMMAND, "--script", "s.py"], cwd=folder) as app:
        app.wait_for("playing")
        assert (folder / "results.csv").read_text("utf-8") == ""
        app.press("q")
        assert app.wait_for_exit() == 0
        assert "overwrote or removed results.csv" in app.text
    assert contents(folder) == EARLIER
    program = [sys.executable, "-c", "import sim; sim.Settings(problem='script:s.py')"]
    assert remarks_on_files(subprocess.run(program, cwd=folder, capture_output=True, text=True))
    assert contents(folder) == EARLIER


@pytest.mark.slow
def test_guests_get_the_files_as_they_were_at_the_start(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "names").mkdir()
    (tmp_path / "names/first.py").write_text("NAME = 'early'")
    script(tmp_path, "open('results.csv', 'w')", last="import sim\nfrom names.first import NAME")
    with (tmp_path / "s.py").open("a") as file:
        file.write("assert NAME == 'early'\nmain()")
    (tmp_path / "results.csv").write_text("kept")
    with serving(tmp_path, "--problem", "s.py", "-N", "6") as server:
        (tmp_path / "s.py").unlink()
        (tmp_path / "names/first.py").write_text("NAME = 'much later'")
        with join(server.port) as guest:
            guest.wait_for("playing")
    assert (tmp_path / "results.csv").read_text("utf-8") == "kept"


@pytest.mark.slow
@needs_unix
def test_a_file_that_a_program_wrote_first_is_not_said_to_be_back(folder):
    script(folder, IMPORTS + "os.system('echo 9 > results.csv'); os.remove('results.csv')")
    said = nsga_lab(RUN, "--script", next(folder.glob("*.py")).name, cwd=folder).stderr
    assert "wrote to results.csv before a copy was made" in said and "back as it was" not in said


@pytest.mark.slow
@needs_unix
@pytest.mark.parametrize("stand_in", ["os.symlink('other', 'old')", "open('old', 'w').close()"])
def test_what_takes_a_folders_place_makes_way_for_it(folder, stand_in):
    (folder / "other").mkdir()
    (folder / "other/a.txt").write_text("other")
    script(folder, f"{IMPORTS}shutil.rmtree('old'); {stand_in}")
    result = nsga_lab(RUN, "--script", next(folder.glob("*.py")).name, cwd=folder)
    assert result.returncode == 0, result.stderr
    assert split_contents(folder)[0] == EARLIER | {"other/a.txt": "other"}

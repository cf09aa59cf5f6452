import ast
import subprocess
import sys

import pytest

from tests.helpers.commands import assert_refused, nsga_lab, run_python
from tests.helpers.manual import ROOT
from tests.helpers.terminal import COMMAND
from tests.helpers.tiers import quick_first
from tests.helpers.user_files import problem_file, script

BUG = "lambda *_, **__: __import__('numpy').ones(2) + [1, 2, 3]"
# Compiled under the name of one of our files, since the user's own is blamed for what it raises.
IN_A_WORKER = (
    "import sim.plugins.cutting as c, {} as m; "
    f"m.{{}} = eval(compile({BUG!r}, c.__file__, 'eval'))"
)
SWEEP = "experiment sweep --runs 2 --windows 1-2 -N 6"


@quick_first(
    ("broken", "words"),
    [
        ("sim.engine.run as m; m.Run.advance", "run --generations 1"),
        ("sim.tables.table as m; m.is_total", "thin t.csv --keep 2"),
        (None, f"{SWEEP} --problem p.py"),
        (None, f"{SWEEP} --script s.py --variants current"),
    ],
    count=3,
)
def test_a_value_error_of_ours_ends_with_status_1_and_a_traceback_file(tmp_path, broken, words):
    (tmp_path / "t.csv").write_text("1,3\n2,2\n3,1")
    problem_file(tmp_path, IN_A_WORKER.format("sim.engine.run", "Run._start"))
    script(tmp_path, IN_A_WORKER.format("sim.engine.selectors.script", "cut"))
    breaking = f"import {broken} = {BUG}; " if broken else ""
    result = run_python(f"{breaking}import tui.cli; tui.cli.main()", *words.split(), cwd=tmp_path)
    assert result.returncode == 1 and "Traceback" not in result.stderr
    assert "That is our fault" in result.stderr.splitlines()[-2]
    report = tmp_path / result.stderr.split()[-1]
    assert "could not be broadcast" in report.read_text("utf-8")


@pytest.mark.parametrize("package", ["sim", "tui"])
def test_no_message_for_the_user_is_raised_as_a_plain_value_error(package):
    calls = [
        f"{path.name}, line {node.lineno}"
        for path in (ROOT / package).rglob("*.py")
        for node in ast.walk(ast.parse(path.read_bytes()))
        if isinstance(node, ast.Call) and getattr(node.func, "id", "") == "ValueError"
    ]
    assert calls == []


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ("run --generations 1 -n 1", "n (bits) must be"),
        ("run --generations 1 -n 100000 -N 100000", "at most 21,474"),
        ("run --generations -1", "--generations must be"),
        ("run --generations many", "'--generations'"),
        ("run", "--generations"),
        ("run --generations 1 --variants classic,nsga4", "'nsga4'"),
        ("run --generations 1 --format xml", "table, csv, json"),
        ("-n 50 run --generations 1", "after the command"),
        ("--scenario lopsided -n 100", "nearest to 100 is 99"),
        ("--at 5+26", "from 0 to 25"),
        ("--fps nan", "--fps"),
        ("--seed 1", "nsga-lab run"),
        ("--colour", "--colour"),
        ("--view scatter", "histogram, trail, front"),
        ("--lane nsga4", "variant must be one of"),
        ("--lane classic,n=52", "but not 'n=52'"),
        ("--lane classic,N=1", "N (population) must be"),
        ("--lane classic,N=4,N=5", "sets N twice"),
        ("--lane classic --variants current", "either --variants or --lane"),
        ("--lane classic " * 7, "from 1 to 6, not 7"),
        ("-n 100000 -N 20000 --preset all-five", "add up to at most 64,424"),
    ],
)
def test_bad_usage_is_one_line(arguments, cause):
    assert_refused(nsga_lab(arguments), cause)


@pytest.mark.parametrize("flag", ["--help", "--version"])
def test_help_and_version_load_nothing_heavy(flag):
    command = [sys.executable, "-X", "importtime", *COMMAND[1:], flag]
    result = subprocess.run(command, capture_output=True, text=True, check=True)
    loaded = {line.split("|")[-1].strip() for line in result.stderr.splitlines()}
    assert "typer" in loaded
    assert not loaded & {"numba", "numpy", "textual", "sim.kernel"}
    assert "nsga-lab" in result.stdout

"""A bug of ours is called a crash, wherever it strikes, and never the user's mistake."""

import ast

import pytest

from tests.commands import run_python
from tests.manual import ROOT
from tests.tiers import quick_first
from tests.user_files import problem_file, script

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

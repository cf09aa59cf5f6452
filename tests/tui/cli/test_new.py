import shlex

import pytest

from tests.helpers.commands import assert_refused, nsga_lab, run_python
from tests.helpers.manual import python_examples
from tests.helpers.tiers import needs_unix


@pytest.mark.parametrize(
    ("kind", "page"), [("rule", "guides/own-rule.md"), ("problem", "guides/own-problem.md")]
)
def test_new_writes_the_manuals_example_and_prints_a_command_that_runs_it(kind, page, tmp_path):
    written = nsga_lab("new", kind, "./-it's.py", cwd=tmp_path)
    assert (tmp_path / "-it's.py").read_text("utf-8") == python_examples(page)[0]
    command, *options = shlex.split(written.stdout)
    ran = nsga_lab("run --generations 2", *options, cwd=tmp_path)
    assert command == "nsga-lab" and ran.returncode == 0 and "-it's.py" in ran.stdout + ran.stderr


@pytest.mark.parametrize(
    ("name", "cause"),
    [
        ("old.py", "exists already"),
        ("notes.txt", "as in notes.py"),
        ("a,b.py", "without a comma"),
        ("sim.py", "another name"),
        ("nowhere/a.py", "no folder nowhere"),
    ],
)
def test_new_refuses_and_loses_nothing(name, cause, tmp_path):
    (tmp_path / "old.py").write_text("kept")
    assert_refused(nsga_lab("new rule", name, cwd=tmp_path), cause)
    assert [path.read_text("utf-8") for path in tmp_path.iterdir()] == ["kept"]


@pytest.mark.parametrize(
    ("option", "text", "advice"),
    [
        ("--lane", None, "`nsga-lab new rule f.py` writes a template"),
        ("--lane", "", "the lowest goes. For an example, run: nsga-lab new rule"),
        ("--lane", "rule = sim.Rule(len)", "Add `import sim` at the top"),
        ("--problem", "", "run: nsga-lab new problem"),
    ],
)
def test_errors_about_such_files_lead_on(option, text, advice, tmp_path):
    if text is not None:
        (tmp_path / "f.py").write_text(text)
    assert_refused(nsga_lab("run --generations 1", option, "f.py", cwd=tmp_path), advice)


@needs_unix
def test_new_leaves_no_part_of_a_file_when_the_disk_is_full(tmp_path):
    code = (
        "import resource; from tui.cli import main; "
        "resource.setrlimit(resource.RLIMIT_FSIZE, (10, 10)); main()"
    )
    assert_refused(run_python(code, "new", "rule", "first.py", cwd=tmp_path), "first.py: File too")
    assert list(tmp_path.iterdir()) == []

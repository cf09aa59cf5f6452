"""The recipes of docs/architecture.md, followed step by step."""

import subprocess
import sys
from dataclasses import replace

import pytest

from sim.engine.run import open_runs
from tests.lanes import lane_with
from tests.tiers import quick_first

SIXTH_VARIANT = """
import sys
from sim.variants import VARIANTS
VARIANTS["sixth"] = VARIANTS["steady"]._replace(name="sixth", title="Sixth")
from tui.cli import main
main()
"""


@quick_first(
    "command",
    [
        "run --generations 3 --variants classic,sixth --plot lanes.svg",
        "experiment scaling --bits 11,21 --runs 2 --variants classic,sixth --plot scaling.svg",
        "experiment sweep --bits 11 --runs 2 --variants classic,sixth --compare --plot sweep.svg",
    ],
)
def test_a_sixth_variant_needs_only_its_row(command, tmp_path):
    arguments = [sys.executable, "-c", SIXTH_VARIANT, *command.split()]
    done = subprocess.run(arguments, capture_output=True, text=True, cwd=tmp_path, check=False)
    assert done.returncode == 0, done.stderr
    assert "sixth" in done.stdout and "ixth" in next(tmp_path.glob("*.svg")).read_text("utf-8")


def test_a_compiled_problem_without_its_branch_is_refused():
    spec = lane_with(problem="zdt1")
    unknown = replace(spec.problem, kernel_code=99)
    with pytest.raises(NotImplementedError, match=r"scoring\.py lacks ZDT1"):
        open_runs([replace(spec, problem=unknown)])

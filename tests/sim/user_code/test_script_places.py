"""Scripts as people keep them: in packages, with callbacks, data and checkpoints."""

import re
import subprocess
import sys
from pathlib import Path

import pandas as pd
import pytest

from sim.user_code import environments
from sim.user_code.errors import blame
from tests.helpers.commands import assert_refused, nsga_lab, strict_json
from tests.helpers.driving import lanes_from
from tests.helpers.lanes import command_line
from tests.helpers.tiers import quick_first
from tests.helpers.user_files import problem_file

IMPORTS = """\
import os, pickle, random
import numpy as np
from pymoo.algorithms.moo.nsga2 import NSGA2
from pymoo.core.problem import Problem
from pymoo.operators.mutation.pm import PM
from pymoo.optimize import minimize
from pymoo.problems import get_problem
"""
OPTIMISING = """\
result = minimize(get_problem("zdt1", n_var=3), NSGA2(12), ("n_gen", 9), seed=1, {options})
print(result.pop.get("F").sum())
"""
PLAIN = IMPORTS + OPTIMISING.format(options="")


def sum_under_python(folder, text):
    command = [sys.executable, "-c", text]
    return float(subprocess.run(command, cwd=folder, capture_output=True, check=True).stdout)


def sum_of_lane(folder, words):
    result = nsga_lab("run --variants script --solutions s.csv --script", words, cwd=folder)
    assert result.returncode == 0, result.stderr
    return pd.read_csv(folder / "s.csv")[["f1", "f2"]].to_numpy().sum()


@pytest.mark.slow
def test_a_callback_is_off_with_a_warning_unless_it_is_asked_for(tmp_path):
    steering = "def narrow(a): a.mating.mutation = PM(eta=2 * a.n_gen)\n"
    text = IMPORTS + steering + OPTIMISING.format(options="callback=narrow")
    (tmp_path / "s.py").write_text(text)
    own = sum_under_python(tmp_path, text)
    assert sum_of_lane(tmp_path, "s.py --callback") == pytest.approx(own)
    assert sum_of_lane(tmp_path, "s.py") != pytest.approx(own)

    sweep = "experiment sweep --script s.py --runs 2 --compare --format json"
    for flag, is_warned in (("", True), ("--callback", False)):
        result = nsga_lab(sweep, flag, cwd=tmp_path)
        assert ("--callback runs it" in str(strict_json(result.stdout)["notes"])) == is_warned
        assert result.stderr.count("--callback runs it") == (2 if is_warned else 0)
    lanes = lanes_from(script=str(tmp_path / "s.py"), callback=True)
    assert " --callback " in command_line(lanes, 0, None)
    assert_refused(nsga_lab("run --generations 1 --callback"), "--callback needs --script")


@quick_first("option", ["--script", "--problem"])
def test_data_that_is_drawn_without_a_seed_is_the_same_in_every_worker(tmp_path, option):
    # One string, since the parts of several workers' prints may be mixed.
    drawing = "import random; print(f'drew {random.random()} {np.random.rand()};')\n"
    problem_file(tmp_path, drawing, name="s.py")
    if option == "--script":
        (tmp_path / "s.py").write_text(IMPORTS + drawing + OPTIMISING.format(options=""))
    sweep = "experiment sweep -N 6 --windows 1-2 --runs 4 --jobs 2"
    draws = re.findall("drew (.*?);", nsga_lab(sweep, option, "s.py", cwd=tmp_path).stderr)
    assert len(draws) > 1 and len(set(draws)) == 1


@quick_first("importing", ["from study.sizes import N", "from .sizes import N"])
def test_a_script_within_a_package_finds_that_package(tmp_path, importing):
    (tmp_path / "study").mkdir()
    (tmp_path / "study/__init__.py").touch()
    (tmp_path / "study/sizes.py").write_text("N = 14")
    (tmp_path / "study/main.py").write_text(f"{importing}\n{PLAIN.replace('(12)', '(N)')}")
    assert "N=14" in nsga_lab("run --script study/main.py", cwd=tmp_path).stderr


@quick_first(
    ("text", "cause"),
    [
        ("import pymoo.factory", "for an older or newer pymoo than 0."),
        ("size = input('Size? ')", "asks for input, but has no keyboard"),
        (f"{IMPORTS}NSGA2(9).setup(Problem(n_var=2, n_obj=2, xl=0, xu=1))", "evaluates for itself"),
    ],
)
def test_what_cannot_run_is_refused_with_its_cause(tmp_path, text, cause):
    (tmp_path / "s.py").write_text(text)
    assert_refused(nsga_lab("run --script s.py", cwd=tmp_path), cause)


@pytest.mark.slow
def test_a_script_that_resumes_is_stopped_at_its_first_step(tmp_path):
    saving = "pickle.dump(result.algorithm, open('state.pkl', 'wb'))"
    sum_under_python(tmp_path, f"{PLAIN}{saving}")
    resuming = "minimize(None, pickle.load(open('state.pkl', 'rb'))); open('went on', 'w')"
    (tmp_path / "s.py").write_text(IMPORTS + resuming)
    assert_refused(nsga_lab("run --script s.py", cwd=tmp_path), "from a checkpoint")
    assert not (tmp_path / "went on").exists()


@pytest.fixture
def project(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for name in ("VIRTUAL_ENV", "CONDA_PREFIX"):
        monkeypatch.delenv(name, raising=False)
    return tmp_path


def add_environment(folder, pymoo):
    (folder / ".venv/bin").mkdir(parents=True)
    (folder / ".venv/bin/python").touch()
    package = folder / f".venv/lib/python3.12/site-packages/pymoo-{pymoo}.dist-info"
    package.mkdir(parents=True)
    (package / "METADATA").write_text(f"Name: pymoo\nVersion: {pymoo}\n")


def test_a_name_from_an_import_is_never_advised_and_the_projects_environment_is(project):
    def advice(name):
        return str(blame(ModuleNotFoundError(f"No module named {name!r}", name=name), "s.py"))

    assert "install study" not in advice("study") and "if the module is your own" in advice("study")
    assert advice("pymoo").endswith("pymoo")
    add_environment(project, "0.6.0")
    python, *words, source = advice("study").rpartition(": ")[2].split()
    assert (python, words) == (str(project / ".venv/bin/python"), ["-m", "pip", "install"])
    assert Path(source, "pyproject.toml").exists()
    assert environments.pymoo_version_in(project / ".venv") == "0.6.0"


@pytest.mark.slow
def test_another_pymoo_in_the_project_is_named(tmp_path, monkeypatch):
    add_environment(tmp_path, "0.6.0")
    monkeypatch.delenv("VIRTUAL_ENV", raising=False)
    (tmp_path / "s.py").write_text(PLAIN)
    command = [sys.executable, "-m", "tui.cli", "run", "--script", "s.py"]
    done = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, check=True)
    assert "Your project has pymoo 0.6.0" in done.stderr

import csv
import io
import json
import re

import pytest

from tests.helpers.commands import nsga_lab, strict_json
from tests.helpers.user_files import (
    RARELY,
    SWEEP_OF_WRITER,
    WRITING_PROBLEM,
    failing_seeds,
    problem_file,
    run_writer,
    script,
)

FAILING_SWEEP = "experiment sweep -N 6 --variants classic,current --windows 3-5 --seed 1 --compare"


@pytest.mark.slow
def test_a_sweep_goes_on_past_failing_runs_and_names_their_seed_and_input(tmp_path):
    path = str(problem_file(tmp_path, line=RARELY))
    failed = {
        title: failing_seeds({"problem": path, "population": 6, "variant": variant}, 5)
        for title, variant in (("Classic", "classic"), ("Current-CD", "current"))
    }
    lost_seeds = len(set().union(*failed.values()))
    assert 0 < lost_seeds < 12
    command = FAILING_SWEEP, "--format json --out out --plot f.svg --problem", path
    for result in (nsga_lab(*command, cwd=tmp_path) for _ in range(2)):
        assert result.returncode == 2
        document = strict_json(result.stdout)
        assert [row["runs"] for row in document["rows"]] == [20 - len(s) for s in failed.values()]
        assert f"The other {20 - lost_seeds} count" in " ".join(document["notes"][0])
        named = re.findall(r"(\S+), seed (\d+): .*mesh failed; .* at x = \[(.*),", result.stderr)
        assert sorted((title, int(seed)) for title, seed, _ in named) == sorted(
            (title, seed) for title, seeds in failed.items() for seed in seeds
        )
        assert all(float(x) >= 1.97 for *_, x in named)
    assert len(list((tmp_path / "out/runs").iterdir())) == 40 - sum(map(len, failed.values()))
    assert f"{20 - lost_seeds} runs each" in (tmp_path / "f.svg").read_text("utf-8")


@pytest.mark.slow
def test_a_scripts_failing_input_is_named_too(tmp_path):
    script(tmp_path, line=RARELY)
    result = nsga_lab("experiment sweep -N 6 --windows 3-5 --seed 1 --script s.py", cwd=tmp_path)
    inputs = re.findall(r"s.py, line 9: .*mesh failed; .* at x = \[(.*),", result.stderr)
    assert result.returncode == 2 and inputs and all(float(x) >= 1.97 for x in inputs)
    assert "runs" in result.stdout.splitlines()[0]


@pytest.mark.slow
def test_a_sweep_stops_early_if_every_run_fails_but_not_if_one_rule_always_does(tmp_path):
    (tmp_path / "r.py").write_text("import sim\nrule = sim.Rule(score=lambda points: 1 / 0)")
    command = "experiment sweep -n 9 -N 4 --compare --format csv --variants"
    result = nsga_lab(command, "r.py --runs 100000", cwd=tmp_path)
    assert (result.returncode, result.stdout) == (2, "")
    assert "all of the first 5 runs failed" in result.stderr
    result = nsga_lab(command, "classic,current,r.py", cwd=tmp_path)
    rows = csv.DictReader(io.StringIO(result.stdout))
    assert (result.returncode, [row["runs"] for row in rows]) == (2, ["20", "20", "0"])
    assert "Left out, because no run finished: r.py." in result.stderr


@pytest.mark.slow
def test_new_workers_run_the_file_as_it_was_first_read(tmp_path):
    edit = "open('p.py', 'w').write('edited'); open('w.py', 'w').write('edited')"
    problem_file(tmp_path, "from w import W", edit)
    (tmp_path / "w.py").write_text("W = 1")
    assert nsga_lab(FAILING_SWEEP, "--runs 2 --problem p.py", cwd=tmp_path).returncode == 0


@pytest.mark.slow
def test_a_script_that_fails_only_when_it_is_loaded_again_is_told_so(tmp_path):
    (tmp_path / "checkpoint").write_text("earlier")
    script(tmp_path, "import os; os.remove('checkpoint')")
    result = nsga_lab("experiment sweep --script s.py --runs 2 --windows 1-1", cwd=tmp_path)
    assert result.returncode == 2 and "It went well the first time" in result.stderr
    assert (tmp_path / "checkpoint").read_text("utf-8") == "earlier"


@pytest.mark.slow
def test_the_command_that_is_printed_repeats_the_first_failure(tmp_path):
    fails = "assert (x[:, 1] > 0.02).all(), 'mesh failed'"
    words = f"{SWEEP_OF_WRITER} --problem f.py --offspring 2 --crossover-eta 5 --format json"
    sweep = run_writer(tmp_path, words, WRITING_PROBLEM, fails)
    first = json.loads(sweep.stdout)["failures"][0]
    assert first in sweep.stderr
    generation = first.partition("in generation ")[2].partition(",")[0]
    repeat = sweep.stderr.partition("This repeats the first of them: nsga-lab ")[2].strip()
    assert repeat.endswith(f"--generations {generation}") and int(generation) > 0
    assert "mesh failed" in run_writer(tmp_path, repeat, WRITING_PROBLEM, fails).stderr
    sooner = f"{repeat} --generations {int(generation) - 1}"
    assert run_writer(tmp_path, sooner, WRITING_PROBLEM, fails).returncode == 0

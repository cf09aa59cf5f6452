import csv
import io
import json
import math
import subprocess
import sys

import pytest

import sim
from tests import reference
from tests.terminal import COMMAND


def nsga_lab(*arguments, **options):
    words = [
        word for part in arguments for word in (part.split() if isinstance(part, str) else [part])
    ]
    options = {"text": True, "timeout": 200, **options}
    return subprocess.run([*COMMAND, *words], capture_output=True, check=False, **options)


def strict_json(text):
    return json.loads(text, parse_constant=lambda name: pytest.fail(f"{name} in JSON"))


def assert_refused(result, cause):
    assert (result.returncode, result.stdout) == (2, "")
    assert cause in result.stderr
    assert len(result.stderr.splitlines()) == 1


def test_run_gives_the_engines_numbers_in_every_format():
    command = "run --preset lotz -N 9 --seed 4 --generations 250 --every 100 --format"
    document = strict_json(nsga_lab(command, "JSON").stdout)
    rows = document["rows"]
    assert [row["generation"] for row in rows[::3]] == [0, 100, 200, 250]
    for row in rows:
        run = sim.Run(sim.Settings(**document["settings"], variant=row["variant"]))
        run.advance(row["generation"])
        assert (row["mei"], row["evaluations"]) == (run.mei, run.evaluations)
        points = run.objectives.tolist()
        assert row["hypervolume"] == reference.hypervolume(points) > 0
        epsilon = float(reference.epsilon(points, 33))
        assert row["epsilon"] == (None if epsilon == math.inf else epsilon)
        assert row["mating"] == ("random" if row["variant"] == "steady" else "fair")
    meis = [str(row["mei"]) for row in rows]
    assert [r["mei"] for r in csv.DictReader(io.StringIO(nsga_lab(command, "csv").stdout))] == meis
    table = nsga_lab(command, "table")
    assert [line.split()[3] for line in table.stdout.splitlines()[1:]] == meis
    assert "no fair mating" in table.stderr


def test_run_streams_and_ends_quietly_on_a_closed_pipe():
    command = [*COMMAND, "run", "--generations", "1000000000", "--variants", "classic"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.PIPE) as process:
        assert b"generation" in process.stdout.readline()
        process.stdout.close()
        assert b"Error" not in process.stderr.read()
        assert process.wait() == 0


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ("run --generations 1 -n 1", "n (bits) must be"),
        ("run --generations 1 -n 100000 -N 100000", "at most 21,474"),
        ("run --generations -1", "--generations must be"),
        ("run --generations many", "'--generations'"),
        ("run", "--generations"),
        ("run --generations 1 --variants classic,spea2", "'spea2'"),
        ("run --generations 1 --format xml", "table, csv, json"),
        ("-n 50 run --generations 1", "after the command"),
        ("--scenario lopsided -n 100", "nearest to 100 is 99"),
        ("--at 5+26", "from 0 to 25"),
        ("--fps nan", "--fps"),
        ("--seed 1", "nsga-lab run"),
        ("--colour", "--colour"),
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

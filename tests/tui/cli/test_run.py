import csv
import io
import math
import subprocess

import sim
from tests import reference
from tests.helpers.commands import nsga_lab, strict_json
from tests.helpers.terminal import COMMAND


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


def test_each_lane_of_run_is_the_run_that_it_would_be_alone():
    lanes = "--lane classic --lane Classic,N=52,seed=2 --lane spea2,N=7,mating=tournament"
    command = f"run --seed 1 {lanes} --generations 101 --every 50 --format json"
    document = strict_json(nsga_lab(command).stdout)
    assert [lane["best_mei"] for lane in document["lanes"]] == [5, 2, 17]
    last = document["rows"][-3:]
    assert [(r["lane"], r["generation"], r["evaluations"]) for r in last] == [
        (1, 101, 2652),
        (2, 50, 2652),
        (3, 377, 2646),
    ]
    for row in document["rows"]:
        names = ("variant", "population", "mating", "mutation", "seed")
        run = sim.Run(sim.Settings(**{name: row[name] for name in names}))
        run.advance(row["generation"])
        assert (row["mei"], row["hypervolume"]) == (run.mei, run.measures().hypervolume)

import csv
import io
import subprocess
import sys
from dataclasses import fields

import pytest

import sim
from sim.comparison.lineup import lane_text, parse_lane
from sim.experiments.plans import Job, cell_fields
from sim.reports.names import lane_titles
from sim.resolving import changed, resolve
from sim.setting_table import SETTINGS, Choice, Setting, lane_settings
from tests.helpers.lanes import lane_with

NEW_ROW = """
Setting(
    name="crossover_share",
    title="crossover share",
    help="A setting that the kernel does not read.",
    kind=float,
    default=lambda case: 0.5,
    applies=lambda case: case.values.get("mutation") == "bit-wise",
)
"""


@pytest.fixture
def new_row(monkeypatch):
    setting = eval(NEW_ROW, {"Setting": Setting})
    monkeypatch.setitem(SETTINGS, setting.name, setting)


def command_with_new_row(words):
    """The flags are made when the commands are imported, so this takes a new process."""
    program = (
        "from sim.setting_table import SETTINGS, Setting\n"
        f"SETTINGS['crossover_share'] = {NEW_ROW.strip()}\n"
        "from tui.cli import main\nmain()"
    )
    done = subprocess.run(
        [sys.executable, "-c", program, *words.split()], capture_output=True, text=True, check=True
    )
    return list(csv.DictReader(io.StringIO(done.stdout)))


def test_the_public_settings_have_a_field_for_each_row():
    assert {field.name for field in fields(sim.Settings)} == {"problem", "variant", *SETTINGS}


@pytest.mark.parametrize("problem", ["oneminmax", "zdt1"])
def test_a_lane_can_differ_in_each_setting_that_applies(problem):
    shared = lane_with(problem=problem, seed=1)
    for setting in lane_settings():
        if not setting.applies(shared.case):
            continue
        low, _ = setting.limits(shared.case)
        for value in setting.choices_in(shared.case) or [low]:
            lane = parse_lane(f"current,{setting.name}={value}", shared)
            assert lane.values_in_use()[setting.name] == value
            assert parse_lane(lane_text(lane, shared), shared) == lane
            assert ("(2)" in lane_titles([shared, lane])[1]) == (lane == shared)


def test_a_new_row_names_a_stored_file_only_when_it_is_not_the_default(monkeypatch, request):
    def file_of(**settings):
        spec = resolve({"mutation": "bit-wise", "seed": 1, **settings})
        return Job(spec, 0, None).name, cell_fields(spec)

    released = file_of()
    request.getfixturevalue("new_row")
    assert file_of() == file_of(crossover_share=0.5) == released
    names = {file_of(crossover_share=share)[0] for share in (0.1, 0.2, 0.5)}
    assert len(names) == 3


def test_a_setting_is_dropped_once_it_stops_applying_and_refused_if_it_is_asked_for(new_row):
    spec = resolve({"mutation": "bit-wise", "crossover_share": 0.1})
    assert "crossover_share" not in changed(spec, mutation="one-bit").request()
    with pytest.raises(ValueError, match="crossover_share does not apply"):
        changed(spec, mutation="one-bit", crossover_share=0.1)


@pytest.mark.slow
def test_a_new_row_is_a_flag_a_part_of_a_lane_and_an_axis_of_a_sweep():
    shared = "-n 8 -N 36 --mutation bit-wise --format csv"
    lanes = "--crossover-share 0.1 --lane classic --lane classic,crossover_share=0.2"
    rows = command_with_new_row(f"run {shared} {lanes} --generations 0")
    assert [list(row.items())[-1] for row in rows] == [
        ("crossover_share", "0.1"),
        ("crossover_share", "0.2"),
    ]
    for experiment in ("sweep", "runtime"):
        axis = "--variants classic --runs 1 --crossover-share 0.1,0.5"
        rows = command_with_new_row(f"experiment {experiment} {shared} {axis}")
        assert [row["crossover_share"] for row in rows] == ["0.1", "0.5"]


def test_a_mutation_that_the_kernel_lacks_does_not_run_as_another(monkeypatch):
    monkeypatch.setitem(SETTINGS["mutation"].choices, "two-bit", Choice("flips two bits"))
    with pytest.raises(KeyError, match="two-bit"):
        sim.Run(sim.Settings(mutation="two-bit"))

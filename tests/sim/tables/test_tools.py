import json

import numpy as np
import optuna
import pytest

from tests.helpers.exports import MOEA
from tests.helpers.tables import FRONT, lines, read, thinned


@pytest.mark.parametrize(
    "content",
    [
        lines(
            "number,values_0,values_1,system_attrs_constraints\n",
            '{n},{},{},"(-1.5, {})"\n',
            '4,0,0,"(-3, 0.1)"\n',
        ),
        lines("values_a,values_b,system_attrs_constraints:x\n", "{},{},{}\n", "0,0,2\n"),
        lines(
            ",number,values,values,system_attrs,state\n,,0,1,constraints,\n",
            "{n},{n},{},{},[{}],OK\n",
            "4,4,0,0,[np.float64(1.0)],OK\n",
        ),
        lines("cost;time;Constraint Violation\n", "{};{};{}\n", "0;0;0,5\n"),
        lines("X1,X2,F1,F2,G1,H1\n", "0.{n},9,{},{},-3,{}\n", "0,0,0,0,1,0\n", "0,0,0,0,0,-1\n"),
        lines("x1,x2,cost,time,feasible\n", "0.{n},9,{},{},True\n", "0,0,0,0,False\n"),
        lines("Generation,rank,cost,time\n", "{n},1,{},{}\n", "0,0,30,30\n"),
        lines("# x0 f1 f2 cv\n", "0.{n} {} {} {}\n", "0 0 0 1\n"),
        lines(
            "# best\n# of objectives = 2, # of constraints = 1, "
            "# of real_var = 1, constr_violation, rank, crowding_distance\n",
            "{}\t{}\t3\t0.{n}\t{}\t1\t1e14\n",
            "0\t0\t-2\t0\t-2\t2\t0\n",
        ),
        lines(
            "%eval_id interface width obj_fn_1 obj_fn_2 nln_ineq_con_1\n",
            "{n} NO_ID 0.5 {} {} {}\n",
            "4 NO_ID 0 0 0 2\n",
        ),
        lines('"cost" "time"\n', '"{n}" {} {}\n', '"0" 30 30\n'),
        lines('"cost","time"\n', '"run {n}",{},{}\n', '"z",30,30\n'),
        lines("   cost  time\n", "{n}  {}  {}\n", "0  30  30\n"),
        lines(MOEA.format(1), "{} {} {}\n", "0 0 -1\n", "#\n"),
        lines(
            MOEA.format(1) + "# Constraint.1.Definition=LessThanOrEqual(10.0)\n",
            "0.{n} {} {} 10\n",
            "0 0 0 11\n",
            "#\n",
        ),
        lines(
            MOEA.format(0)
            + "# Objective.1.Definition=Maximize\n# Objective.2.Definition=Maximize\n",
            "0.{n} {} {}\n",
            "0 1 1\n#\n",
        ),
        lines("gain (maximise),yield [Maximize]\n", "{},{}\n", "1,1\n"),
        lines("gain,yield\nmax,max\n", "{},{}\n", "1,1\n"),
        lines("mass,cost\nkg,-\n", "{},{}\n", "30,30\n"),
        lines("Final front\n\nmass cost\n[kg] EUR\n", "{} {}\n", "30 30\n"),
        lines(
            "mass,cost\n",
            "{},{}\n",
            *(f"{word},0\n" for word in ("N/A", "none", "NULL", "<NA>", "-")),
        ),
        lines("", "[{}, {}]\n", "[30, 30]\n"),
        lines("", "(np.float64({}), np.float64({}))\n", "(30, 30)"),
        lines("", "Solution[0.{n},1|{},{}|{}]\n", "Solution[0,0|0,0|0.4]\n"),
        lines(
            "",
            '{{"name": "a{n}", "f1": {}, "f2": {}, "cv": {}}}\n',
            '{"f1": 0, "f2": 0, "cv": 1}\n',
        ),
        json.dumps({"F": [*FRONT, [0, 0]], "X": [[1, 2]] * 4, "CV": [[0]] * 3 + [[1]]}),
        json.dumps(
            {
                "problem": {"directions": ["MAXIMIZE"] * 2, "constraints": [">=1"]},
                "result": [
                    {"variables": [0], "objectives": point, "constraints": [c]}
                    for point, c in [*zip(FRONT, (1, 2, 3), strict=True), ([1, 1], 1), ([9, 9], 0)]
                ],
            }
        ),
    ],
)
def test_a_tools_export_gives_the_right_rows(content):
    assert thinned(content)[0] == FRONT


def test_the_output_keeps_what_its_tool_needs():
    for content in (
        lines(MOEA.format(0), "0.{n} {} {}\n", "#\n"),
        lines("mass,cost\nkg,EUR\n", "{},{}\n"),
    ):
        assert thinned(content)[1] == content
    document = [{"f1": a, "f2": b, "note": "é"} for a, b in [*FRONT, (9, 9)]]
    assert json.loads(thinned(json.dumps(document, indent=2))[1]) == document[:3]


def with_dates_as_numbers(frame):
    dates = frame.select_dtypes(["datetime", "timedelta"])
    return frame.astype(dict.fromkeys(dates, "int64"))


STUDY_WRITERS = {
    "csv": lambda frame: frame.to_csv(),
    "multi": lambda frame: frame.to_csv(),
    "json": lambda frame: with_dates_as_numbers(frame).to_json(),
    "lines": lambda frame: with_dates_as_numbers(frame).to_json(orient="records", lines=True),
    "iso": lambda frame: frame.to_json(date_format="iso"),
}


# Optuna 4 has no other way to state a constraint, and its users' studies must still be read.
@pytest.mark.filterwarnings("ignore:`constraints_func` has been deprecated")
@pytest.mark.filterwarnings("ignore:.*set_metric_names is experimental")
@pytest.mark.parametrize("form", STUDY_WRITERS)
def test_a_real_optuna_study(form):
    def objective(trial):
        x = trial.suggest_float("x", 0, 1)
        trial.set_user_attr("low", 0.5 - x)
        return (np.nan if trial.number == 0 else x), x

    sampler = optuna.samplers.NSGAIISampler(
        seed=1, constraints_func=lambda t: [t.user_attrs["low"]]
    )
    study = optuna.create_study(directions=["maximize", "minimize"], sampler=sampler)
    study.set_metric_names(["accuracy", "latency"])
    study.optimize(objective, 30)
    frame = study.trials_dataframe(multi_index=form == "multi")
    points, _ = thinned(STUDY_WRITERS[form](frame), 30, maximise=["Accuracy"])
    assert np.allclose(points, [trial.values for trial in study.best_trials])


def test_names_without_values_and_a_wish_that_overrules_the_file():
    content = lines("number,values_gain,values_yield\n", "{n},{},{}\n", "4,1,1\n")
    assert thinned(content, maximise=["gain", "YIELD"])[0] == FRONT
    negated = lines(MOEA.format(0) + "# Objective.1.Definition=Maximize\n", "0 {} {}\n")
    with pytest.raises(ValueError, match="negated already, say --maximise none"):
        thinned(negated)
    assert thinned(negated, maximise=["none"])[0] == FRONT


@pytest.mark.parametrize(("column", "feasible"), [(":floor", [0, 2]), ("", [0])])
def test_a_trial_without_a_named_constraint_is_feasible(column, feasible):
    head = f"number,values_0,values_1,system_attrs_constraints{column},state\n"
    table = read(f"{head}0,1,3,-1,COMPLETE\n1,2,2,1,COMPLETE\n2,3,1,,COMPLETE\n")
    assert (table.violations == 0).nonzero()[0].tolist() == feasible

"""Files as optimisers, libraries and spreadsheets write them."""

import io
import json
import pickle
import random
import zipfile

import numpy as np
import openpyxl
import optuna
import pandas
import pytest
import xlwt
from hypothesis import given, settings
from hypothesis import strategies as st

from sim.tables import binary
from sim.tables.roles import Request
from sim.tables.source import read_source
from sim.tables.table import read_table
from tests.sim.tables import FRONT, lines, read, thinned

MOEA = "# Version=5\n# NumberOfVariables=1\n# NumberOfObjectives=2\n# NumberOfConstraints={}\n"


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


def saved(write):
    write(file := io.BytesIO())
    return file.getvalue()


def as_xls(frame):
    book = xlwt.Workbook()
    sheet = book.add_sheet("front")
    for y, row in enumerate([list(frame.columns), *frame.to_numpy().tolist()]):
        for x, value in enumerate(row):
            sheet.write(y + 1, x + 1, value)
    return saved(book.save)


TEXT_FORMS = [
    lambda frame: frame.to_csv(),
    lambda frame: frame.to_csv(sep=";", decimal=",", index=False),
    lambda frame: frame.to_csv(sep=" ", index_label=False, quoting=2),
    lambda frame: frame.to_string(),
    lambda frame: frame.to_json(orient="records", lines=True),
    *(
        lambda frame, o=o: frame.to_json(orient=o)
        for o in ("records", "columns", "index", "split", "values")
    ),
    lambda frame: json.dumps(frame.to_dict("list"), indent=2),
    lambda frame: json.dumps(frame.to_numpy().tolist(), indent=2),
    lambda frame: str(frame.to_numpy()),
    lambda frame: repr(frame.to_numpy()),
    lambda frame: str(list(map(tuple, frame.to_numpy()))),
    lambda frame: str(list(frame.to_numpy())),
    lambda frame: saved(lambda file: np.save(file, np.asfortranarray(frame.to_numpy(">f4")))),
    lambda frame: saved(lambda file: np.save(file, frame.to_records(index=False))),
]
BOOK_FORMS = [
    lambda frame: saved(lambda file: frame.to_excel(file, engine="openpyxl", startrow=2)),
    lambda frame: saved(lambda file: frame.to_excel(file, engine="odf", index=False)),
    as_xls,
]
quarters = st.integers(-4000, 4000).map(lambda n: n / 4)
frames = st.integers(2, 4).flatmap(
    lambda width: st.lists(
        st.lists(quarters, min_size=width, max_size=width), min_size=2, max_size=9
    ).map(lambda rows: pandas.DataFrame(rows, columns=["mass", "cost", "time", "risk"][:width]))
)


@settings(max_examples=400)
@given(frames, st.sampled_from(TEXT_FORMS))
@pytest.mark.slow
def test_a_table_in_any_form_reads_back(frame, form):
    assert read(form(frame)).points.tolist() == frame.to_numpy().tolist()
    assert len(thinned(form(frame), 2)[0]) == 2


@settings(max_examples=9)
@given(frames, st.sampled_from(BOOK_FORMS))
def test_a_workbook_reads_back(frame, form):
    table = read(form(frame))
    assert (table.names, table.points.tolist()) == (list(frame.columns), frame.to_numpy().tolist())


@pytest.mark.parametrize("form", range(len(TEXT_FORMS + BOOK_FORMS)))
def test_damaged_bytes_give_a_result_or_a_clear_error(form):
    whole = (TEXT_FORMS + BOOK_FORMS)[form](pandas.DataFrame(FRONT, columns=["mass", "cost"]))
    chance = random.Random(form)
    for _ in range(150 if form < len(TEXT_FORMS) else 12):
        data = bytearray(whole if isinstance(whole, bytes) else whole.encode())
        for _ in range(chance.randint(1, 4)):
            start = chance.randrange(len(data) + 1)
            piece = chance.choice(
                [b"", chance.randbytes(3), bytes(chance.choices(b'[]{}(),:"\n 0-e#', k=2))]
            )
            data[start : start + chance.choice([0, 1, 3, 3, 999])] = piece
        try:
            table = read(bytes(data))
        except ValueError as error:
            assert str(error).startswith("front")
        else:
            assert np.isfinite(table.points).all()
            assert "".join(table.text_of(np.arange(1)))


def test_a_workbooks_text_stays_text_and_its_sheet_is_asked_for():
    book = openpyxl.Workbook()
    book.active.append(["Read me"])
    for title in ("First", "Second"):
        sheet = book.create_sheet(title)
        for row in (["note", "f1", "f2"], ["=1+1", -1.5, 2], ["# 3", 2.0, "-1"]):
            sheet.append(row)
        sheet["A2"].data_type = "s"
    data = saved(book.save)
    with pytest.raises(ValueError, match=r"--sheet. The sheets are: Sheet, First, Second"):
        read(data)
    table = read_table(read_source(io.BytesIO(data), "front", sheet="second"), Request())
    assert "".join(table.text_of(np.arange(2))) == 'note,f1,f2\n\'=1+1,-1.5,2\n"# 3",2,-1\n'


def test_workbooks_past_the_limits_are_refused(monkeypatch):
    book = openpyxl.Workbook()
    book.active["A1"] = book.active["XFD1048576"] = 1
    with pytest.raises(ValueError, match="too large"):
        read(saved(book.save))
    monkeypatch.setattr(binary, "MAX_BYTES", 1000)
    with pytest.raises(ValueError, match="unpacked"):
        read(saved(book.save))


def zipped(file):
    with zipfile.ZipFile(file, "w") as archive:
        archive.writestr("front.csv", "1,2\n")


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (b"PAR1\0\0", "Parquet file; convert it with pandas"),
        (b"MATLAB 5.0 MAT-file\0", "writematrix"),
        (pickle.dumps(FRONT), "a pickle"),
        (saved(lambda file: np.save(file, np.array([{}, {}]))), "Python objects"),
        (saved(lambda file: np.save(file, np.zeros(3))), r"shape \(3,\)"),
        (saved(lambda file: np.savez(file, F=FRONT)), "numpy.save"),
        (saved(zipped), "unpack it"),
        (str(np.zeros((2000, 2))), "left rows or columns out"),
        ("[1, 2] and [3, 4]", "other text"),
        ('[{"f1": 1, "f2": }]', "not valid JSON"),
        ('{"a":' * 5000, "nested too deeply"),
        ("a,b,c,d,e,g\n1,2,3,4,5,6\n", "nothing tells the 6 columns"),
        ("f1,f2,thickness\n1,2,3\n", "thickness is doubtful"),
        ("mean,sd,CV\n10,2,0.2\n", "CV is never 0"),
        ("Final front\n3 1 9\n7 2 8\n", "--header or --no-header"),
        (MOEA.format(0) + "1 2 3 4 5\n", "counts do not fit"),
        ('[{"variables": [0], "objectives": [1, 2], "constraints": [-1]}]', "--constraints none"),
    ],
    ids=range(17),
)
def test_what_cannot_be_read_or_is_in_doubt_is_named(content, cause):
    with pytest.raises(ValueError, match=cause):
        read(content)


@pytest.mark.parametrize(
    ("names", "encoding"),
    [
        *((("масса", "стоимость"), encoding) for encoding in ("cp1251", "koi8_r", "cp866")),
        (("Вес", "Цена"), "cp1251"),
        (("МАССА", "СТОИМОСТЬ"), "cp1251"),
        *((("質量", "コスト"), encoding) for encoding in ("cp932", "euc_jp")),
        (("設計重量", "費用"), "cp932"),
        (("质量", "成本"), "gbk"),
        (("時間", "成本"), "big5"),
        (("무게", "비용"), "euc_kr"),
        (("Größe in m²", "coût € à 20 °C"), "cp1252"),
    ],
)
def test_legacy_encodings_are_recognised(names, encoding):
    data = lines(";".join(names) + "\r\n", "{};{}\r\n").encode(encoding)
    table = read(data)
    assert table.names == list(names)
    assert table.source.text.encode(table.source.encoding) == data


def test_an_encoding_can_be_given_and_a_guess_is_marked():
    data = "βάρος,κόστος\n1,2\n".encode("cp1253")
    assert not read(data).source.is_encoding_sure
    assert read_source(io.BytesIO(data), "front", "cp1253").text.startswith("βάρος")
    for encoding, cause in (("utf-8", "is not in utf-8"), ("zlib", "no text encoding")):
        with pytest.raises(ValueError, match=cause):
            read_source(io.BytesIO(data), "front", encoding)

from dataclasses import replace

import pytest
from markdown_it import MarkdownIt

from sim.selection.trace import Names
from tests.helpers.commands import assert_refused, nsga_lab, strict_json
from tests.helpers.selections import DESIGNS, pool_of, showing
from tui.text.selection import answer_sheet

DESIGNS_FILE = "design,cost,time\n" + "".join(
    f"{name},{cost},{time}\n" for name, (cost, time) in zip("ABCDEFGH", DESIGNS, strict=True)
)


def explain(folder, options, text=DESIGNS_FILE, name="designs.csv"):
    (folder / name).write_text(text, encoding="utf-8")
    return nsga_lab("explain", name, options, cwd=folder)


def test_json_has_the_ranks_the_distances_and_both_rules(tmp_path):
    result = strict_json(explain(tmp_path, "--keep 4 --format json").stdout)
    points = result["points"]
    assert [point["rank"] for point in points] == [1] * 6 + [2] * 2
    assert points[0] == {"name": "A", "objectives": [1, 12], "rank": 1, "crowding": None}
    distances = [point["crowding"] for point in points[1:5]]
    assert distances == pytest.approx([0.970, 0.697, 0.606, 0.856], abs=5e-4)
    assert result["rules"] == {
        "classic": {"removed": [*"GHDC"], "kept": [*"ABEF"]},
        "current": {"removed": [*"GHDB"], "kept": [*"ACEF"]},
    }
    options = "--rule SPEA2 --maximise all --keep 2 --format json"
    result = strict_json(explain(tmp_path, options).stdout)
    assert list(result["rules"]) == ["spea2"] and result["points"][6]["rank"] == 1


def test_the_answer_sheet_has_the_working_and_the_exercise_has_none(tmp_path):
    sheet = explain(tmp_path, "").stdout
    assert "B and E: (9 − 2) / (13 − 1) = 7/12" in sheet
    assert "Removed C at a stale 0.697; its true distance was 1.129." in sheet
    exercise = explain(tmp_path, "--ask --format markdown").stdout
    assert "| H     | 8    | 7    |" in exercise and "0.697" not in exercise
    assert "tied with" in answer_sheet.working(pool_of([(0, 3), (1, 2), (2, 1), (3, 0)], 3))


def test_a_seed_fixes_the_homework_and_a_drawn_one_is_named():
    drawn = strict_json(nsga_lab("explain --format json").stdout)
    assert strict_json(nsga_lab(f"explain --format json --seed {drawn['seed']}").stdout) == drawn


@pytest.mark.parametrize(
    ("text", "names"),
    [
        ("1 5\n2 3\n4 1\n", ["A", "B", "C"]),
        ("id;f1;f2\n7;1;5\n8;2;3\n9;4;1\n", ["7", "8", "9"]),
        ("state,f1,f2,who\nok,1,5,Ada\nok,2,3,\nok,4,1,Bo\n", ["Ada", "line 3", "Bo"]),
        ("who,f1,f2\nx,1,5\nx,2,3\ny,4,1\n", ["x (line 2)", "x (line 3)", "y"]),
        ('[{"n": "p", "f1": 1, "f2": 5}, {"n": "q", "f1": 2, "f2": 3}]', ["p", "q"]),
        ("who,f1,f2,cv\nx,1,5,0\ny,2,3,1\nz,4,1,0\n", ["x", "z"]),
    ],
)
def test_the_names_come_from_a_column_that_tells_the_rows_apart(tmp_path, text, names):
    result = strict_json(explain(tmp_path, "--format json", text, "points.txt").stdout)
    assert [point["name"] for point in result["points"]] == names


@pytest.mark.parametrize(
    ("options", "text", "cause"),
    [
        (
            "",
            "".join(f"{x} {200 - x}\n" for x in range(101)),
            "at most 100; for more, use nsga-lab",
        ),
        ("--keep 0", DESIGNS_FILE, "--keep must be"),
        ("--ask --format json", DESIGNS_FILE, "--ask needs"),
        ("--rule sms-emoa", "1 2 3\n3 2 1\n2 1 5\n", "takes 2 objectives"),
    ],
)
def test_bad_input_is_refused(tmp_path, options, text, cause):
    assert_refused(explain(tmp_path, options, text), cause)


def test_options_about_a_file_need_one():
    assert_refused(nsga_lab("explain --maximise all"), "--maximise is about a file")
    assert_refused(nsga_lab("explain --keep 9"), "from 3 to 6")


async def test_names_stay_text_in_markdown_and_on_the_screen():
    names = ["a|b", "*x*", "<b>y</b>", "[z](http://e.org)", "\x1b[2J", "[red]", "日本語", "# h"]
    pool = replace(pool_of(DESIGNS, 4), names=Names(names, ["_c_", "`t`"]))
    parser = MarkdownIt().enable("table")
    inlines = [token for token in parser.parse(answer_sheet.working(pool)) if token.children]
    assert {child.type for token in inlines for child in token.children} == {"text"}
    cells = {"".join(child.content for child in token.children) for token in inlines}
    assert set(names) - cells == {"\x1b[2J"}
    async with showing(pool, (120, 36)) as session:
        assert "[red]" in session.text and "\\x1b[2J" in session.text

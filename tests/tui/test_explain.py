"""`nsga-lab explain`, and the selection screen on every kind of pool."""

import re
from contextlib import asynccontextmanager
from dataclasses import replace

import numpy as np
import pytest
from markdown_it import MarkdownIt

from sim.selection.by_hand import drawn_pool
from sim.selection.trace import Names
from sim.selection.walk import Stage
from tests.commands import assert_refused, nsga_lab, strict_json
from tests.sim.test_by_hand import DESIGNS, pool_of, random_pool
from tests.tiers import quick_first
from tests.tui.driving import Session, lanes_from, running
from tui.apps.one_screen import SelectionApp
from tui.apps.tour_pages import POOL
from tui.playback.scene import Look
from tui.screens.selection import answering
from tui.screens.selection.of_points import NamedPoolScreen
from tui.terminal.link import Link
from tui.text.selection import answer_sheet

DESIGNS_FILE = "design,cost,time\n" + "".join(
    f"{name},{cost},{time}\n" for name, (cost, time) in zip("ABCDEFGH", DESIGNS, strict=True)
)


def explain(folder, options, text=DESIGNS_FILE, name="designs.csv"):
    (folder / name).write_text(text, encoding="utf-8")
    return nsga_lab("explain", name, options, cwd=folder)


@asynccontextmanager
async def showing(pool, size=(80, 24), **look):
    app = SelectionApp(lambda: NamedPoolScreen(pool, Look(**look), Link()), Link())
    async with app.run_test(size=size, notifications=True) as pilot:
        session = Session(pilot)
        await session.until("The pool")
        yield session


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


async def test_a_student_is_told_which_slip_they_made():
    async with showing(pool_of(DESIGNS, 4), ask=True) as session:
        await session.press("enter", *["down", "space"] * 5, "down", "down", "space", "enter")
        await session.until("B dominates G, with f0 2 against 4 and f1 8 against 10.")
        assert "You left out F" in session.prose
        await session.press("pagedown", "pagedown", "enter", "1", "slash", "enter")
        await session.until("Type a number")
        await session.press("backspace", "1", "enter")
        await session.until("11 is 4 + 7. Each of these must be divided")
        await session.press("tab", "enter")
        await session.click("D  6")
        await session.press("enter")
        await session.until("✓ Right. Removed D at 0.606")
        assert "1.129" not in session.text
        await session.press("enter", *"1.03", "enter", "enter", "down", "down", "down", "enter")
        await session.until("But that is stale: a neighbour has gone, and it now has 1.129.")
        assert "2 of 5 right" in session.text


async def test_twelve_points_fit_the_smallest_screen_at_every_step():
    async with showing(POOL) as session:
        screen = session.app.screen
        for moment in screen.walk.moments[:-1]:
            assert screen.moment == moment
            lines = session.text.splitlines()
            edge = lines[1].index("╮╭")
            for part in (slice(edge), slice(edge, None)):
                words = " ".join(line[part] for line in lines[2:16]).replace(",", " ").split()
                assert set(POOL.names.points) <= set(words), session.text
            assert "…" not in session.text
            await session.press("right")


async def test_a_chosen_point_shows_whom_it_dominates_and_later_its_sum():
    async with showing(pool_of(DESIGNS, 4), (120, 36)) as session:
        await session.click("● C")
        await session.until("C dominates H.")
        await session.click("removal")
        await session.press("tab", "right")
        await session.click("● C")
        await session.until("f0  (9 − 2) / (13 − 1) = 7/12")
        assert "7/12 + 6/11 = 1.129" in session.text
        await session.press("tab")
        await session.until("At first, C lay between B and D.")
        assert "Classic rule" in session.text and "Current-CD rule" in session.text


async def go_everywhere(session):
    """Visit some moments of each kind in each way of looking, and give wrong and right answers."""
    screen = session.app.screen
    for is_paired, is_asking in ((True, False), (False, False), (False, True)):
        screen.change(is_paired=is_paired, is_asking=is_asking)
        moments = [each for each in screen.walk.moments if each.number < 3]
        for moment in [*moments, *screen.walk.moments[-3:]]:
            screen.go_to(moment, None)
            rows = answering.candidates(screen.sides[0])
            for row in rows[:: max(len(rows) // 3, 1)] or [None]:
                screen.go_to(moment, None, typed="0.5" if answering.is_typing(moment) else "")
                if row is not None:
                    screen.action_choose(row)
                if moment.is_question:
                    screen.action_go_on()
                    assert screen.place.verdict
                text = "\n".join(screen.view.grid.lines())
                assert "nan" not in text.replace("dominan", ""), text
                assert "…" not in text.replace(" … ", ""), text


@quick_first("seed", range(12), count=3)
async def test_every_step_of_any_small_pool_can_be_shown(seed):
    _, pool = random_pool(seed)
    scale = np.array([1e-7, 1e9, -1][: pool.points.shape[1]]) if seed % 3 == 2 else 1
    rules = pool.rules[seed % 2 :][:2] if seed % 4 else pool.rules[-1:]
    async with showing(replace(pool, points=pool.points * scale, rules=rules)) as session:
        await go_everywhere(session)


@quick_first(
    ("problem", "lane"),
    [
        ("lotz", "classic,mating=tournament"),
        ("oneminmax", "steady"),
        ("oneminmax", "spea2,mating=tournament"),
        ("zdt3", "current"),
        ("zdt1", "sms-emoa"),
        ("dtlz2", "spea2,offspring=6"),
        ("docs/beam.py", "classic"),
        ("zdt2", "docs/rules/crowding.py"),
        ("ojzj-2", "docs/rules/niches.py"),
    ],
    count=2,
)
async def test_every_step_of_a_lanes_selection_can_be_shown(problem, lane):
    lanes = lanes_from(lane, problem=problem, population=10)
    async with running((80, 24), lanes=lanes, generation=2) as session:
        await session.press("S")
        await session.until(lambda: session.app.inspector.screen)
        await session.until("result")
        await go_everywhere(session)


async def test_a_birth_names_its_tournament_its_bit_and_its_fate():
    lanes = lanes_from("classic,mating=tournament", bits=20, population=6)
    async with running(lanes=lanes, generation=30) as session:
        await session.press("S")
        await session.until("what happened")
        await session.press("o", *["up"] * 6)
        screen = session.app.screen
        trace = screen.traces[0]
        for row in screen.sides[0].order:
            assert screen.moment.stage is Stage.BIRTH and screen.sides[0].spotlight.row == row
            lines = [line.strip("│ ") for line in session.text.splitlines()]
            parent, child = (
                next(line[7:] for line in lines if line.startswith(label)).replace(" ", "")
                for label in ("parent ", "child ")
            )
            (flipped,) = [place for place in range(20) if parent[place] != child[place]]
            assert f"flipped bit {flipped + 1}, which gives f1 = {child.count('0')}" in session.text
            assert f"Parent f1 = {parent.count('0')}" in session.text
            assert "tournament" in session.text
            assert ("It stays" in session.text) == (row not in trace.removals)
            await session.press("down")


async def test_the_palette_opens_an_exercise_and_escape_leads_back():
    async with running() as session:
        await session.find("by hand predict")
        await session.until("keep 4 of 9")
        first = session.app.screen.source.seed
        await session.press("n", "enter")
        await session.until("Which points form front 1?")
        assert session.app.screen.source.seed != first
        await session.press("escape")
        await session.until("Steady-state")


@quick_first("seed", range(12), count=4)
async def test_no_point_of_a_drawn_front_looks_dominated_in_the_picture(seed):
    pool = drawn_pool(seed)
    async with showing(pool) as session:
        lines = [line[:44] for line in session.text.splitlines()[3:15]]
    front = sorted(pool.traces()[0].pool.fronts[0], key=lambda row: pool.points[row, 0])
    labels = [re.compile(rf"\b{pool.names.points[row]}\b") for row in front]
    rows = [next(y for y, line in enumerate(lines) if label.search(line)) for label in labels]
    assert rows == sorted(set(rows))

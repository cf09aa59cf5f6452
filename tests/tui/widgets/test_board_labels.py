"""On any size of screen, with any problem and lanes, every label can be read whole."""

import random
import re
from typing import NamedTuple

import pytest
from rich.cells import cell_len

from sim.problems import PROBLEMS
from sim.variants import VARIANTS
from tests.helpers.driving import lanes_from, running
from tests.helpers.lanes import KERNEL_VARIANTS, MATINGS
from tests.helpers.tiers import quick_first
from tui.playback.scene import VIEWS
from tui.widgets.canvas import Canvas
from tui.widgets.grid import Grid

SIZES_FOR_EACH = 5
# Only an individual's variables, which have no end, are cut short on purpose.
MAY_BE_CUT = re.compile("^(bits|x =) |.* b shows all$")


class Word(NamedTuple):
    text: str
    x: int
    y: int
    is_clipped: bool
    # Of the call that wrote it.
    line: str


@pytest.fixture
def words(monkeypatch):
    """All that has been written, in order, by the rows of its grid."""
    written = {}
    put = Grid.put

    def noting_put(grid, x, y, text, ink="text"):
        _, of_grid = written.setdefault(id(grid.rows), (grid.rows, []))
        for found in re.finditer(r"[\w.,…]*[\w…]", text):
            start = x + cell_len(text[: found.start()])
            fits = 0 <= start <= grid.width - cell_len(found[0]) and 0 <= y < grid.height
            of_grid.append(Word(found[0], grid._left + start, grid._top + y, not fits, text))
        return put(grid, x, y, text, ink)

    monkeypatch.setattr(Grid, "put", noting_put)
    return written


def faults_of(canvas, words):
    lines = canvas.grid.lines()
    _, written = words.get(id(canvas.grid.rows), (None, []))
    ends = {(word.x + len(word.text), word.y) for word in written}
    for word in written:
        if word.is_clipped:
            yield f"{word.line!r} is cut"
        elif lines[word.y][word.x :][: len(word.text)] != word.text:
            yield f"{word.line!r} is overwritten in row {word.y} of {canvas}"
        elif (word.x, word.y) in ends:
            yield f"{word.line!r} runs into the label before it"
        elif "…" in word.text and not MAY_BE_CUT.match(word.line):
            yield f"{word.line!r} is cut short"


def draw_lanes(rng):
    problem = rng.choice([*PROBLEMS, *["oneminmax"] * 8, "oneminmax-10", "dtlz2-10", "ojzj-5"])
    options = {"problem": problem, "seed": rng.choice([1, 478059, 2**63 - 1])}
    options["population"] = rng.choice([4, 12, 26, 60])
    if problem in ("oneminmax", "lotz"):
        options["bits"] = rng.choice([5, 30, 101, 101, 601, 20_000])
    texts = []
    for _ in range(rng.choice([1, 2, 3, 3, 4, 5, 6])):
        differences = [f"N={rng.choice([9, 52, 120])}", f"mating={rng.choice(MATINGS)}", "seed=7"]
        chosen = [text for text in differences if rng.random() < 0.2]
        texts.append(",".join([rng.choice(list(VARIANTS)), *chosen]))
    try:
        return lanes_from(*texts, **options)
    except ValueError:
        return draw_lanes(rng)


def draw_size(rng):
    width = rng.choice([80, 80, 120, rng.randint(80, 130), rng.randint(80, 250)])
    return width, rng.choice([24, 24, 36, rng.randint(24, 40), rng.randint(24, 70)])


@quick_first("seed", range(30), count=3)
async def test_no_label_is_cut_overwritten_or_run_into_another(seed, words):
    rng = random.Random(seed)
    lanes = draw_lanes(rng)
    is_in_kernel = all(lane.variant.name in KERNEL_VARIANTS for lane in lanes)
    is_quick = is_in_kernel and lanes[0].problem.front.is_integer_line
    generation = rng.choice([0, 40, 1500, 12_000] if is_quick else [0, 3, 40])
    async with running(lanes=lanes, generation=generation) as session:
        app = session.app
        for _ in range(SIZES_FOR_EACH):
            size = draw_size(rng)
            await session.pilot.resize_terminal(*size)
            app.main.action_view(rng.choice([*VIEWS, "histogram"]))
            keys = rng.sample(["down", "t", "M", "z", "tab", "left", "escape"], rng.randint(0, 3))
            await session.press(*keys)
            await session.settled()
            shown = [canvas for canvas in app.screen.query(Canvas) if canvas.region.area]
            faults = [fault for canvas in shown for fault in faults_of(canvas, words)]
            assert not faults, f"at {size}: {faults}\n{session.text}"


@pytest.mark.parametrize(
    ("draw", "fault"),
    [
        (lambda grid: grid.window(0, 0, 4).put(0, 0, "Classic"), "is cut"),
        (lambda grid: [grid.put(0, 0, "Classic"), grid.put(5, 0, "█")], "is overwritten"),
        (lambda grid: [grid.put(0, 0, "Classic"), grid.put(7, 0, "N=26")], "runs into"),
        (lambda grid: grid.put(0, 0, "Steady-… N=26"), "is cut short"),
    ],
)
def test_each_kind_of_fault_would_be_found(draw, fault, words):
    canvas = Canvas()
    canvas.grid = Grid(20, 1)
    draw(canvas.grid)
    assert fault in next(faults_of(canvas, words))

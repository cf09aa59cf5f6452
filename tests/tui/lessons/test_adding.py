import shutil
from pathlib import Path

import pytest

from sim.errors import InputError
from tests.helpers.lessons import PLAIN_LESSON, never, outline, read, words_of
from tui.lessons.adding import add_scene
from tui.lessons.reading import read_lesson
from tui.options.app import LaunchOptions
from tui.options.commands import command_of, options_in
from tui.playback.launch import Allowance

pytestmark = pytest.mark.usefixtures("lesson_folder")

SCENE = LaunchOptions(seed=1, at="7", paused=True).scene()


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "cp1252"])
@pytest.mark.parametrize(
    "old", [PLAIN_LESSON, PLAIN_LESSON.rstrip(), PLAIN_LESSON.replace("\n", "\r\n")], ids=len
)
def test_adding_a_scene_only_appends(old, encoding):
    before = outline(read(old.encode(encoding)))
    assert add_scene(Path("l.md"), SCENE, "Später", "*So* it is.") == 3
    data = Path("l.md").read_bytes()
    assert data.startswith(old.encode(encoding))
    assert ("\r" in old) == ("\r\n## Später\r\n" in data.decode(encoding))
    assert outline(read(data)) == [*before, ("Später", command_of(SCENE), "So it is.", None, None)]


@pytest.mark.parametrize(
    "caption",
    [
        "## a",
        "- [x] a",
        "1. a",
        "> a",
        "```",
        "~~~",
        "---",
        "<!-- a",
        "[a]: b",
        "+ a",
        "f1*f2, 2*n",
    ],
)
def test_a_typed_caption_cannot_change_the_lessons_form(caption):
    for _ in range(2):
        add_scene(Path("new.md"), SCENE, "C#", caption)
    stops = read_lesson(Path("new.md"), never, Allowance()).stops
    assert [(stop.title, words_of(stop.text)) for stop in stops] == [("C#", caption)] * 2


def test_an_added_scene_finds_its_files_from_the_lessons_folder():
    Path("class").mkdir()
    shutil.copy("bicycles.csv", "class/my bikes.csv")
    scene = options_in(["explain", "class/my bikes.csv", "--maximise", "weight"]).scene()
    add_scene(Path("class/l.md"), scene, "", "")
    (stop,) = read_lesson(Path("class/l.md"), never, Allowance()).stops
    assert stop.title == "Scene 1" and stop.scene.pool.maximised == scene.pool.maximised
    assert Path(stop.scene.pool.read_by[0]) == Path("class/my bikes.csv")


@pytest.mark.parametrize(
    ("name", "old", "cause"),
    [
        ("data.csv", "a,b", "ends in .md"),
        ("l.md", "## One\n```\nnsga-lab", "not closed"),
        ("l.md", "## Café", "which has no 字"),
    ],
)
def test_a_file_that_cannot_take_the_scene_is_left_as_it_is(name, old, cause):
    Path(name).write_text(old, encoding="cp1252")
    with pytest.raises(InputError, match=cause):
        add_scene(Path(name), SCENE, "字", "")
    assert Path(name).read_text(encoding="cp1252") == old

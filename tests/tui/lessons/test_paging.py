import pytest

from tests.helpers.lessons import read, scene_with, words_of
from tui.lessons.paging import MAX_TEXT_LINES, WIDTH
from tui.widgets.grid import wrapped

pytestmark = pytest.mark.usefixtures("lesson_folder")


@pytest.mark.parametrize("sentence", ["One of *many* sentences. ", "word ", "x", "字", "a  \n"])
def test_a_long_caption_is_cut_into_steps_and_loses_nothing(sentence):
    text = sentence * 500
    lesson = read(scene_with("nsga-lab", f"{text}\n\nSure?\n- [x] a\n- [ ] b\n\n> {text}"))
    shown = "".join(words_of(stop.text) for stop in lesson.stops)
    assert "".join(shown.split()) == "".join(f"{text}Sure?{text}".replace("*", "").split())
    assert all(len(wrapped(stop.text, WIDTH)) <= MAX_TEXT_LINES for stop in lesson.stops)
    assert lesson.starts == [0]

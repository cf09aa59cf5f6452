"""Cutting a section into stops whose captions fit the smallest screen.

The cuts do not depend on the window, so that a class and its host see the same.
"""

import re
from dataclasses import replace

from tui.lessons.markdown import LineError, Section, TaskList
from tui.playback.lesson import Stop
from tui.playback.scene import Scene
from tui.screens.base import MIN_WIDTH
from tui.text.caption import Prose, lines_joined, prose, words_of
from tui.widgets.caption import CHOICE_INDENT, MARGINS
from tui.widgets.grid import wrapped

WIDTH = MIN_WIDTH - MARGINS
MAX_TEXT_LINES = 5
# With a line more for the invitation or the verdict, this leaves a picture its least height.
MAX_QUESTION_LINES = 9
_LONGEST_VERDICT = prose("× Not quite. ")
_END_OF_SENTENCE = re.compile(r"[.?!:][\"'”’)]?\s|\n")


def stops_of(section: Section, scene: Scene | None) -> list[Stop]:
    stops: list[Stop] = []
    blocks: list[Prose] = []
    for block in section.blocks:
        if isinstance(block, TaskList):
            # A selection's own question comes first, and needs the panel for itself.
            is_panel_taken = bool(scene and scene.look.ask and not stops)
            stops += _asking(block, blocks, is_panel_taken)
            blocks = []
        else:
            blocks.append(block)
    stops += [Stop("", text=page) for page in _pages(blocks)]
    first, *others = stops or [Stop("")]
    return [
        replace(first, title=section.title, scene=scene),
        *(replace(stop, title=section.title, continues=True) for stop in others),
    ]


def _height(text: Prose, width: int = WIDTH) -> int:
    return len(wrapped(text, width)) if text else 0


def _asking(question: TaskList, before: list[Prose], is_panel_taken: bool) -> list[Stop]:
    """The last block before the answers asks the question. Earlier ones join it if they fit."""
    quiz = question.quiz
    room = MAX_QUESTION_LINES - sum(_height(each, WIDTH - CHOICE_INDENT) for each in quiz.choices)
    earlier = before[:-1]
    text = tuple(
        (words, "strong" if ink == "text" else ink) for words, ink in lines_joined(before[-1:])
    )
    if _height(text) > room:
        raise LineError(
            question.line,
            f"a question with its answers can have {MAX_QUESTION_LINES} lines of {WIDTH} "
            "characters, and this one has more",
        )
    if not is_panel_taken and _height(lines_joined(before)) <= min(room, MAX_TEXT_LINES - 2):
        text = lines_joined([*earlier, text])
        earlier = []
    later = []
    if _height(text) + _height(_LONGEST_VERDICT + quiz.explanation) > room + 1:
        later = _pages([quiz.explanation])
        quiz = quiz._replace(explanation=())
    pages = _pages(earlier) or [()] * is_panel_taken
    return [
        *(Stop("", text=page) for page in pages),
        Stop("", text=text, quiz=quiz),
        *(Stop("", text=page) for page in later),
    ]


def _pages(blocks: list[Prose]) -> list[Prose]:
    pages: list[Prose] = []
    for piece in (piece for block in blocks for piece in _pieces(block)):
        longer = lines_joined([*pages[-1:], piece])
        if pages and _height(longer) <= MAX_TEXT_LINES:
            pages[-1] = longer
        else:
            pages.append(piece)
    return pages


def _pieces(block: Prose) -> list[Prose]:
    """Cut a block that is too long, if possible after a sentence."""
    pieces: list[Prose] = []
    while True:
        # No more than this can fit, and wrapping all of a long block each time would be slow.
        start, _ = _cut(block, 2 * WIDTH * MAX_TEXT_LINES)
        lines = wrapped(start, WIDTH)
        if len(lines) <= MAX_TEXT_LINES and start == block:
            return [*pieces, block]
        whole = words_of(start)
        end = 0
        for line in lines[:MAX_TEXT_LINES]:
            words = "".join(phrase[0] for phrase in line)
            end = whole.index(words, end) + len(words)
        ends = [found.end() for found in _END_OF_SENTENCE.finditer(whole, 0, end + 1)]
        piece, block = _cut(block, ends[-1] if ends else end + whole[end : end + 1].isspace() or 1)
        words, ink = piece[-1]
        pieces.append((*piece[:-1], (words.rstrip(), ink)))


def _cut(text: Prose, length: int) -> tuple[Prose, Prose]:
    """Return so many characters, and the rest."""
    for index, (words, ink) in enumerate(text):
        if len(words) >= length:
            rest = prose(words[length:], ink) if words[length:] else ()
            return (*text[:index], (words[:length], ink)), rest + text[index + 1 :]
        length -= len(words)
    return text, ()

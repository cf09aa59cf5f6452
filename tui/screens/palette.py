"""The command palette: finding an action, a problem or a word by typing a part of it."""

import re
from collections.abc import Callable, Sequence
from textwrap import wrap
from typing import Any, NamedTuple

from rich.cells import cell_len
from textual import on
from textual.binding import Binding
from textual.command import (
    CommandInput,
    CommandList,
    CommandPalette,
    Hit,
    Hits,
    Provider,
)
from textual.content import Content
from textual.events import Mount
from textual.screen import Screen
from textual.timer import Timer
from textual.widgets import Input

from tui.screens.base import ClosingOnce

KEY_WIDTH = 9
# For the key's column, and the list's border, padding and scroll bar.
MARGINS = KEY_WIDTH + 8
# As in app.tcss.
WIDTH_SHARE = 0.9
MAX_WIDTH = 100
MAX_QUERY_LENGTH = 60


class Entry(NamedTuple):
    title: str
    run: Callable[[], object]
    key: str = ""
    # It stands below the title.
    sentence: str = ""
    # More words by which it is found.
    also: str = ""


def found(entries: Sequence[Entry], query: str) -> list[Entry]:
    """Return those in which every word of the query begins a word, the best match first.

    Textual's own fuzzy search finds nearly any short query in a sentence.
    """
    words = _words_of(query)
    scores = [_score(entry, query, words) for entry in entries]
    places = sorted(range(len(entries)), key=lambda place: -scores[place])
    return [entries[place] for place in places if scores[place] > 0]


def _words_of(text: str) -> list[str]:
    return re.findall(r"\w+", text.casefold())


def _score(entry: Entry, query: str, words: list[str]) -> float:
    if query and query == entry.key:
        return 100
    if not words:
        return 0 if query else 1
    title = _words_of(entry.title)
    places = ((title, 4), (_words_of(entry.also), 2), (_words_of(entry.sentence), 1))
    score = 0.0
    for word in words:
        weights = [weight for each, weight in places if any(w.startswith(word) for w in each)]
        if not weights:
            return 0
        score += weights[0]
    # Of two titles with these words, the one that has little else is likelier to be meant.
    return score + sum(word in title for word in words) / len(title)


class _Entries(Provider):
    """The palette that is open has the entries, and runs the chosen one."""

    async def discover(self) -> Hits:
        async for hit in self.search(""):
            yield hit

    async def search(self, query: str) -> Hits:
        palette = next(each for each in self.app.screen_stack if isinstance(each, Palette))
        entries = palette.list_for(query)
        width = min(int(WIDTH_SHARE * self.app.size.width), MAX_WIDTH)
        for place, entry in enumerate(entries):
            yield Hit(
                len(entries) - place,
                _prompt_of(entry, width),
                palette.runner_of(entry),
                text="",
            )


def _prompt_of(entry: Entry, width: int) -> Content:
    key = " " * (KEY_WIDTH - cell_len(entry.key)) + entry.key
    lines = [Content.assemble((f"{key}  ", "bold"), entry.title)]
    for line in wrap(entry.sentence, max(width - MARGINS - 3, 20)):
        lines.append(Content.styled(" " * (KEY_WIDTH + 4) + line, "dim"))
    return Content("\n").join(lines)


class Palette(CommandPalette, ClosingOnce[None]):
    BINDINGS = [Binding("enter", "choose", priority=True)]

    def __init__(self, entries: Sequence[Entry], found_on: Screen[None]) -> None:
        super().__init__([_Entries], placeholder="Find an action, a problem or a word")
        self.entries = entries
        self._found_on = found_on
        self._listed_query: str | None = None
        self._has_chosen = False

    def on_mount(self, event: Mount) -> None:
        if self not in self.app.screen_stack:
            # A scene has closed it already, and Textual would look for the screen below it.
            event.prevent_default()
            return
        # At once, so that keys which were typed ahead arrive there.
        field = self.query_one(CommandInput)
        field.cursor_blink = False
        field.max_length = MAX_QUERY_LENGTH
        self.set_focus(field)

    # Once the palette has closed, its list can be gone before its last messages are handled. So
    # nothing that Textual would do to that list may start or go on then.

    def on_screen_suspend(self) -> None:
        self.workers.cancel_node(self)

    @on(Input.Changed)
    def _drop_late_query(self, event: Input.Changed) -> None:
        if not self.is_active:
            event.prevent_default()

    def set_timer(
        self, delay: float, callback: Callable[[], object] | None = None, **options: Any
    ) -> Timer:
        def call_if_open() -> object:
            return callback() if callback and self.is_active else None

        return super().set_timer(delay, call_if_open, **options)

    def list_for(self, query: str) -> list[Entry]:
        self._listed_query = query
        return found(self.entries, query)

    def runner_of(self, entry: Entry) -> Callable[[], object]:
        def run_once() -> object:
            if self._has_chosen or self._found_on not in self.app.screen_stack:
                return None
            self._has_chosen = True
            return entry.run()

        return run_once

    def action_choose(self) -> None:
        """Textual would take the highlighted entry, even from the list of an earlier query."""
        if not self.is_active:
            return
        query = self.query_one(CommandInput).value.strip()
        entries = found(self.entries, query)
        is_listed = query == self._listed_query
        place = (self.query_one(CommandList).highlighted or 0) if is_listed else 0
        if place < len(entries):
            self.dismiss()
            self.app.call_next(self.runner_of(entries[place]))

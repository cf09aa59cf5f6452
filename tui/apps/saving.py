"""Saving exports from a running app, without holding it up."""

from collections.abc import Callable
from typing import TextIO

from textual.app import App

from tui.text.exports import write_new_file
from tui.text.wording import plain


def save_in_background(
    app: App[None], what: str, stem: str, suffix: str, write: Callable[[TextIO], object]
) -> None:
    def save() -> None:
        try:
            path = write_new_file(stem, suffix, write)
        except OSError as error:
            reason = plain(error.strerror or str(error))
            app.notify(f"Could not save {what}: {reason}", severity="error", markup=False)
        else:
            app.notify(f"Saved {what} as {path}", markup=False)

    app.run_worker(save, thread=True)

"""The menu of a form's field."""

from typing import Any

from rich.cells import cell_len
from textual.screen import Screen

from sim.reports.wording import capitalised
from tui.screens.dialog import Chooser, Dialog
from tui.text.glossary import OWN_PROBLEM, OWN_RULE, WORDS
from tui.widgets.fields import Field
from tui.widgets.form import Form

# The last entry of these fields' menus only says how to get one's own.
_TOPICS = {"problem": OWN_PROBLEM, "variant": OWN_RULE}


def open_menu(screen: Screen[Any], form: Form, field: Field) -> None:
    # Of two keys that arrive together, the first has opened it.
    if not screen.is_active:
        return
    width = max(cell_len(option.title) for option in field.options.values())
    titles = {
        text: f"{each.title:<{width}}  {each.meaning}" for text, each in field.options.items()
    }
    topic = _TOPICS.get(field.name)
    if topic:
        titles[topic] = f"{topic} …"

    def take(choice: str | None) -> None:
        if topic and choice == topic:
            screen.app.push_screen(Dialog(topic, WORDS[topic]))
        elif choice:
            form.choose(field.name, choice)

    screen.app.push_screen(Chooser(capitalised(field.title), titles, form.text_of(field)), take)

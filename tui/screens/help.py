"""Help: the keys as the screens declare them, and then the words with their meanings."""

from rich.columns import Columns
from rich.text import Text
from textual.content import Content

from tui.screens.actions import Groups
from tui.text.glossary import Topics


def key_columns(groups: Groups) -> Columns:
    blocks = []
    for title, actions in groups.items():
        lines = [Text(title, "bold underline")]
        for action in actions:
            if action.keys:
                lines.append(Text.assemble((f"{action.key_name:>9}  ", "bold"), action.title))
        lines.append(Text())
        blocks.append(Text("\n").join(lines))
    return Columns(blocks, padding=(0, 1), equal=True)


def topic_text(topics: Topics) -> Content:
    parts = [Content.assemble((f"{title}. ", "bold"), text) for title, text in topics.items()]
    return Content("\n\n").join(parts)

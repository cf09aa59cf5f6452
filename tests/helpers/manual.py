"""The examples of the manual, as they are printed."""

import re
import shlex
from pathlib import Path

from markdown_it import MarkdownIt

ROOT = Path(__file__).parents[2]
DOCS = ROOT / "docs"
PAGES = [ROOT / "README.md", *sorted(p for p in DOCS.rglob("*.md") if "_site" not in p.parts)]


def fenced_blocks(page, language):
    tokens = MarkdownIt().parse(page.read_text("utf-8"))
    return [each.content for each in tokens if each.type == "fence" and each.info == language]


def python_examples(name):
    return fenced_blocks(DOCS / name, "python")


def commands_of(page):
    """Return the words of each command in the page's blocks, and in the README's table."""
    lines = "".join(fenced_blocks(page, "")).replace("\\\n", "").splitlines()
    lines += re.findall(r"^\|[^|]*\| `(nsga-lab[^`]*)` \|", page.read_text("utf-8"), re.MULTILINE)
    is_command = re.compile(r"nsga-lab\b[^[]*$").match
    return [shlex.split(line, comments=True)[1:] for line in filter(is_command, lines)]

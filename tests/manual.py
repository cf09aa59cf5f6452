"""The examples of the manual, as they are printed."""

import re
from pathlib import Path

ROOT = Path(__file__).parents[1]
DOCS = ROOT / "docs"


def fenced_blocks(page, language):
    blocks = re.findall(r"^```(\w*)\n(.*?)^```", page.read_text(), re.MULTILINE | re.DOTALL)
    return [text for named, text in blocks if named == language]


def python_examples(name):
    return fenced_blocks(DOCS / name, "python")

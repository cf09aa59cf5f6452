"""Sphinx's settings. The pages are plain Markdown, so what only the site needs is added here."""

import re

from sim.version import __version__

project = "nsga-lab"
release = __version__
extensions = ["myst_parser"]
exclude_patterns = ["_site"]
myst_heading_anchors = 3
highlight_language = "text"
html_theme = "furo"
html_title = project
html_static_path = ["site.css"]
html_css_files = ["site.css"]
html_show_copyright = False
html_copy_source = False


def _menu_of(index: str) -> str:
    """Return a part of the side bar for each heading of the index, with the pages below it."""
    parts = []
    for section in index.split("\n## ")[1:]:
        heading, _, links = section.partition("\n")
        pages = "\n".join(re.findall(r"\]\((\S+)\.md\)", links))
        parts.append(f"\n```{{toctree}}\n:hidden:\n:caption: {heading}\n\n{pages}\n```\n")
    return "".join(parts)


def _prepare(app: object, page: str, source: list[str]) -> None:
    # A lesson lies outside the manual, and so is a file to download.
    source[0] = re.sub(r"\]\(((?:\.\./)+tui/\S+\.md)\)", r"](path:\1)", source[0])
    if page == "index":
        source[0] += _menu_of(source[0])


def setup(app) -> None:
    app.connect("source-read", _prepare)

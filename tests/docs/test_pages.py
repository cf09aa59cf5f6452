"""The manual's links, its tables and its form."""

import re
import runpy

import pytest
from markdown_it import MarkdownIt

from sim.indicators.table import INDICATORS
from sim.problems import built_in_names
from sim.variants import VARIANTS
from tests.helpers.manual import DOCS, PAGES, ROOT, commands_of, fenced_blocks

REFERENCE = DOCS / "reference"


def tokens_of(page):
    return MarkdownIt().enable("table").parse(page.read_text("utf-8"))


def links_of(page):
    inline = [child for token in tokens_of(page) for child in token.children or ()]
    targets = [child.attrs.get("href") or child.attrs.get("src") for child in inline]
    return [target for target in targets if target and not target.startswith("https://")]


def anchors_of(page):
    """As GitHub and the site make them from the headings."""
    tokens = tokens_of(page)
    headings = [
        tokens[at + 1].content for at, each in enumerate(tokens) if each.type == "heading_open"
    ]
    return {re.sub(r"[^\w\- ]", "", heading.lower()).replace(" ", "-") for heading in headings}


def test_every_link_leads_somewhere():
    links = [(page, link) for page in PAGES for link in links_of(page)]
    broken = []
    for page, link in links:
        path, _, anchor = link.partition("#")
        target = page.parent / path if path else page
        if not target.is_file() or (anchor and anchor not in anchors_of(target)):
            broken.append(f"{page.relative_to(ROOT)}: {link}")
    assert links and not broken


def test_the_index_leads_to_every_page_and_every_picture_is_shown():
    assert {DOCS / link for link in links_of(DOCS / "index.md")} == set(PAGES[1:]) - {
        DOCS / "index.md"
    }
    linked = {(page.parent / link).resolve() for page in PAGES for link in links_of(page)}
    assert set((ROOT / "screenshots").glob("*.[pg][ni][gf]")) <= linked


@pytest.mark.parametrize("page", sorted((DOCS / "guides").glob("*.md")), ids=lambda page: page.name)
def test_a_guide_opens_with_something_to_run(page):
    _, _, _, first, *_ = tokens_of(page)
    assert first.type == "fence" and first.content == fenced_blocks(page, "")[0]
    assert first.content.startswith("nsga-lab") and commands_of(page)


def test_the_tables_are_those_that_the_code_gives():
    """If not, run `make tables`."""
    tables = runpy.run_path(str(DOCS / "make_tables.py"))
    texts = [page.read_text("utf-8") for page in REFERENCE.glob("*.md")]
    assert set(re.findall(r"<!-- table: (\w+)", "".join(texts))) == tables["TABLES"].keys()
    for text in texts:
        assert tables["with_tables"](text) == text


@pytest.mark.parametrize(
    ("page", "names"),
    [
        ("problems.md", [f"`{name}`" for name in built_in_names() if not name.startswith("dtlz")]),
        ("rules.md", [f"`{name}`" for name in VARIANTS]),
        ("measures.md", [each.title.removeprefix("points ") for each in INDICATORS.values()]),
    ],
)
def test_all_that_is_built_in_is_also_defined_in_words(page, names):
    text = re.sub(r"(?s)<!-- table.*?end of table -->", "", (REFERENCE / page).read_text("utf-8"))
    assert not [name for name in names if name not in text]

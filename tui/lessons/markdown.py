"""From a lesson's Markdown to its sections. Nothing in it is taken for more than text."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import zip_longest
from typing import NamedTuple

from markdown_it import MarkdownIt
from markdown_it.tree import SyntaxTreeNode as Node
from rich.cells import cell_len, set_cell_size

from sim.errors import InputError
from sim.reports.wording import plain
from tui.playback.lesson import Quiz
from tui.text.caption import Prose, lines_joined, prose, words_of

VERSION = 1
VERSION_LINE = f"<!-- nsga-lab lesson, version {VERSION} -->"
# Each has a digit as its key.
MAX_CHOICES = 9
_VERSION = re.compile(r"<!--\s*nsga-lab lesson,? version (\d{1,9})\s*-->", re.IGNORECASE)
_COMMENT = re.compile(r"<!--.*?-->", re.DOTALL)
_BOX = re.compile(r"\[([ xX]?)\](?:\s+|$)")
_CODE_BLOCKS = ("fence", "code_block")
_LISTS = ("bullet_list", "ordered_list")


class LineError(InputError):
    def __init__(self, line: int, cause: object) -> None:
        super().__init__(f"line {line}: {cause}")


class CodeBlock(NamedTuple):
    line: int
    text: str


class TaskList(NamedTuple):
    line: int
    quiz: Quiz


@dataclass
class Section:
    """All from one `##` to the next."""

    line: int
    title: str
    command: CodeBlock | None = None
    blocks: list[Prose | TaskList] = field(default_factory=list)


class Document(NamedTuple):
    title: str
    sections: list[Section]


def parse(text: str) -> Document:
    title = ""
    sections: list[Section] = []
    for node in Node(MarkdownIt().enable("table").parse(text)).children:
        _check_version(node)
        _check_that_it_ends(node)
        # A rule of hyphens right below a caption would make that a heading too.
        if node.type == "heading" and node.markup == "##":
            sections.append(Section(_line_of(node), _heading(node)))
        elif node.tag == "h1" and (node.markup == "#" or not sections):
            title = title or _heading(node)
        elif sections:
            _add(node, sections[-1])
    return Document(title, sections)


def _line_of(node: Node) -> int:
    return node.map[0] + 1 if node.map else 1


def _heading(node: Node) -> str:
    return words_of(_inline(node, "text")).replace("\n", " ").strip()


def _check_version(node: Node) -> None:
    found = _VERSION.search(node.content) if node.type == "html_block" else None
    if found and int(found[1]) > VERSION:
        cause = f"this lesson has version {found[1]}, so it needs a later nsga-lab"
        raise LineError(_line_of(node), cause)


def _check_that_it_ends(node: Node) -> None:
    """Markdown would let these swallow all scenes after them."""
    if node.type == "fence" and node.map:
        first, end = node.map
        inner_lines = node.content.count("\n") + (not node.content.endswith("\n"))
        is_closed = end - first == (inner_lines if node.content else 0) + 2
        if not is_closed or re.search(r"(?m)^## ", node.content):
            raise LineError(first + 1, f"this code block is not closed with {node.markup}")
    if node.type == "html_block" and "<!--" in _COMMENT.sub("", node.content):
        raise LineError(_line_of(node), "this comment is not closed with -->")


def _add(node: Node, section: Section) -> None:
    _check_for_slips(node, section)
    last = section.blocks[-1] if section.blocks else None
    if node.type in _CODE_BLOCKS and section.command is None:
        section.command = CodeBlock(_line_of(node) + (node.type == "fence"), node.content)
    elif node.type in _LISTS and any(map(_box_of, node.children)):
        section.blocks.append(_question(node))
    elif node.type == "blockquote" and isinstance(last, TaskList):
        explanation = lines_joined([last.quiz.explanation, *_blocks(node)])
        section.blocks[-1] = last._replace(quiz=last.quiz._replace(explanation=explanation))
    else:
        section.blocks += filter(None, _blocks(node))


def _check_for_slips(node: Node, section: Section) -> None:
    """Each of these is good Markdown, and would show the class something else than was meant."""
    line = _line_of(node)
    text = node.children[0].content if node.type == "paragraph" else ""
    if _BOX.match(text):
        raise LineError(
            line, "each answer of a question needs a hyphen before it, as in: - [x] Yes"
        )
    if section.command is None and re.fullmatch(r"`nsga-lab\b[^`]*`", text):
        raise LineError(line, "a scene's command needs a line with ``` above it, and one below")
    before = node.previous_sibling
    is_command = node.type in _CODE_BLOCKS and "nsga-lab" in node.content
    if is_command and before and before.type == "heading" and before.markup.startswith("###"):
        raise LineError(_line_of(before), f"a scene starts with ##, not with {before.markup}")


def _box_of(item: Node) -> re.Match[str] | None:
    first = item.children[0] if item.children else None
    return _BOX.match(first.children[0].content) if first and first.type == "paragraph" else None


def _question(node: Node) -> TaskList:
    choices = []
    right = set()
    for place, item in enumerate(node.children):
        box = _box_of(item)
        if box is None:
            raise LineError(_line_of(item), "each answer of a question starts with [ ] or [x]")
        (words, ink), *rest = lines_joined(_blocks(item))
        choice = ((_BOX.sub("", words, count=1), ink), *rest)
        if not any(words for words, _ in choice):
            raise LineError(_line_of(item), "this answer has no text")
        choices.append(choice)
        if box[1].lower() == "x":
            right.add(place)
    if not 2 <= len(choices) <= MAX_CHOICES:
        raise LineError(_line_of(node), f"a question has from 2 to {MAX_CHOICES} answers")
    if not right:
        raise LineError(_line_of(node), "no answer of this question is marked as right, with [x]")
    return TaskList(
        _line_of(node), Quiz(tuple(choices), frozenset(right), takes_several=len(right) > 1)
    )


def _text(words: str, ink: str) -> Prose:
    return prose(plain(words.expandtabs(4)), ink) if words else ()


def _blocks(node: Node) -> Iterator[Prose]:
    """Yield what starts on a line of its own."""
    if node.type in ("paragraph", "heading"):
        yield _inline(node, "strong" if node.type == "heading" else "text")
    elif node.type in (*_CODE_BLOCKS, "html_block"):
        is_code = node.type in _CODE_BLOCKS
        content = node.content if is_code else _COMMENT.sub("", node.content)
        lines = content.rstrip().split("\n")
        yield lines_joined(_text(line, "key" if is_code else "text") for line in lines)
    elif node.type in _LISTS:
        for number, item in enumerate(node.children, start=int(node.attrs.get("start", 1))):
            mark = f"{number}. " if node.type == "ordered_list" else "· "
            yield prose(mark, "muted") + lines_joined(_blocks(item))
    elif node.type == "table":
        yield _table(node)
    else:
        for child in node.children:
            yield from _blocks(child)


def _table(node: Node) -> Prose:
    rows = [list(map(_heading, row.children)) for part in node.children for row in part.children]
    widths = [max(map(cell_len, column)) for column in zip_longest(*rows, fillvalue="")]
    lines = ["  ".join(map(set_cell_size, row, widths)).rstrip() for row in rows]
    inks = ["muted", *["text"] * len(lines)]
    return lines_joined(map(prose, lines, inks))


def _inline(node: Node, ink: str) -> Prose:
    """Of a link or a picture, only the words are left."""
    if node.type == "softbreak":
        return prose(" ", ink)
    if node.type == "hardbreak":
        return prose("\n", ink)
    if node.type == "code_inline":
        return _text(node.content, "key")
    if node.type == "html_inline":
        return _text(_COMMENT.sub("", node.content), ink)
    if node.type == "text":
        return _text(node.content, ink)
    is_emphasis = node.type in ("em", "strong")
    is_product = is_emphasis and _follows_a_factor(node)
    inner_ink = "strong" if is_emphasis and not is_product else ink
    words = tuple(phrase for child in node.children for phrase in _inline(child, inner_ink))
    stars = prose(node.markup, ink) if is_product else ()
    return stars + words + stars


def _follows_a_factor(node: Node) -> bool:
    """In 2*n*N the stars multiply, though Markdown takes them for emphasis."""
    before = node.previous_sibling
    return bool(before and before.type == "text" and re.search(r"[\w)]$", before.content))

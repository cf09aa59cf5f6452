from hypothesis import given
from hypothesis import strategies as st
from rich.cells import cell_len

from tui.terminal.ascii import to_ascii


@given(st.characters(min_codepoint=0xA0, exclude_categories=["Cs"]))
def test_ascii_stand_ins_keep_the_width(character):
    assert to_ascii(character).isascii()
    assert len(to_ascii(character)) == cell_len(character)

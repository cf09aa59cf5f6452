import pytest

from sim.reports.wording import bound_text, plain


@pytest.mark.parametrize(("bound", "text"), [(202 / 23, "8.8"), (8.96, "8.9"), (1.0, "1")])
def test_a_bound_never_reads_as_the_next_whole_number(bound, text):
    assert bound_text(bound) == text


def test_control_characters_become_visible():
    assert plain("a\x1b[2J\x9b\u202eé") == "a\\x1b[2J\\x9b\\u202eé"

import pytest

from tests.helpers.commands import nsga_lab, run_python


def test_help_opens_with_examples_and_cuts_no_summary():
    text = nsga_lab("--help").stdout
    assert text.partition("Commands:")[0].count("\n  nsga-lab") == 4
    assert text.index("The problem:") < text.index("--bits") < text.index("The lanes:")
    for command in ("", "experiment", "new"):
        assert "..." not in nsga_lab(command, "--help").stdout.partition("Commands:")[2]


@pytest.mark.slow
def test_the_shell_can_complete_a_problem():
    asked = {"COMP_WORDS": "nsga-lab run --problem lo", "COMP_CWORD": "3"}
    code = "from tui.cli import main; main()"
    assert run_python(code, _NSGA_LAB_COMPLETE="complete_bash", **asked).stdout == "lotz\nlotz-4\n"

"""A module's tests can be found by its name."""

import pytest

from tests.helpers.manual import ROOT


@pytest.mark.parametrize("package", ["sim", "tui"])
def test_each_file_of_tests_is_named_after_a_module(package):
    """A module with many tests has further files, such as test_board_labels.py for board.py."""
    files = list((ROOT / "tests" / package).rglob("test_*.py"))
    assert files
    for file in files:
        folder = ROOT / file.parent.relative_to(ROOT / "tests")
        name = file.stem.removeprefix("test_")
        modules = {path.stem for path in folder.iterdir()}
        assert {name, name.rpartition("_")[0]} & modules, file


def test_no_test_imports_another():
    for file in (ROOT / "tests").rglob("*.py"):
        imports = [line for line in file.read_text("utf-8").splitlines() if "from tests." in line]
        assert not [line for line in imports if ".test_" in line and line.startswith("from")], file

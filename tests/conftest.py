import gc
import shutil
import signal
from pathlib import Path

import pytest
from hypothesis import settings

from sim.platforms import IS_WINDOWS

# The demo needs Unix, even to be imported.
_OF_DEMO = ["tui/test_ssh.py", "tui/ssh", "tui/web", "tui/demo/test_line.py"]
collect_ignore = _OF_DEMO if IS_WINDOWS else []

# So that a failure in a shared check shows its values.
pytest.register_assert_rewrite("tests.helpers")

settings.register_profile("repeatable", derandomize=True, deadline=None, database=None)
settings.load_profile("repeatable")
# A shell starts background jobs with Ctrl+C ignored, and programs under test would inherit that.
signal.signal(signal.SIGINT, signal.default_int_handler)
# So does nohup with a hang-up.
if not IS_WINDOWS:
    signal.signal(signal.SIGHUP, signal.SIG_DFL)


@pytest.fixture
def lesson_folder(tmp_path, monkeypatch):
    """A working folder that holds the table which the tests' lessons name."""
    monkeypatch.chdir(tmp_path)
    shutil.copy(Path(__file__).parents[1] / "docs" / "bicycles.csv", tmp_path)


def pytest_sessionstart(session):
    """Compile once, before parallel workers would each do so."""
    if not hasattr(session.config, "workerinput"):
        from sim.engine.warming import every_kind, warm_up

        warm_up(every_kind())


def pytest_collection_finish():
    """Walking all that the libraries have loaded would take a good part of the time."""
    gc.freeze()
    gc.set_threshold(50_000)

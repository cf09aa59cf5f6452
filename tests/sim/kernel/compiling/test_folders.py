import shutil

import pytest

from tests.helpers.commands import WITHOUT_HOME, run_python
from tests.helpers.tiers import needs_unix

SELECT = "import sim; print(sim.select([(0, 3), (1, 2), (1.1, 1.8), (3, 0)], 3))"


@pytest.mark.slow
def test_a_damaged_or_unwritable_cache_only_costs_time(tmp_path):
    def select():
        done = run_python(SELECT, NUMBA_CACHE_DIR=str(tmp_path))
        assert (done.stdout, done.stderr) == ("[0 2 3]\n", "")

    select()
    files = list(tmp_path.rglob("*.code"))
    assert files
    for file in files:
        file.write_bytes(file.read_bytes()[:1000])
    select()
    assert all(file.stat().st_size > 1000 for file in files)
    shutil.rmtree(files[0].parent)
    files[0].parent.write_text("in the way")
    select()


@needs_unix
def test_without_a_home_nothing_is_cached_in_the_working_folder(tmp_path):
    code = (
        f"{WITHOUT_HOME}; from sim.kernel.compiling.folders import cache_folders; "
        "print(*(f.parent.name for f in cache_folders()))"
    )
    assert run_python(code, cwd=tmp_path).stdout == "__pycache__\n"

"""A few of the walks that `make soak` takes many of."""

from tests.soak.launches import write_users_files
from tests.soak.walks import Walk
from tests.tiers import quick_first


@quick_first("seed", range(8), count=1)
async def test_nothing_raises_and_the_numbers_are_those_of_a_run_without_a_screen(
    seed, tmp_path, monkeypatch
):
    monkeypatch.chdir(tmp_path)
    write_users_files(tmp_path)
    await Walk(seed, length=50).take()

import os
import sys
from pathlib import Path

import pytest

from sim.kernel.compiling.folders import cache_folders
from tests.helpers.commands import WITHOUT_HOME
from tests.helpers.demo import guest_processes, join, serving
from tests.helpers.terminal import Terminal
from tests.helpers.user_files import NOISE, write_problem_with_neighbour
from tests.helpers.waiting import is_alive, wait_until


@pytest.mark.slow
def test_without_a_home_the_server_has_a_passing_key_and_a_relative_cache_is_the_hosts(tmp_path):
    (tmp_path / "kernels").symlink_to(next(filter(Path.exists, cache_folders())).parent)
    (temporary := tmp_path / "temporary").mkdir()
    code = (
        f"{WITHOUT_HOME}; os.environ['NUMBA_CACHE_DIR'] = 'kernels'; "
        "from tui.cli import main; main()"
    )
    command = [sys.executable, "-c", code, "serve", "--port", "0"]
    with Terminal(command, env={"TMPDIR": str(temporary)}, cwd=tmp_path) as host:
        host.wait_for("Ctrl+C stops")
        assert "no home directory" in host.text
        assert "Compiling" not in host.text
        assert list(temporary.rglob("host_key"))
        host.press("\x03")
        assert host.wait_for_exit() == 0
    assert not list(temporary.iterdir())


@pytest.mark.slow
def test_guests_get_the_hosts_problem(tmp_path):
    path = write_problem_with_neighbour(tmp_path, NOISE)
    with serving(tmp_path, "--problem", path, "-N", "8") as server, join(server.port) as guest:
        guest.wait_for(" [/b]x ")
        guest.wait_for("widest gap 0")
        assert b"NOISE" not in guest.output
        assert b"LOADING" not in guest.output


@pytest.mark.slow
def test_guests_get_the_hosts_rule_and_path_and_their_workers_end_with_them(tmp_path):
    (tmp_path / "r.py").write_text(
        "import os, sim\nassert '/hosts/own' in os.environ['PATH']\n"
        "rule = sim.Rule(score=lambda points: points[:, 0] % 7, once=True)\n"
    )
    env = {"PATH": "/usr/bin:/bin:/hosts/own", "HOME": str(Path.home())}
    env |= {
        name: os.environ[name] for name in ("XDG_CACHE_HOME", "PYTHONPATH") if name in os.environ
    }
    with serving(tmp_path, "--lane", f"{tmp_path}/r.py", env=env) as server:
        with join(server.port) as guest:
            guest.wait_for("scores once")
            (worker,) = guest_processes(server.pid)[0].children()
        wait_until(lambda: not is_alive(worker))

import subprocess
import sys
from contextlib import nullcontext

import sim
from sim.engine import warming
from sim.settings import spec_of


def test_a_compiling_helper_that_hangs_is_ended(monkeypatch):
    started, real = [], subprocess.Popen

    def hanging(_, **options):
        assert options["stdin"] == subprocess.DEVNULL
        started.append(real([sys.executable, "-c", "import time; time.sleep(999)"], **options))
        return started[-1]

    monkeypatch.setattr(subprocess, "Popen", hanging)
    monkeypatch.setattr(warming, "available_cores", lambda: 2)
    monkeypatch.setattr(warming, "on_compiling", lambda start: start() or nullcontext())
    warming.warm_up([spec_of(sim.Settings(variant="steady"))])
    assert started[0].returncode is not None

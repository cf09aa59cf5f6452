"""The peak memory of a child process."""

import re
import subprocess
import tempfile
import time
from pathlib import Path


def run_and_weigh(command):
    """Its standard error, and its peak resident MB as Linux reports it.

    `ru_maxrss` will not do: a child inherits it from this process, with all the peers loaded.
    """
    with tempfile.TemporaryFile("w+") as errors:
        process, peak = subprocess.Popen(command, stdout=subprocess.DEVNULL, stderr=errors), 0
        while process.poll() is None:
            found = re.search(
                r"VmHWM:\s*(\d+)", Path(f"/proc/{process.pid}/status").read_text("utf-8")
            )
            peak = int(found[1]) * 1024 / 1e6 if found else peak
            time.sleep(0.05)
        assert process.returncode == 0
        errors.seek(0)
        return errors.read(), peak

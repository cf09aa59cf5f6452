import os
import platform
import sys
from importlib import import_module

BENCHMARKS = (
    "engine",
    "zdt",
    "own",
    "plugins",
    "headline",
    "objectives",
    "experiments",
    "runtime",
    "literature",
    "start",
    "app",
    "release",
    "lessons",
    "demo",
    "hall",
    "thin",
)

# The peers get one core too.
os.environ["OMP_NUM_THREADS"] = os.environ["OPENBLAS_NUM_THREADS"] = "1"

for name in sys.argv[1:] or BENCHMARKS:
    if name not in BENCHMARKS:
        sys.exit(f"choose from: {' '.join(BENCHMARKS)}")
    print(f"\n## {name} ({platform.machine()}, {os.cpu_count()} cores)", flush=True)
    import_module(f"tests.benchmarks.{name}").main()

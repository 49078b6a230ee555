"""`make bench`: every benchmark in one run. Name some to run only those."""

import subprocess
import sys

NAMES = ["kernels", "uncertainty", "pipeline", "scaling", "monitoring", "calibration"]

for name in sys.argv[1:] or NAMES:
    print(f"\n== {name}", flush=True)
    # A process each, so that one's imports and memory do not weigh on the next.
    subprocess.run([sys.executable, "-m", f"benchmarks.{name}"], check=True)

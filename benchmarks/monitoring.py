"""`riskcore monitor` on a hundred thousand and a million reports, timed from outside."""

import resource
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np

from benchmarks.pipeline import measure
from riskcore.monitoring.synthetic import simulate_reports

LEGS = 4


def write_reports(path: Path, count: int) -> None:
    """Nearly every time and position differs, as in ADS-C data, so each has to be parsed."""
    reports = simulate_reports(seed=1, flights=count // (LEGS + 1), legs=LEGS, gaps_min=(7, 30))
    for axis in ("latitude", "longitude"):
        scatter_deg = np.random.default_rng(list(axis.encode())).normal(0, 1e-3, count)
        reports[axis] = (reports[axis] + scatter_deg).round(9)
    reports.to_csv(path, index=False)


def cpu_seconds_of_commands() -> float:
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    return usage.ru_utime + usage.ru_stime


def main() -> None:
    seconds = []
    for count in (1_000, 100_000, 1_000_000):
        with TemporaryDirectory() as scratch:
            path = Path(scratch) / "reports.csv"
            write_reports(path, count)
            before = cpu_seconds_of_commands()
            usage = measure("monitor", path, "--separation-nm", 30, "--out", scratch)
        seconds.append(cpu_seconds_of_commands() - before)
        print(
            f"{count:,} reports: {usage.seconds:.1f} s, {seconds[-1]:.1f} s of CPU, "
            f"{usage.largest_process_mb:.0f} MB"
        )
    start_up, small, large = seconds
    ratio = (large - start_up) / (small - start_up)
    print(f"  ten times the file takes {ratio:.1f} times the CPU, less that of the smallest run")


if __name__ == "__main__":
    main()

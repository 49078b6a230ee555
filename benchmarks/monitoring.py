"""`riskcore monitor` on large files, timed from outside. `full_size` takes ten times as much."""

import resource
import sys
from collections.abc import Callable
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.csv

from benchmarks.parts import run_named
from benchmarks.pipeline import measure
from riskcore.monitoring.synthetic import simulate_positions, simulate_reports, simulate_traffic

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


def write_positions(path: Path, count: int) -> None:
    """OpenSky's state vectors, with all 16 columns, in order of time as they come."""
    per_flight = 640  # two legs of 53 min, every 10 s
    traffic = simulate_traffic(seed=1, flights=count // per_flight, gaps_min=(7, 30))
    traffic.iloc[:3][["waypoint", "latitude", "longitude"]].to_csv(path.with_name("fixes.csv"))
    with path.open("wb") as file:
        for start in range(0, len(traffic), 3000):
            track = simulate_positions(traffic[start : start + 3000], 10).sort_values("timestamp")
            time_s = track["timestamp"]
            states = {
                **{"time": time_s, "icao24": "abc123"},
                **{"lat": track["latitude"], "lon": track["longitude"]},
                **{"velocity": 246.933333333, "heading": 86.4599871234, "vertrate": 0.0},
                **{"callsign": track["callsign"], "onground": False, "alert": False, "spi": False},
                **{"squawk": 2000, "baroaltitude": 10668.0, "geoaltitude": 10812.78},
                **{"lastposupdate": time_s, "lastcontact": time_s + 0.25},
            }
            options = pyarrow.csv.WriteOptions(include_header=not start, quoting_style="none")
            pyarrow.csv.write_csv(
                pa.Table.from_pandas(pd.DataFrame(states), preserve_index=False), file, options
            )


def compare(what: str, write: Callable[[Path, int], None], large: int) -> None:
    for count in (large // 10, large):
        with TemporaryDirectory() as scratch:
            path, fixes = Path(scratch) / "traffic.csv", Path(scratch) / "fixes.csv"
            write(path, count)
            options = ["--fixes", fixes] if fixes.exists() else []
            before = cpu_seconds_of_commands()
            usage = measure("monitor", path, *options, "--separation-nm", 30, "--out", scratch)
            cpu_s = cpu_seconds_of_commands() - before
            print(
                f"{count:,} {what} in {path.stat().st_size / 1e6:,.0f} MB: {usage.seconds:.1f} s, "
                f"{cpu_s:.1f} s of CPU, {usage.largest_process_mb:,.0f} MB of memory"
            )


def reports() -> None:
    compare("reports", write_reports, 100_000)


def positions() -> None:
    compare("positions", write_positions, 1_000_000)


def full_size() -> None:
    compare("reports", write_reports, 1_000_000)
    compare("positions", write_positions, 10_000_000)


if __name__ == "__main__":
    run_named(reports, positions, *[full_size] * ("full_size" in sys.argv))

"""Synthetic traffic with a known speed scale, for the shipped example, tests and benchmarks.

`python -m riskcore.monitoring.synthetic FOLDER` writes the example again.
"""

import sys
from collections.abc import Callable
from pathlib import Path

import numpy as np
import pandas as pd

from riskcore.files import write_file
from riskcore.models.points import Floats
from riskcore.monitoring.analysis.traffic import METRES_PER_NM, WGS84

_START = np.datetime64("2026-01-05T00:00:00", "s")
_SPEED_KT = 480.0


def simulate_reports(
    seed: int,
    flights: int,
    scale_kt: float | Callable[[Floats], Floats] = 2.0,
    legs: int = 2,
    gaps_min: tuple[float, float] = (5.0, 60.0),
    steady_errors: bool = False,
    resolution_s: int = 1,
) -> pd.DataFrame:
    """Flights that follow each other eastwards across the date line, Mach assigned.

    Entry gaps are uniform on `gaps_min`. Each flight's speed error is Laplace(`scale_kt`), drawn
    anew on each leg unless `steady_errors` is set. A function gives the scale from the gap,
    which then holds for 20 flights in a row. Call signs come round again within days.
    """
    # Unlike Generator, RandomState promises the same numbers in every version of numpy.
    random = np.random.RandomState(seed)
    gap_min = random.uniform(*gaps_min, flights)
    scales_kt = np.empty(flights)
    if callable(scale_kt):
        gap_min = np.repeat(gap_min, 20)[:flights]
        scales_kt[:] = scale_kt(gap_min)
    else:
        scales_kt[:] = scale_kt
    error_kt = scales_kt[:, None] * random.laplace(size=(flights, 1 if steady_errors else legs))

    longitude = (175 + 10 * np.arange(legs + 1) + 180) % 360 - 180
    leg_nm = WGS84.inv(0, 45, 10, 45)[2] / METRES_PER_NM
    taken_s = np.broadcast_to(3600 * leg_nm / (_SPEED_KT + error_kt), (flights, legs))
    time_s = np.cumsum(np.column_stack([60 * np.cumsum(gap_min), taken_s]), axis=1)
    estimates = _stamps(time_s[:, :-1] + 3600 * leg_nm / _SPEED_KT, resolution_s)
    call_signs = [f"SYN{index % 500:03}" for index in range(flights)]
    return pd.DataFrame(
        {
            "flight": np.repeat(call_signs, legs + 1),
            "waypoint": np.tile([f"SYN{chr(ord('A') + i)}" for i in range(legs + 1)], flights),
            "latitude": 45.0,
            "longitude": np.tile(longitude, flights).astype(float),
            "flight_level": 350,
            "time": _stamps(time_s, resolution_s).ravel(),
            "estimated_time": np.column_stack([np.full(flights, ""), estimates]).ravel(),
            "mach_assigned": "yes",
        }
    )


def _stamps(time_s: Floats, resolution_s: int) -> np.ndarray:
    whole_s = (np.round(time_s / resolution_s) * resolution_s).astype(np.int64)
    return np.datetime_as_string(_START + whole_s, timezone="UTC")


def simulate_latencies(seed: int, messages: int) -> pd.DataFrame:
    """Log-normal latencies, `messages` of each measure."""
    random = np.random.RandomState(seed)
    medians_s = {"adsc": 22.0, "actp": 20.0, "acp": 45.0, "port": 18.0}
    seconds = [random.lognormal(np.log(median), 0.4, messages) for median in medians_s.values()]
    measure = np.repeat(list(medians_s), messages)
    return pd.DataFrame({"measure": measure, "seconds": np.concatenate(seconds).round(1)})


def example_files() -> dict[str, str]:
    """The text of each file of the shipped example."""
    tables = {
        "synthetic_reports.csv": simulate_reports(seed=343, flights=600),
        "synthetic_latencies.csv": simulate_latencies(seed=343, messages=200),
    }
    return {name: table.to_csv(index=False, lineterminator="\n") for name, table in tables.items()}


if __name__ == "__main__":
    for name, text in example_files().items():
        write_file(Path(sys.argv[1], name), text)

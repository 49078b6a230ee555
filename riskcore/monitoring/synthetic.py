"""Synthetic traffic with a known speed scale, for the shipped example, tests and benchmarks.

`python -m riskcore.monitoring.synthetic FOLDER` writes the example again.
"""

import sys
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from riskcore.files import write_file
from riskcore.models.points import Floats
from riskcore.monitoring.reading.places import METRES_PER_NM, WGS84
from riskcore.monitoring.reading.times import DAY_S

_START_S = np.datetime64("2026-01-05", "s").astype(float)
_SPEED_KT = 480.0


def simulate_traffic(
    seed: int,
    flights: int,
    scale_kt: float | Callable[[Floats], Floats] = 2.0,
    legs: int = 2,
    gaps_min: tuple[float, float] = (5.0, 60.0),
    steady_errors: bool = False,
    rounded_share: float = 0.0,
    wide: tuple[float, float] = (0.0, 0.0),
    wind_kt: float = 0.0,
    planned_kt: Sequence[float] = (_SPEED_KT,),
) -> pd.DataFrame:
    """Flights that follow each other eastwards across the date line, Mach assigned, as numbers.

    Entry gaps are uniform on `gaps_min`. Each flight's speed error is Laplace(`scale_kt`), drawn
    anew on each leg unless `steady_errors` is set. A function gives the scale from the gap,
    which then holds for 20 flights in a row. Call signs come round again within days.

    `wide` is a share of flights and the scale that they have instead. A day's flights share a
    normal error of deviation `wind_kt`. Each plans one of `planned_kt`, and `rounded_share` of
    them report in whole minutes.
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
    errors = random.laplace(size=(flights, 1 if steady_errors else legs))
    scales_kt[random.uniform(size=flights) < wide[0]] = wide[1]
    entry_s = 60 * np.cumsum(gap_min)
    day = (entry_s // DAY_S).astype(int)
    error_kt = scales_kt[:, None] * errors + random.normal(0, wind_kt, day[-1] + 1)[day, None]
    plan_kt = random.choice(planned_kt, (flights, 1))
    step_s = np.where(random.uniform(size=(flights, 1)) < rounded_share, 60, 1)

    longitude = (175 + 10 * np.arange(legs + 1) + 180) % 360 - 180
    leg_nm = WGS84.inv(0, 45, 10, 45)[2] / METRES_PER_NM
    taken_s = np.broadcast_to(3600 * leg_nm / (plan_kt + error_kt), (flights, legs))
    time_s = np.cumsum(np.column_stack([entry_s, taken_s]), axis=1)
    estimate_s = np.column_stack(
        [np.full(flights, np.nan), time_s[:, :-1] + 3600 * leg_nm / plan_kt]
    )
    call_signs = [f"SYN{index:03}" for index in range(500)]
    waypoints = [f"SYN{chr(ord('A') + index)}" for index in range(legs + 1)]
    flight, waypoint = np.divmod(np.arange(time_s.size), legs + 1)
    return pd.DataFrame(
        {
            "flight": pd.Categorical.from_codes(flight % len(call_signs), call_signs),
            "waypoint": pd.Categorical.from_codes(waypoint, waypoints),
            "latitude": 45.0,
            "longitude": longitude[waypoint].astype(float),
            "flight_level": 350,
            "time_s": _START_S + (np.round(time_s / step_s) * step_s).ravel(),
            "estimate_s": _START_S + (np.round(estimate_s / step_s) * step_s).ravel(),
            "mach": 1.0,
            "line": np.arange(time_s.size) + 2,
        }
    )


def simulate_reports(*arguments: Any, **options: Any) -> pd.DataFrame:
    """`simulate_traffic` with the columns and the spelling of a file."""
    traffic = simulate_traffic(*arguments, **options)
    reports = traffic.iloc[:, :5].astype({"flight": str, "waypoint": str})
    for name, seconds in (("time", "time_s"), ("estimated_time", "estimate_s")):
        stamps = np.datetime_as_string(traffic[seconds].to_numpy().astype("M8[s]"), timezone="UTC")
        reports[name] = np.where(traffic[seconds].isna(), "", stamps)
    return reports.assign(mach_assigned="yes")


def simulate_positions(traffic: pd.DataFrame, every_s: float) -> pd.DataFrame:
    """The flights of `simulate_traffic` on their geodesics, from just before to just after."""
    ends = traffic["waypoint"].nunique()
    time_s = traffic["time_s"].to_numpy().reshape(-1, ends)
    first, last = np.floor(time_s[:, 0] / every_s) - 1, np.ceil(time_s[:, -1] / every_s) + 1
    count = (last - first + 1).astype(int)
    flight = np.repeat(np.arange(count.size), count)
    at_s = every_s * (first[flight] + np.arange(flight.size) - (np.cumsum(count) - count)[flight])
    leg = np.sum(at_s[:, None] > time_s[flight, 1:-1], axis=1)
    start = traffic.iloc[flight * ends + leg]
    fraction = (at_s - time_s[flight, leg]) / (time_s[flight, leg + 1] - time_s[flight, leg])
    course_deg, _, leg_m = WGS84.inv(0, 45, 10, 45)
    longitude, latitude, _ = WGS84.fwd(
        start["longitude"], start["latitude"], np.full(leg.size, course_deg), fraction * leg_m
    )
    columns = {"callsign": start["flight"].to_numpy(), "timestamp": at_s.astype(np.int64)}
    return pd.DataFrame(columns).assign(
        latitude=np.round(latitude, 6), longitude=np.round(longitude, 6), altitude=35_000
    )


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

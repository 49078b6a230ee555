"""Losses of separation: at any waypoint, whichever way the flights came, and along a leg."""

from collections.abc import Iterator, Sequence

import numpy as np
import pandas as pd

from riskcore.monitoring.analysis.minimum import NOMINAL_SPEED_KT, Minimum
from riskcore.monitoring.analysis.traffic import TRACK, couples
from riskcore.monitoring.reading.findings import Findings, file_of, line_of

# Each flight is compared with at most this many behind it.
_NEIGHBOURS = 8
_HEAD_ON = "head-on after the waypoint"


def find_losses(
    reports: pd.DataFrame, legs: pd.DataFrame, minimum: Minimum, files: Sequence[Findings]
) -> pd.DataFrame:
    """Each couple of flights once, where they are closest, and the closest first.

    A report's speed is that of the leg from it, or else of the leg to it, or else the usual one.
    """
    onward_kt = legs.set_index("report")["speed_kt"].reindex(reports.index)
    speed_kt = onward_kt.fillna(onward_kt.shift())
    usual_kt = legs["speed_kt"].median() if len(legs) else NOMINAL_SPEED_KT
    reports = reports.assign(speed_kt=speed_kt, assumed_kt=speed_kt.fillna(usual_kt))

    found = pd.concat(
        [*_at_waypoints(reports, minimum), *_overtakes(legs), *_head_on(legs)], ignore_index=True
    )
    direction = np.where(found["seen"] == _HEAD_ON, -1, 1)
    leader, follower = (
        reports.loc[found[role]].reset_index(drop=True) for role in ("leader", "follower")
    )
    paths = np.array([findings.path for findings in files])
    losses = pd.DataFrame(
        {
            "leader": leader["flight"],
            "follower": follower["flight"],
            "waypoint": leader["waypoint"],
            "flight_level": leader["flight_level"].astype(int),
            "separation_nm": _floored(found["gap_min"] * leader["assumed_kt"] / 60),
            "closing_kt": (follower["speed_kt"] - direction * leader["speed_kt"]).round(1),
            "leader_line": line_of(leader["line"]),
            "follower_line": line_of(follower["line"]),
            "separation_min": _floored(found["gap_min"]),
            "seen": found["seen"],
            "time": np.datetime_as_string(
                leader["time_s"].to_numpy().astype("datetime64[s]"), timezone="UTC"
            ),
            "leader_file": paths[file_of(leader["line"])],
            "follower_file": paths[file_of(follower["line"])],
            "couple": couples(leader["journey"], follower["journey"]),
        }
    )
    # One flight that two rows give, as when it leaves one sector and enters the next.
    losses = losses[losses["leader"] != losses["follower"]]
    closest = "separation_min" if minimum.is_time else "separation_nm"
    losses = losses.sort_values([closest, "time"], kind="stable")
    return losses.drop_duplicates("couple").drop(columns="couple")


def _floored(values: pd.Series) -> pd.Series:
    return np.floor((100 * values).round(4)) / 100


def _neighbours(
    table: pd.DataFrame, keys: list[str], others: list[str]
) -> Iterator[tuple[pd.DataFrame, pd.DataFrame]]:
    """Rows with equal keys, and those that come one, two and so on behind them in time."""
    ordered = table.sort_values([*keys, "time_s", "journey"])[[*keys, "time_s", *others]]
    group = ordered.groupby(keys).ngroup().to_numpy()
    for lag in range(1, _NEIGHBOURS + 1):
        ahead = np.flatnonzero(group[:-lag] == group[lag:])
        yield (
            ordered.iloc[ahead].reset_index(drop=True),
            ordered.iloc[ahead + lag].reset_index(drop=True),
        )


def _at_waypoints(reports: pd.DataFrame, minimum: Minimum) -> Iterator[pd.DataFrame]:
    numbered = reports.reset_index(names="report")
    for leader, follower in _neighbours(
        numbered, ["place", "flight_level"], ["report", "assumed_kt"]
    ):
        gap_min, speed_kt = (follower["time_s"] - leader["time_s"]) / 60, leader["assumed_kt"]
        separation = gap_min * speed_kt / 60 / minimum.nm_per_unit(speed_kt)
        below = (separation - minimum.value).round(6) < 0
        yield _found(leader, follower, gap_min, "at the waypoint")[below]
        if not below.any():  # those further behind are no closer
            return


def _overtakes(legs: pd.DataFrame) -> Iterator[pd.DataFrame]:
    for leader, follower in _neighbours(legs, TRACK, ["report", "end_s"]):
        passed = follower["end_s"] < leader["end_s"]
        yield _found(leader, follower, 0.0, "overtaking after the waypoint")[passed]
        if not passed.any():
            return


def _head_on(legs: pd.DataFrame) -> Iterator[pd.DataFrame]:
    """Flights that are on one leg at once, in opposite directions, pass each other on it."""
    ends = legs[["origin", "destination"]]
    either_way = legs.assign(low=ends.min(axis=1), high=ends.max(axis=1))
    track = ["low", "high", "flight_level"]
    two_way = either_way[either_way.groupby(track)["origin"].transform("nunique") > 1]
    for first, second in _neighbours(two_way, track, ["report", "origin", "end_s"]):
        at_once = second["time_s"] < first["end_s"]
        yield _found(first, second, 0.0, _HEAD_ON)[at_once & (first["origin"] != second["origin"])]
        if not at_once.any():
            return


def _found(
    leader: pd.DataFrame, follower: pd.DataFrame, gap_min: pd.Series | float, seen: str
) -> pd.DataFrame:
    return pd.DataFrame(
        {
            "leader": leader["report"],
            "follower": follower["report"],
            "gap_min": gap_min,
            "seen": seen,
        }
    )

"""Legs and pairs from waypoint reports (Circular 343, eq. 29 to 37)."""

import numpy as np
import pandas as pd
from pyproj import Geod

from riskcore.models.points import Floats
from riskcore.monitoring.reading.findings import Findings

WGS84 = Geod(ellps="WGS84")
METRES_PER_NM = 1852.0
SLOWEST_KT, FASTEST_KT = 100.0, 800.0
# After this long a silence, the call sign belongs to another flight.
_LONGEST_LEG_S = 4 * 3600.0
_WAYPOINT_RADIUS_NM = 10.0


def build_legs(reports: pd.DataFrame, findings: Findings) -> pd.DataFrame:
    """Two successive reports of one flight at one level.

    `journey` numbers the flights, since call signs repeat. `rounded` marks a leg timed in whole
    minutes, and `error_slack_kt` is the most that rounding can have added to `error_kt`.
    """
    _note_odd_waypoints(reports, findings)
    start = reports.iloc[:-1].reset_index(drop=True)
    end = reports.iloc[1:].reset_index(drop=True)
    taken_s = end["time_s"] - start["time_s"]
    same_flight = (start["flight"] == end["flight"]) & (taken_s <= _LONGEST_LEG_S)
    level = same_flight & (start["flight_level"] == end["flight_level"])
    distance_nm = _distance_nm(start, end)
    speed_kt = 3600 * distance_nm / taken_s
    expected_kt = 3600 * distance_nm / (end["estimate_s"] - start["time_s"])

    possible = level & speed_kt.between(SLOWEST_KT, FASTEST_KT)
    estimated = expected_kt.between(SLOWEST_KT, FASTEST_KT)
    impossible = f"impossible speed (outside {SLOWEST_KT:g} to {FASTEST_KT:g} kt)"
    findings.add(f"leg to this row left out: {impossible}", end["line"][level & ~possible])
    findings.add(
        f"row used without its estimated_time: {impossible}",
        end["line"][possible & ~estimated & end["estimate_s"].notna()],
    )
    findings.add(
        "row left out: no report before or after it of the same flight and level",
        np.setdiff1d(reports["line"], np.r_[start["line"][level], end["line"][level]]),
    )
    if changes := (same_flight & ~level).sum():
        findings.notes.append(f"Changes of level, which make no leg: {changes:,}.")

    time_rounded = _rounded(reports["time_s"])
    minute_kt = speed_kt * 60 / taken_s
    halves = time_rounded[1:] * 0.5 + _rounded(reports["estimate_s"])[1:] * 0.5
    legs = pd.DataFrame(
        {
            "journey": (~same_flight).cumsum(),
            "flight": end["flight"],
            "origin": start["waypoint"],
            "destination": end["waypoint"],
            "flight_level": end["flight_level"],
            "time_s": start["time_s"],
            "speed_kt": speed_kt,
            "error_kt": (speed_kt - expected_kt).where(estimated),
            # A late estimate moves the implied speed less than an early one; this bounds both.
            "error_slack_kt": halves * np.fmax(speed_kt, expected_kt) ** 2 / (60 * distance_nm),
            "mach": end["mach"].fillna(start["mach"]) == 1,
            "rounded": time_rounded[:-1] & time_rounded[1:],
            "minute_kt": minute_kt,
            "first_line": start["line"],
            "line": end["line"],
        }
    )
    return legs[possible].reset_index(drop=True)


def build_pairs(legs: pd.DataFrame) -> pd.DataFrame:
    """Two flights that follow each other on the same directed leg and level.

    `closing_kt` is −W, the follower's speed less the leader's. Where both legs are timed in whole
    minutes, it moves in steps of `step_kt` and the separation in steps of `step_nm`.
    """
    track = ["origin", "destination", "flight_level"]
    # A tie goes by call sign: by arrival, the leader would always be the faster.
    ordered = legs.sort_values([*track, "time_s", "journey"]).reset_index(names="leg")
    leader = ordered.iloc[:-1].reset_index(drop=True)
    follower = ordered.iloc[1:].reset_index(drop=True)
    gap_min = (follower["time_s"] - leader["time_s"]) / 60
    rounded = leader["rounded"] & follower["rounded"]
    pairs = pd.DataFrame(
        {
            "leader_leg": leader["leg"],
            "follower_leg": follower["leg"],
            "leader": leader["journey"],
            "follower": follower["journey"],
            "gap_min": gap_min,
            # Rounding keeps a pair at exactly the minimum from falling a last bit below it.
            "separation_nm": (gap_min * leader["speed_kt"] / 60).round(6),
            "closing_kt": (follower["speed_kt"] - leader["speed_kt"]).round(6),
            "step_kt": rounded * (leader["minute_kt"] + follower["minute_kt"]) / 2,
            "step_nm": rounded * leader["speed_kt"] / 60,
        }
    )
    follows = (leader[track] == follower[track]).all(axis=1)
    pairs = pairs[follows & (leader["journey"] != follower["journey"])].reset_index(drop=True)
    # The same two flights make a pair on every leg that they share.
    both = np.sort(pairs[["leader", "follower"]].to_numpy(dtype=np.int64), axis=1)
    return pairs.assign(couple=both[:, 0] << 32 | both[:, 1])


def _distance_nm(start: pd.DataFrame, end: pd.DataFrame) -> Floats:
    corners = [place[axis].tolist() for place in (start, end) for axis in ("longitude", "latitude")]
    return np.array(WGS84.inv(*corners)[2]) / METRES_PER_NM


def _rounded(times_s: pd.Series) -> np.ndarray:
    """The times on a whole minute, if there are far more of them than the 1 in 60 of chance."""
    whole = (times_s % 60 == 0).to_numpy()
    return whole & (whole.sum() > 0.2 * times_s.count())


def _note_odd_waypoints(reports: pd.DataFrame, findings: Findings) -> None:
    # Medians that are themselves reported values hold across the date line.
    places = reports.groupby("waypoint", observed=True)[["latitude", "longitude"]]
    usual = places.quantile(0.5, interpolation="lower")
    commonest_first = usual.loc[places.size().sort_values(ascending=False, kind="stable").index]
    aliases = commonest_first.index[commonest_first.round(2).duplicated()]
    findings.add(
        "kept, but check: this position usually has another waypoint name, and names must match "
        "to make a pair",
        reports["line"][reports["waypoint"].isin(aliases)],
    )
    usual = usual.loc[reports["waypoint"]]
    findings.add(
        f"kept, but check: over {_WAYPOINT_RADIUS_NM:g} NM from this waypoint's usual position",
        reports["line"][_distance_nm(reports, usual) > _WAYPOINT_RADIUS_NM],
    )

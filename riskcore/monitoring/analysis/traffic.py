"""Legs and pairs from waypoint reports (Circular 343, eq. 29 to 37)."""

import numpy as np
import pandas as pd
from scipy import stats

from riskcore.monitoring.analysis.minimum import Minimum
from riskcore.monitoring.reading.findings import Ledger, file_of
from riskcore.monitoring.reading.places import FASTEST_KT, SLOWEST_KT, course_and_distance
from riskcore.monitoring.reading.times import DAY_S

TRACK = ["origin", "destination", "flight_level"]


def build_legs(reports: pd.DataFrame, ledger: Ledger) -> pd.DataFrame:
    """Two successive reports of one flight at one level; `report` is the first of them.

    `minute_kt` is what a minute does to the speed. `rounded_ends` counts the times that may be in
    whole minutes, and `error_slack_kt` is the most that rounding can have added to `error_kt`.
    """
    start = reports.iloc[:-1].reset_index(drop=True)
    end = reports.iloc[1:].reset_index(drop=True)
    taken_s = end["time_s"] - start["time_s"]
    same_flight = start["journey"] == end["journey"]
    level = same_flight & (start["flight_level"] == end["flight_level"])
    course_deg, distance_nm = course_and_distance(
        *(place[["latitude", "longitude"]].to_numpy() for place in (start, end))
    )
    speed_kt = 3600 * distance_nm / taken_s
    expected_kt = 3600 * distance_nm / (end["estimate_s"] - start["time_s"])

    moves = level & (start["place"] != end["place"])
    possible = level & speed_kt.between(SLOWEST_KT, FASTEST_KT)
    estimated = expected_kt.between(SLOWEST_KT, FASTEST_KT)
    impossible = f"impossible speed (outside {SLOWEST_KT:g} to {FASTEST_KT:g} kt)"
    ledger.add(f"leg to this row left out: {impossible}", end["line"][moves & ~possible], True)
    ledger.add("leg to this row left out: one place twice", end["line"][level & ~moves & ~possible])
    ledger.add(
        f"row used without its estimated_time: {impossible}",
        end["line"][possible & ~estimated & end["estimate_s"].notna()],
        unusable=True,
    )
    ledger.add(
        "row makes no leg: no report before or after it of the same flight and level",
        np.setdiff1d(reports["line"], np.r_[start["line"][level], end["line"][level]]),
    )
    if changes := (same_flight & ~level).sum():
        ledger.files[0].notes.append(f"Changes of level, which make no leg: {changes:,}.")

    time_rounded, estimate_rounded = (
        _rounded(reports[name], reports["line"]) for name in ("time_s", "estimate_s")
    )
    # A late estimate moves the implied speed less than an early one; this bounds both.
    slack_kt = np.fmax(speed_kt, expected_kt.where(estimated)) ** 2 / 60 / distance_nm
    mach = end["mach"].fillna(start["mach"])
    legs = pd.DataFrame(
        {
            "report": start.index,
            "journey": end["journey"],
            "origin": start["place"],
            "destination": end["place"],
            "flight_level": end["flight_level"],
            "quadrant": np.round(course_deg / 90) % 4,
            "day": start["time_s"] // DAY_S,
            "time_s": start["time_s"],
            "end_s": end["time_s"],
            "speed_kt": speed_kt,
            "error_kt": (speed_kt - expected_kt).where(estimated),
            "error_slack_kt": slack_kt.where(time_rounded[1:] | estimate_rounded[1:], 0.0),
            "mach": mach == 1,
            "mach_known": mach.notna(),
            "rounded_ends": time_rounded[:-1].astype(int) + time_rounded[1:],
            "minute_kt": speed_kt * 60 / taken_s,
            "line": end["line"],
        }
    )
    return legs[possible].reset_index(drop=True)


def build_pairs(legs: pd.DataFrame, minimum: Minimum) -> pd.DataFrame:
    """Two flights that follow each other on the same directed leg and level.

    `above` is the separation at the first waypoint less the minimum, in the minimum's unit.
    `counted` is the same, unless the pair ends the leg closer still and below the minimum.
    `closing_kt` is −W, the follower's speed less the leader's. Times in whole minutes move it in
    steps of `step_kt`, by `blur_kt` at most, and move the separation by about `slack`.
    """
    # A tie goes by call sign: by arrival, the leader would always be the faster.
    ordered = legs.sort_values([*TRACK, "time_s", "journey"]).reset_index(names="leg")
    leader = ordered.iloc[:-1].reset_index(drop=True)
    follower = ordered.iloc[1:].reset_index(drop=True)
    gap_min, end_gap_min = ((follower[at] - leader[at]) / 60 for at in ("time_s", "end_s"))
    nm_per_unit = minimum.nm_per_unit(leader["speed_kt"])
    per_min = leader["speed_kt"] / 60 / nm_per_unit
    # Rounding keeps a pair at exactly the minimum from falling a last bit below it.
    above, end_above = ((gap * per_min - minimum.value).round(6) for gap in (gap_min, end_gap_min))
    minute_kt = (leader["minute_kt"] + follower["minute_kt"]) / 2
    rounded_ends = leader["rounded_ends"] + follower["rounded_ends"]
    pairs = pd.DataFrame(
        {
            "leader_leg": leader["leg"],
            "follower_leg": follower["leg"],
            "leader": leader["journey"],
            "follower": follower["journey"],
            "day": leader["day"],
            "gap_min": gap_min,
            "above": above,
            "counted": above.where(end_above >= 0, np.minimum(above, end_above)),
            "nm_per_unit": nm_per_unit,
            "closing_kt": (follower["speed_kt"] - leader["speed_kt"]).round(6),
            "minute_kt": minute_kt,
            "step_kt": (rounded_ends == 4) * minute_kt,
            "blur_kt": rounded_ends * minute_kt / 2,
            "slack": (rounded_ends > 0) * per_min / 2,
        }
    )
    follows = (leader[TRACK] == follower[TRACK]).all(axis=1)
    pairs = pairs[follows & (leader["journey"] != follower["journey"])].reset_index(drop=True)
    return pairs.assign(couple=couples(pairs["leader"], pairs["follower"]))


def couples(leader: pd.Series, follower: pd.Series) -> pd.Series:
    """One number for two flights, which make a pair on every leg that they share."""
    return np.minimum(leader, follower) * 2**32 + np.maximum(leader, follower)


def net_of_planned(pairs: pd.DataFrame, legs: pd.DataFrame) -> pd.DataFrame:
    """The pairs with both estimates, closing only as far as those did not foresee."""
    leader, follower = (
        legs.loc[pairs[role]].set_axis(pairs.index) for role in ("leader_leg", "follower_leg")
    )
    rounded = (leader["error_slack_kt"] > 0) & (follower["error_slack_kt"] > 0)
    return pairs.assign(
        closing_kt=(follower["error_kt"] - leader["error_kt"]).round(6),
        step_kt=rounded * pairs["minute_kt"],
        blur_kt=leader["error_slack_kt"] + follower["error_slack_kt"],
    ).dropna(subset="closing_kt")


def _rounded(times_s: pd.Series, rows: pd.Series) -> np.ndarray:
    """The times on a whole minute, in each file where no other second is nearly as common."""
    whole = (times_s % 60 == 0).to_numpy(copy=True)
    files = file_of(rows)
    for index, seconds in (times_s % 60).groupby(files):
        counts = seconds.value_counts()
        zeros, rival = counts.get(0, 0), np.max(counts[counts.index != 0].to_numpy(), initial=0)
        # A few rows show nothing either way, so a fifth of them is enough.
        plain = zeros > 0.2 * seconds.count() and zeros > 2 * rival
        if not plain and stats.binom.sf(zeros - 1, zeros + rival, 0.5) > 0.01:
            whole[files == index] = False
    return whole

"""From positions with no waypoint to each flight's passages of the fixes.

Between two positions a flight is taken to fly the great circle at a steady speed. It passes a fix
at its nearest approach, if that is near enough.
"""

import itertools

import numpy as np
import pandas as pd
from scipy.spatial import KDTree

from riskcore.errors import InputError
from riskcore.models.points import Floats, Indices
from riskcore.monitoring.reading import values
from riskcore.monitoring.reading.findings import Ledger
from riskcore.monitoring.reading.places import FASTEST_KT, LONGEST_SILENCE_S
from riskcore.monitoring.reading.table import Options, Table
from riskcore.monitoring.reading.times import read_times

_EARTH_NM = 3440.065
_LONGEST_GAP_MIN = 35
# Time stamps jitter, so a step may be this much too long before its position counts as false.
_JITTER_NM = 2.0
# Approaches to one fix that are further apart than this are separate passages.
_ONE_PASSAGE_S = 600.0
# A track that only starts or ends near a fix has passed it if it does so this near.
_AT_THE_FIX_NM = 0.1
_SPARSE_S = 120.0
_STEPS_AT_ONCE = 200_000


def read_positions(table: Table, options: Options) -> pd.DataFrame:
    """The usable rows. Single precision holds a position to a metre, in half the memory."""
    if not options.fixes:
        raise InputError(
            f"{table.findings.path} has positions but no column waypoint; give --fixes FILE, with "
            "the waypoint, latitude and longitude of each fix, to find where flights pass them, "
            "or --column waypoint=HEADER if a column names the waypoints"
        )
    flight, time = (
        next(name for name in choices if name in table.columns)
        for choices in (("flight", "aircraft"), ("position_time", "time"))
    )
    positions = {"flight": values.names(table.columns[flight])}
    (positions["time_s"],) = read_times(table, [time], options.date_order)
    positions["latitude"], positions["longitude"] = (
        degrees.astype(np.float32) for degrees in values.coordinates_deg(table)
    )
    height, levels = values.flight_levels(table)
    positions["flight_level"] = levels.astype(np.float32)
    headings = (flight, time, "latitude", "longitude", height)
    known = dict(zip(headings, map(pd.notna, positions.values()), strict=True))
    # Aircraft on the ground or out of cover fill such files with blanks, too many to list.
    usable = table.usable(known, by_line=False)
    positions["line"] = table.rows
    return pd.DataFrame({name: positions.pop(name)[usable] for name in list(positions)}, copy=False)


def find_passages(
    positions: pd.DataFrame, fixes: pd.DataFrame, within_nm: float, ledger: Ledger
) -> pd.DataFrame:
    """A report for each passage. Its position is the flight's own, abeam the fix."""
    order = np.lexsort((positions["time_s"], positions["flight"].cat.codes))
    tree = KDTree(_points_nm(fixes))
    found, broken = [], 0
    for start in range(0, order.size, _STEPS_AT_ONCE):
        track = positions.iloc[order[start : start + _STEPS_AT_ONCE + 1]]
        approaches, breaks = _approaches(track, tree, within_nm)
        found.append(approaches)
        broken += breaks
    passages = _nearest(pd.concat(found, ignore_index=True))
    if passages.empty:
        raise InputError(
            f"no flight passes within {within_nm:g} NM of a fix between two positions at most "
            f"{_LONGEST_GAP_MIN} min apart; check --fixes, or give a larger --within-nm"
        )
    fix = fixes.iloc[passages["fix"]].reset_index(drop=True)
    ledger.cautions.append(
        f"{len(positions):,} positions give {len(passages):,} passages within {within_nm:g} NM of "
        f"{passages['fix'].nunique():,} of the {len(fixes):,} fixes. Separation is seen only there."
        + (
            f" No passage is sought in {broken:,} gaps of over {_LONGEST_GAP_MIN} min or jumps at "
            f"over {FASTEST_KT:g} kt."
        )
        * bool(broken)
    )
    if (gap_s := passages["taken_s"].median()) > _SPARSE_S:
        ledger.cautions.append(
            f"Passages are interpolated between positions {gap_s / 60:.0f} min apart, which "
            "smooths changes of speed. On legs that are not much longer, the scale is understated."
        )
    own = ["flight", "time_s", "latitude", "longitude", "flight_level", "line"]
    return passages[own].assign(
        waypoint=fix["waypoint"], fix_latitude=fix["latitude"], fix_longitude=fix["longitude"]
    )


def _points_nm(places: pd.DataFrame) -> Floats:
    latitude, longitude = np.radians(places[["latitude", "longitude"]].to_numpy(float)).T
    across = np.cos(latitude)
    return _EARTH_NM * np.column_stack(
        [across * np.cos(longitude), across * np.sin(longitude), np.sin(latitude)]
    )


def _approaches(track: pd.DataFrame, fixes: KDTree, within_nm: float) -> tuple[pd.DataFrame, int]:
    """The nearest point of each step to each fix in reach, and the count of steps that are none."""
    points, time_s = _points_nm(track), track["time_s"].to_numpy()
    moves, taken_s = np.diff(points, axis=0), np.diff(time_s)
    length_nm = np.linalg.norm(moves, axis=1)
    same_flight = (np.diff(track["flight"].cat.codes) == 0) & (taken_s < LONGEST_SILENCE_S)
    flown = (taken_s <= 60 * _LONGEST_GAP_MIN) & (
        length_nm <= FASTEST_KT * taken_s / 3600 + _JITTER_NM
    )
    steps = np.flatnonzero(same_flight & flown & (length_nm > 0))
    near, fix = _in_reach(fixes, points[steps] + moves[steps] / 2, length_nm[steps] / 2 + within_nm)
    step = steps[near]

    along = np.sum((fixes.data[fix] - points[step]) * moves[step], axis=1) / length_nm[step] ** 2
    fraction = along.clip(0, 1)
    nearest = points[step] + fraction[:, None] * moves[step]
    nearest *= _EARTH_NM / np.linalg.norm(nearest, axis=1, keepdims=True)
    row = track.iloc[step + (fraction > 0.5)].reset_index(drop=True)
    approaches = row.assign(
        fix=fix,
        time_s=time_s[step] + fraction * taken_s[step],
        taken_s=taken_s[step],
        latitude=np.degrees(np.arcsin(nearest[:, 2] / _EARTH_NM)),
        longitude=np.degrees(np.arctan2(nearest[:, 1], nearest[:, 0])),
        flight_level=row["flight_level"].astype(float),
        miss_nm=np.linalg.norm(nearest - fixes.data[fix], axis=1),
        starts_before=along * length_nm[step] >= -_AT_THE_FIX_NM,
        ends_after=(along - 1) * length_nm[step] <= _AT_THE_FIX_NM,
    )
    return approaches[approaches["miss_nm"] <= within_nm], int(np.sum(same_flight & ~flown))


def _in_reach(fixes: KDTree, centres: Floats, reach_nm: Floats) -> tuple[Indices, Indices]:
    """Each centre with each fix within its reach. Most have none, which is quick to find."""
    distance_nm, _ = fixes.query(centres, distance_upper_bound=reach_nm.max(initial=1.0))
    near = np.flatnonzero(distance_nm <= reach_nm)
    lists = fixes.query_ball_point(centres[near], reach_nm[near])
    fix = np.fromiter(itertools.chain.from_iterable(lists), np.intp)
    return np.repeat(near, np.fromiter(map(len, lists), np.intp)), fix


def _nearest(approaches: pd.DataFrame) -> pd.DataFrame:
    """The nearest approach of each visit to a fix in which the flight came up to it and left it."""
    ordered = approaches.sort_values(["fix", "flight", "time_s"])
    visit = (
        (ordered["fix"].diff() != 0)
        | (ordered["flight"].cat.codes.diff() != 0)
        | (ordered["time_s"].diff() > _ONE_PASSAGE_S)
    ).cumsum()
    visits = ordered.groupby(visit)
    passed = visits["starts_before"].any() & visits["ends_after"].any()
    return ordered.loc[visits["miss_nm"].idxmin()[passed]].reset_index(drop=True)

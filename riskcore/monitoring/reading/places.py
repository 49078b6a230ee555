"""Which reports are of one place. A name can stand for several, and several names for one."""

import numpy as np
import pandas as pd
from pyproj import Geod

from riskcore.models.points import Floats, Indices
from riskcore.monitoring.reading.findings import Ledger

WGS84 = Geod(ellps="WGS84")
METRES_PER_NM = 1852.0
SLOWEST_KT, FASTEST_KT = 100.0, 800.0
# After this long a silence, a call sign belongs to another flight.
LONGEST_SILENCE_S = 4 * 3600.0
_RADIUS_NM = 10.0
# A name with more places than this, such as POS, names none: the rest go by position alone.
_MOST_PLACES = 8


def course_and_distance(start: Floats, end: Floats) -> tuple[Floats, Floats]:
    """In degrees and NM, between rows of latitude and longitude."""
    corners = [place[:, axis].tolist() for place in (start, end) for axis in (1, 0)]
    course_deg, _, metres = WGS84.inv(*corners)
    return np.array(course_deg), np.array(metres) / METRES_PER_NM


def number_places(reports: pd.DataFrame, ledger: Ledger) -> Indices:
    """A number for each report, equal for those at one place."""
    name, line = reports["waypoint"].cat.codes.to_numpy(), reports["line"].to_numpy()
    centre = _centres(name, reports[["fix_latitude", "fix_longitude"]].to_numpy())
    north, east = np.round(100 * centre).astype(np.int64).T
    place = pd.factorize(north * 100_000 + east, sort=True)[0]

    sites = pd.DataFrame({"name": name, "place": place})
    count = sites.groupby(["name", "place"])["name"].transform("size")
    commonest_first = sites.loc[count.sort_values(ascending=False, kind="stable").index]
    usual_place = commonest_first.groupby("name")["place"].transform("first").sort_index()
    usual_name = commonest_first.groupby("place")["name"].transform("first").sort_index()
    elsewhere = place != usual_place
    finding = f"kept as another place: over {_RADIUS_NM:g} NM from this waypoint's usual position"
    ledger.add(finding, line[elsewhere])
    # Alone there, the position is most likely mistyped, and the flight's pairs are lost.
    ledger.add(finding, line[elsewhere & (count == 1)], unusable=True)
    ledger.add(
        "kept as the same place: this position usually has another waypoint name",
        line[name != usual_name],
    )
    return place


def _centres(name: np.ndarray, position: Floats) -> Floats:
    """For each report, a central one of that name within the radius, or else its own position."""
    centre = position.copy()
    left = np.lexsort((position[:, 0], position[:, 1], name))
    for _ in range(_MOST_PLACES):
        _, first, count = np.unique(name[left], return_index=True, return_counts=True)
        middle = position[np.repeat(left[first + (count - 1) // 2], count)]
        near = np.all(position[left] == middle, axis=1)
        near[~near] = course_and_distance(position[left[~near]], middle[~near])[1] <= _RADIUS_NM
        centre[left[near]] = middle[near]
        left = left[~near]
    return centre

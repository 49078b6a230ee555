"""Where a fix is: from the user's list, or from a name that spells its own coordinates."""

import re
from math import nan

import numpy as np
import pandas as pd

from riskcore.errors import InputError
from riskcore.models.points import Floats
from riskcore.monitoring.reading import cells, values
from riskcore.monitoring.reading.findings import Ledger, printable
from riskcore.monitoring.reading.layouts import FIXES
from riskcore.monitoring.reading.table import Options, read_tables

_FLIGHT_PLAN = re.compile(r"(\d\d(?:\d\d){0,2}[NS])[ /]?(\d{2,3}|\d{5}|\d{7})([EW])")
_LETTERS_FIRST = re.compile(r"([NS])(\d+)[ /]?([EW])(\d+)")
# ARINC 424: the letter gives the quadrant, and stands in the middle from 100° of longitude on.
_FIVE_CHARACTERS = re.compile(r"(\d\d)(?:(\d\d)([NESW])|([NESW])(\d\d))")
_QUADRANTS = {"N": (1, -1), "E": (1, 1), "S": (-1, 1), "W": (-1, -1)}
_HALF_DEGREE = re.compile(r"H(\d\d)(\d\d)")


def read_fixes(options: Options, ledger: Ledger) -> pd.DataFrame | None:
    """`waypoint`, `latitude` and `longitude` of each. A fix with no position takes its name's."""
    if not options.fixes:
        return None
    frames = []
    for table in read_tables(options.fixes, [FIXES], options, ledger):
        name = values.names(table.columns["waypoint"])
        latitude, longitude = values.coordinates_deg(table)
        blank = ~values.has_coordinates(table)
        latitude[blank], longitude[blank] = locate(name[blank], None)
        fixes = pd.DataFrame({"waypoint": name, "latitude": latitude, "longitude": longitude})
        frames.append(fixes[table.usable({c: fixes[c].notna().to_numpy() for c in fixes})])
    fixes = values.stacked(frames)
    return fixes[~fixes.round(2).duplicated()].reset_index(drop=True)


def locate(names: pd.Categorical, fixes: pd.DataFrame | None) -> tuple[Floats, Floats]:
    """The latitude and longitude of each name; NaN where it is not known."""
    names = names.remove_unused_categories()
    places = {name: spelt_position(name) for name in names.categories}
    if fixes is not None:
        used = fixes[fixes["waypoint"].isin(names.categories)]
        if len(twice := used["waypoint"][used["waypoint"].duplicated()]):
            raise InputError(
                f"--fixes gives {printable(twice.iloc[0])} two positions; keep the right one"
            )
        places |= {fix.waypoint: (fix.latitude, fix.longitude) for fix in used.itertuples()}
    latitude, longitude = np.array([*places.values(), (nan, nan)])[names.codes].T
    return latitude, longitude


def spelt_position(name: str) -> tuple[float, float]:
    """52N030W, 5230N03000W, N52W030, 5230N (52°N 30°W), 52N30 (52°N 130°W) or H5230."""
    if parts := _LETTERS_FIRST.fullmatch(name):
        name = parts[2] + parts[1] + parts[4] + parts[3]
    latitude = longitude = nan
    if parts := _FLIGHT_PLAN.fullmatch(name):
        latitude, longitude = cells.latitude_deg(parts[1]), cells.longitude_deg(parts[2] + parts[3])
    elif parts := _FIVE_CHARACTERS.fullmatch(name):
        north, east = _QUADRANTS[parts[3] or parts[4]]
        latitude, longitude = north * int(parts[1]), east * int(parts[2] or f"1{parts[5]}")
    elif parts := _HALF_DEGREE.fullmatch(name):
        latitude, longitude = int(parts[1]) + 0.5, -int(parts[2])
    if abs(latitude) <= 90 and abs(longitude) <= 180:
        return latitude, -180 if longitude == 180 else longitude
    return nan, nan

"""The file of waypoint reports."""

import numpy as np
import pandas as pd

from riskcore.monitoring.reading import cells
from riskcore.monitoring.reading.findings import Findings
from riskcore.monitoring.reading.table import Cells, read_table
from riskcore.monitoring.reading.times import read_times

REQUIRED = ("flight", "waypoint", "latitude", "longitude", "flight_level", "time")
_SPELLINGS = {
    "flight": ("call_sign", "flight_id", "acid"),
    "waypoint": ("fix",),
    "latitude": ("lat",),
    "longitude": ("lon", "long", "lng"),
    "flight_level": ("fl", "level"),
    "time": ("timestamp", "date_time", "ato"),
    "estimated_time": ("estimate", "eto", "eta"),
    "mach_assigned": (),
    "date": (),
}


def read_reports(findings: Findings, date_order: str | None = None) -> pd.DataFrame:
    """Each usable report once, by call sign and time, whatever the order of the file's rows.

    `estimate_s` and `mach` (1 or 0) are NaN where the file does not give them.
    """
    table = read_table(findings, _SPELLINGS, REQUIRED)
    columns = table.columns
    time_s, estimate_s = read_times(table, date_order)
    mach = columns.get("mach_assigned")
    reports = pd.DataFrame(
        {
            "flight": _names(columns["flight"]),
            "time_s": time_s,
            "waypoint": _names(columns["waypoint"]),
            "estimate_s": estimate_s,
            "mach": mach.parse(cells.answer) if mach else np.nan,
            "flight_level": columns["flight_level"].parse(cells.flight_level),
            "latitude": columns["latitude"].parse(cells.latitude_deg),
            "longitude": columns["longitude"].parse(cells.longitude_deg),
        }
    )
    content = list(reports.columns)
    reports["line"] = table.lines
    known = reports.notna().rename(columns={"time_s": "time"})
    usable = table.usable({name: known[name].to_numpy() for name in REQUIRED})
    for name, parsed in (("estimated_time", "estimate_s"), ("mach_assigned", "mach")):
        if name in columns:
            unreadable = usable & columns[name].filled & ~known[parsed].to_numpy()
            findings.add(f"row used without its {name}: unreadable", table.lines[unreadable])

    reports = reports[usable].sort_values([*content, "line"])
    repeats = reports.duplicated(content)
    findings.add("row left out: repeats another row", reports["line"][repeats])
    rivals = reports.duplicated(["flight", "time_s", "waypoint"])
    findings.add(
        "row left out: differs from another row of the same flight, waypoint and time",
        reports["line"][rivals & ~repeats],
    )
    return reports[~rivals].reset_index(drop=True)


def _names(column: Cells) -> pd.Categorical:
    """Names in upper case, in alphabetical order, and missing where empty."""
    return pd.Categorical([text.upper() or None for text in column.texts])[column.codes]

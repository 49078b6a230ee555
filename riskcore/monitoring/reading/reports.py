"""Traffic in any layout, as one clean table of reports: a row for each flight at each waypoint."""

from collections.abc import Iterator, Sequence
from pathlib import Path

import numpy as np
import pandas as pd

from riskcore.errors import InputError
from riskcore.models.points import Floats, Indices
from riskcore.monitoring.reading import cells, values
from riskcore.monitoring.reading.estimates import checked_estimates_s
from riskcore.monitoring.reading.findings import Ledger, printable
from riskcore.monitoring.reading.fixes import locate, read_fixes
from riskcore.monitoring.reading.layouts import POSITIONS, REPORTS, SAMPLE
from riskcore.monitoring.reading.passages import find_passages, read_positions
from riskcore.monitoring.reading.places import LONGEST_SILENCE_S, number_places
from riskcore.monitoring.reading.table import Options, Table, read_tables
from riskcore.monitoring.reading.times import read_times

# What a report is to its flight. At one instant, an exit sorts before the next row's entry.
_WAYPOINT, _EXIT, _ENTRY = 0, 1, 2
_CONTENT = [
    *("flight", "time_s", "role", "waypoint", "estimate_s", "mach"),
    *("flight_level", "latitude", "longitude"),
]


def read_reports(paths: Sequence[Path], options: Options, ledger: Ledger) -> pd.DataFrame:
    """The reports of all files, as `tidy_reports` gives them."""
    of_fixes = Ledger()
    fixes = read_fixes(options, of_fixes)
    reports: list[pd.DataFrame] = []
    positions = []
    for table in read_tables(paths, (REPORTS, SAMPLE, POSITIONS), options, ledger):
        if table.layout is POSITIONS:
            positions.append(read_positions(table, options))
        elif table.layout is SAMPLE:
            reports += _entries_and_exits(table, options, fixes)
        else:
            reports.append(_waypoint_reports(table, options, fixes))
        del table  # a large one would stay beside the passages
    if positions:
        positions = [values.stacked(positions)]  # and let the parts go
        reports.append(find_passages(positions.pop(), fixes, options.within_nm, ledger))
    ledger.files += of_fixes.files
    ledger.cautions += of_fixes.cautions
    return tidy_reports(reports, ledger)


def tidy_reports(parts: Sequence[pd.DataFrame], ledger: Ledger) -> pd.DataFrame:
    """Each report once, by call sign and time, whatever the order of the rows and the files.

    `estimate_s` and `mach` (1 or 0) are NaN where they are not given. `journey` numbers the
    flights, since call signs repeat, and `place` the waypoints. `line` is the ledger's row.
    """
    reports = values.stacked([_with_defaults(part) for part in parts])
    reports = reports.sort_values([*_CONTENT, "line"])
    repeats = reports.duplicated(_CONTENT)
    ledger.add("row left out: repeats another row", reports["line"][repeats])
    rivals = reports.duplicated(["flight", "time_s", "role", "waypoint"])
    ledger.add(
        "row left out: differs from another row of the same flight, waypoint and time",
        reports["line"][rivals & ~repeats],
        unusable=True,
    )
    reports = reports[~rivals].reset_index(drop=True)

    # One row is one flight however long it takes, and no other row continues it.
    whole = (reports["role"] != _WAYPOINT) | (reports["role"].shift(fill_value=0) != _WAYPOINT)
    continues = (reports["flight"].cat.codes.diff() == 0) & np.where(
        whole, reports["line"].diff() == 0, reports["time_s"].diff() <= LONGEST_SILENCE_S
    )
    reports["journey"] = (~continues).cumsum()
    reports["estimate_s"] = checked_estimates_s(reports, ledger)
    reports["place"] = number_places(reports, ledger)
    return reports.drop(columns=["role", "fix_latitude", "fix_longitude"])


def _with_defaults(part: pd.DataFrame) -> pd.DataFrame:
    defaults = {
        "role": _WAYPOINT,
        "estimate_s": np.nan,
        "mach": np.nan,
        "fix_latitude": part["latitude"],
        "fix_longitude": part["longitude"],
    }
    return part.assign(**{name: value for name, value in defaults.items() if name not in part})


def _waypoint_reports(table: Table, options: Options, fixes: pd.DataFrame | None) -> pd.DataFrame:
    time_s, estimate_s = read_times(table, ["time", "estimated_time"], options.date_order)
    height, levels = values.flight_levels(table)
    return _reports(table, fixes, "waypoint", (height, levels), ("time", time_s), estimate_s)


def _entries_and_exits(
    table: Table, options: Options, fixes: pd.DataFrame | None
) -> Iterator[pd.DataFrame]:
    entry_s, exit_s = read_times(table, ["entry_time", "exit_time"], options.date_order)
    if "exit_level" not in table.columns:
        table.findings.notes.append("With no exit level, flights are taken to keep their level.")
    for end, role, time_s in (("entry", _ENTRY, entry_s), ("exit", _EXIT, exit_s)):
        height = f"{end}_level" if f"{end}_level" in table.columns else "entry_level"
        levels = table.columns[height].parse(cells.flight_level)
        reports = _reports(table, fixes, f"{end}_fix", (height, levels), (f"{end}_time", time_s))
        yield reports.assign(role=role)


def _reports(
    table: Table,
    fixes: pd.DataFrame | None,
    waypoint_column: str,
    levels: tuple[str, Floats],
    times_s: tuple[str, Floats],
    estimate_s: Floats | float = np.nan,
) -> pd.DataFrame:
    """The usable rows. The levels and the times come with the name of their column."""
    columns = table.columns
    flight, waypoint = values.names(columns["flight"]), values.names(columns[waypoint_column])
    latitude, longitude = values.coordinates_deg(table)
    by_name = ~values.has_coordinates(table)
    latitude[by_name], longitude[by_name] = locate(waypoint[by_name], fixes)
    usable = table.usable(
        {
            "flight": pd.notna(flight),
            waypoint_column: pd.notna(waypoint),
            "latitude": by_name | np.isfinite(latitude),
            "longitude": by_name | np.isfinite(longitude),
            **{name: np.isfinite(numbers) for name, numbers in (levels, times_s)},
        }
    )
    unknown = usable & np.isnan(latitude)
    usable &= ~unknown
    if unknown.any():
        _note_unknown_fixes(table, waypoint[unknown], table.rows[unknown], fatal=not usable.any())
    mach = columns["mach_assigned"].parse(cells.answer) if "mach_assigned" in columns else np.nan
    for name, numbers in (("estimated_time", estimate_s), ("mach_assigned", mach)):
        if name in columns:
            unreadable = table.rows[usable & columns[name].filled & np.isnan(numbers)]
            table.ledger.add(f"row used without its {name}: unreadable", unreadable, unusable=True)
    reports = {
        "flight": flight,
        "waypoint": waypoint,
        "latitude": latitude,
        "longitude": longitude,
        "flight_level": levels[1],
        "time_s": times_s[1],
        "estimate_s": estimate_s,
        "mach": mach,
        "line": table.rows,
    }
    return pd.DataFrame(reports)[usable]


def _note_unknown_fixes(table: Table, names: pd.Categorical, rows: Indices, fatal: bool) -> None:
    unknown = names.remove_unused_categories().categories
    listed = printable(", ".join(unknown[:10])[:200]) + ", ..." * (len(unknown) > 10)
    if fatal:
        raise InputError(
            f"{table.findings.path}: no position is known for {listed}; give --fixes FILE with the "
            "waypoint, latitude and longitude of each, or give the rows a latitude and a longitude"
        )
    table.findings.notes.append(f"No position is known for {listed}; list them in --fixes.")
    table.ledger.add("row left out: its fix has no known position", rows, unusable=True)

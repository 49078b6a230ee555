"""The columns that several layouts share, as names and numbers. What cannot be read is NaN."""

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from riskcore.models.points import Floats
from riskcore.monitoring.reading import cells
from riskcore.monitoring.reading.columns import Cells
from riskcore.monitoring.reading.table import Table

_LEVEL_READERS = {
    "flight_level": cells.flight_level,
    "altitude": cells.level_of_feet,
    "altitude_m": cells.level_of_metres,
}


def names(column: Cells) -> pd.Categorical:
    """Names in upper case, in alphabetical order, and missing where empty."""
    upper = [text.upper() for text in column.texts]
    ordered = pd.Index(sorted(set(upper) - {""}), dtype=str)
    return pd.Categorical.from_codes(ordered.get_indexer(upper)[column.codes], ordered)


def coordinates_deg(table: Table) -> tuple[Floats, Floats]:
    """Longitudes run from −180 up to 180, also where the file counts from 0 to 360."""
    latitude, longitude = (
        table.columns[name].numbers(read)
        if name in table.columns
        else np.full(table.rows.size, np.nan)
        for name, read in (("latitude", cells.latitude_deg), ("longitude", cells.longitude_deg))
    )
    latitude[(latitude < -90) | (latitude > 90)] = np.nan
    longitude[(longitude < -180) | (longitude > 360)] = np.nan
    longitude[longitude >= 180] = (longitude[longitude >= 180] - 360).round(12)
    return latitude, longitude


def has_coordinates(table: Table) -> NDArray[np.bool_]:
    """The rows with something written for a position, readable or not."""
    if not {"latitude", "longitude"} <= table.columns.keys():
        return np.zeros(table.rows.size, dtype=bool)
    return table.columns["latitude"].filled | table.columns["longitude"].filled


def flight_levels(table: Table) -> tuple[str, Floats]:
    """The column that gives the height, and its levels to the nearest 500 ft."""
    name = next(name for name in _LEVEL_READERS if name in table.columns)
    levels = table.columns[name].parse(_LEVEL_READERS[name])
    if name == "altitude" and not (levels > 5).any() and (levels == 5).any():
        table.findings.notes.append("No altitude is over 750, so they are read as flight levels.")
        levels = table.columns[name].parse(cells.flight_level)
    return name, levels


def stacked(frames: list[pd.DataFrame]) -> pd.DataFrame:
    """The rows of all, with names still in alphabetical order whatever the order of the files."""
    if len(frames) == 1:
        return frames[0].reset_index(drop=True)
    return pd.DataFrame(
        {
            name: pd.api.types.union_categoricals([f[name] for f in frames], sort_categories=True)
            if isinstance(frames[0][name].dtype, pd.CategoricalDtype)
            else np.concatenate([f[name] for f in frames])
            for name in frames[0]
        },
        copy=False,
    )

"""The reports' own simplifications, which `auto` stands for under as_published."""

import numpy as np

from riskcore.models.lateral.flags import Flags
from riskcore.models.points import Column, Points
from riskcore.models.values import Value

REASONS = {
    "not_the_published_turns": "as_published takes a turn at one distance; leave turn_distance "
    "out or use method: sound",
}
SAMPLE_STEP_NM = 5.0
_SETTINGS: dict[str, Value] = {
    "turn_distance": "mean",
    "sample_step_nm": SAMPLE_STEP_NM,
    "radar_changeover_limit_nm": 80.0,
}


def with_reports_settings(points: Points, flags: Flags) -> Points:
    """The same points, in which `auto` is left only where the method is sound."""
    published = points.equals("method", "as_published")
    if not published.any():
        return points
    flags.mark("not_the_published_turns", published & points.equals("turn_distance", "along"))
    columns = dict(points.columns)
    for name in _SETTINGS.keys() & columns.keys():
        values, codes = columns[name].values, columns[name].codes
        replaced = published & (points.equals(name, "auto") | points.equals(name, "along"))
        columns[name] = Column([*values, _SETTINGS[name]], np.where(replaced, len(values), codes))
    return Points(columns, points.size)

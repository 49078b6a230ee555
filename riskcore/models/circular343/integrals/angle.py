"""The search for the worst angle of a band."""

from collections.abc import Callable

import numpy as np

from riskcore.models.circular343.integrals.peaks import highest
from riskcore.models.points import Floats, Indices, Points

# Steps of the first scan, in ln θ. An offset o moves the crossing by o / sin θ from the circular's
# place, so each intervention time makes a narrow peak at the angle that puts it at the worst one.
_STEP, _STEP_WITH_OFFSET = 0.3, 0.1
_FEWEST_STEPS = 4
_POINTS_AT_ONCE = 256


def largest_over_angle(
    points: Points, risk_at: Callable[[Points], Floats], low_deg: Floats, high_deg: Floats
) -> tuple[Floats, Floats]:
    """Each point's largest risk from `low_deg` to `high_deg`, and the angle that gives it."""
    found = np.empty((2, points.size))
    for index in np.split(
        np.arange(points.size), range(_POINTS_AT_ONCE, points.size, _POINTS_AT_ONCE)
    ):
        found[:, index] = _search(points.take(index), risk_at, low_deg[index], high_deg[index])
    return found[0], found[1]


def _search(
    points: Points, risk_at: Callable[[Points], Floats], low_deg: Floats, high_deg: Floats
) -> tuple[Floats, Floats]:
    """Curves run from 0 to 1 along the band, evenly in ln θ."""

    def angle_deg(index: Indices, place: Floats) -> Floats:
        return low_deg[index] ** (1 - place) * high_deg[index] ** place  # exact at both ends

    def on_curves(index: Indices, place: Floats) -> Floats:
        return risk_at(points.take(index).with_numbers("angle_deg", angle_deg(index, place)))

    shifted = points.equals("intersection", "circular") & ~points.equals("offset_nm", 0.0)
    steps = np.log(high_deg / low_deg) / np.where(shifted, _STEP_WITH_OFFSET, _STEP)
    steps = np.maximum(np.ceil(steps), _FEWEST_STEPS)
    curve, step = np.nonzero(np.arange(steps.max() + 1) <= steps[:, None])
    ends = np.zeros(points.size), np.ones(points.size)
    risk, place = highest(on_curves, curve, step / steps[curve], *ends)
    return risk, angle_deg(np.arange(points.size), place)

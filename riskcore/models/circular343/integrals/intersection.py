"""The search for the worst place of the intersection."""

from collections.abc import Callable
from typing import TypeAlias

import numpy as np

from riskcore.models.circular343.integrals import laplace
from riskcore.models.circular343.laws.speed import SpeedLaw, speed_laws
from riskcore.models.points import Floats, Points

# The risk of points whose first aircraft starts so many NM before the paths cross.
RiskAt: TypeAlias = Callable[[Points, Floats], Floats]

_GOLDEN = (3 - 5**0.5) / 2
_NARROWINGS = 16
_RIVAL_PEAKS = 3  # of binned speeds: the highest in the scan may not be the highest
_POINTS_AT_ONCE = 2048  # a scan may hold hundreds of distances for each


def largest_over_distance(points: Points, risk_at: RiskAt) -> Floats:
    """The largest risk over all distances, for points that carry a `window_h`.

    A later crossing leaves more time to close the gap, until it falls outside the window. A scan
    brackets that peak, and golden sections narrow it.
    """
    largest = np.empty(points.size)
    for law, members in speed_laws(points):
        for index in np.split(members, range(_POINTS_AT_ONCE, members.size, _POINTS_AT_ONCE)):
            largest[index] = _search(points.take(index), risk_at, law)
    return largest


def _search(points: Points, risk_at: RiskAt, law: SpeedLaw) -> Floats:
    scan = _distances_to_scan(points, law)
    risks = np.column_stack([risk_at(points, distance) for distance in scan.T])
    rows, peaks = np.arange(points.size), []
    for best in np.argsort(-risks, kind="stable").T[: _RIVAL_PEAKS if law.bin_kt else 1]:
        bracket = (scan[rows, (best + k).clip(0, scan.shape[1] - 1)] for k in (-1, 0, 1))
        peaks.append(_narrow(points, risk_at, risks[rows, best], *bracket))
    return np.max(peaks, axis=0)


def _distances_to_scan(points: Points, law: SpeedLaw) -> Floats:
    """A rising row for each point, densest where the window ends at some possible speed."""
    window_h, speed_kt = points.numbers("window_h")[:, None], points.numbers("speed_kt")[:, None]
    scale_nm = laplace.error_scale_nm(points.numbers("onp"))[:, None]
    if law.bin_kt:
        # Each binned speed makes a peak of its own, just before its window ends.
        last = law.bin_masses().size // 2
        sine = np.maximum(np.sin(np.radians(points.numbers("angle_deg"))), 1e-9)[:, None]
        margin_nm = np.minimum(4 * scale_nm / sine, law.bin_kt * window_h / 2)
        ends = (speed_kt + law.bin_kt * np.arange(-last, last + 1)) * window_h - margin_nm
    else:
        ends = (speed_kt + law.limit_kt * np.array([-1, -0.5, 0, 1])) * window_h
    # Where navigation error dominates, the peak may even lie behind the first aircraft.
    reach_nm = points.numbers("separation_nm") + np.abs(points.numbers("offset_nm"))
    behind = -reach_nm[:, None] - 3 * scale_nm
    approach = behind + (ends[:, :1] - behind) * np.arange(4) / 4
    return np.hstack([approach, ends, ends[:, -1:] + 3 * scale_nm])


def _narrow(
    points: Points, risk_at: RiskAt, risk: Floats, low: Floats, best: Floats, high: Floats
) -> Floats:
    for _ in range(_NARROWINGS):
        trial = best + _GOLDEN * (np.where(high - best > best - low, high, low) - best)
        found = risk_at(points, trial)
        better = found > risk
        best, other = np.where(better, trial, best), np.where(better, best, trial)
        low, high = np.where(other < best, other, low), np.where(other > best, other, high)
        risk = np.maximum(risk, found)
    return risk

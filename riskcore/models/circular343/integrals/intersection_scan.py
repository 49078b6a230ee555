"""The worst place of the intersection by a scan and golden sections: `intersection_search: scan`.

Results of format 1 were found this way, and are verified this way. So its trials must not change.
"""

import numpy as np

from riskcore.models.circular343.integrals import laplace
from riskcore.models.circular343.integrals.intersection import RiskAt
from riskcore.models.circular343.laws.speed import SpeedLaws, bin_counts
from riskcore.models.points import Floats, Points

_GOLDEN = (3 - 5**0.5) / 2
_NARROWINGS = 16
_RIVAL_PEAKS = 3  # of binned speeds: the highest in the scan may not be the highest
_POINTS_AT_ONCE = 2048  # a scan may hold hundreds of distances for each


def largest_by_scan(points: Points, risk_at: RiskAt) -> Floats:
    """The largest risk over all distances, for points with a `window_h` and no overtaking."""
    largest, laws = np.empty(points.size), SpeedLaws.of(points)
    counts = bin_counts(laws.limit_kt, laws.bin_kt)
    for bins in np.unique(counts).tolist():
        members = np.flatnonzero(counts == bins)
        for index in np.split(members, range(_POINTS_AT_ONCE, members.size, _POINTS_AT_ONCE)):
            largest[index] = _search(points.take(index), risk_at, bins)
    return largest


def _search(points: Points, risk_at: RiskAt, bins: int) -> Floats:
    scan = _distances_to_scan(points, bins)
    risks = np.column_stack([risk_at(points, distance) for distance in scan.T])
    rows, peaks = np.arange(points.size), []
    for best in np.argsort(-risks, kind="stable").T[: _RIVAL_PEAKS if bins else 1]:
        bracket = (scan[rows, (best + k).clip(0, scan.shape[1] - 1)] for k in (-1, 0, 1))
        peaks.append(_narrow(points, risk_at, risks[rows, best], *bracket))
    return np.max(peaks, axis=0)


def _distances_to_scan(points: Points, bins: int) -> Floats:
    """A rising row for each point, densest where the window ends at some possible speed."""
    window_h, speed_kt = points.numbers("window_h")[:, None], points.numbers("speed_kt")[:, None]
    scale_nm = laplace.error_scale_nm(points.numbers("onp"))[:, None]
    if bins:
        # Each binned speed makes a peak of its own, just before its window ends.
        bin_kt = points.numbers("speed_bin_kt")[:, None]
        sine = np.maximum(np.sin(np.radians(points.numbers("angle_deg"))), 1e-9)[:, None]
        margin_nm = np.minimum(4 * scale_nm / sine, bin_kt * window_h / 2)
        ends = (speed_kt + bin_kt * np.arange(-bins, bins + 1)) * window_h - margin_nm
    else:
        ends = (speed_kt + np.outer(points.numbers("speed_limit_kt"), [-1, -0.5, 0, 1])) * window_h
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

"""The search for the worst place of the intersection.

A later crossing leaves more time to close the gap, until it falls outside the window. That makes
one peak, whose place is easy to guess. Overtaking, histograms and speed bins add rivals.
"""

from collections.abc import Callable, Iterator
from typing import TypeAlias

import numpy as np

from riskcore.models.circular343.integrals import laplace
from riskcore.models.circular343.integrals.peaks import highest
from riskcore.models.circular343.laws.separation import separation_bins
from riskcore.models.circular343.laws.speed import SpeedLaws
from riskcore.models.points import Floats, Indices, Points

# The risk of points whose first aircraft starts so many NM before the paths cross.
RiskAt: TypeAlias = Callable[[Points, Floats], Floats]

_POINTS_AT_ONCE = 2048  # speed bins may make hundreds of guesses for each
_AROUND = np.array([[-1.0], [0], [1]])


def largest_over_distance(points: Points, risk_at: RiskAt) -> Floats:
    """The largest risk over all distances, for points that carry a `window_h`."""
    blocks = np.split(np.arange(points.size), range(_POINTS_AT_ONCE, points.size, _POINTS_AT_ONCE))
    return np.concatenate([_search(points.take(block), risk_at) for block in blocks])


def _search(points: Points, risk_at: RiskAt) -> Floats:
    def on_curves(index: Indices, ahead_nm: Floats) -> Floats:
        return risk_at(points.take(index), ahead_nm)

    curves, places_nm = [], []
    for index, start_nm, width_nm in _humps(points):
        guesses_nm = np.vstack(list(_guesses(points.take(index), start_nm, width_nm)))
        guess, point = np.nonzero(np.isfinite(guesses_nm))
        curves.append(index[point])
        places_nm.append(guesses_nm[guess, point])
    anywhere_nm = np.full(points.size, np.inf)
    return highest(on_curves, np.hstack(curves), np.hstack(places_nm), -anywhere_nm, anywhere_nm)[0]


def _humps(points: Points) -> Iterator[tuple[Indices, Floats, Floats]]:
    """The start and width of the closest bin of separations, and of each peak of their density."""
    span_nm = points.numbers("separation_span_nm")
    for (law,), index in points.groups("separation_law"):
        edges, shares, unit_nm = separation_bins(law, span_nm[index])
        rises = np.diff(shares / np.diff(edges), prepend=0, append=0) > 0
        humps = rises[:-1] & ~rises[1:]
        humps[np.argmax(rises)] = True
        for n in np.flatnonzero(humps):
            yield index, edges[n] * unit_nm, (edges[n + 1] - edges[n]) * unit_nm


def _guesses(points: Points, start_nm: Floats, width_nm: Floats) -> Iterator[Floats]:
    """Rows of distances near which one bin's risk may peak; NaN where a row does not apply."""
    window_h, speed_kt = points.numbers("window_h"), points.numbers("speed_kt")
    laws, scale_nm = SpeedLaws.of(points), laplace.error_scale_nm(points.numbers("onp"))
    angle = np.radians(points.numbers("angle_deg"))
    gap_nm = points.numbers("separation_nm") + start_nm
    gap_nm += points.numbers("offset_nm") * np.tan(angle / 2)

    # The leader may close the gap by flying slowly, and must still arrive within the window.
    # The factors only save trials: the search goes on from here.
    lost_nm = np.clip(gap_nm - laws.overtake_kt * window_h, 0, 0.75 * laws.limit_kt * window_h)
    spread_nm = laws.scale_kt * window_h + 3 * scale_nm
    late_nm = speed_kt * window_h - 0.8 * lost_nm - 2 * spread_nm
    yield late_nm + (spread_nm / 2 + lost_nm / 15) * _AROUND

    # A slower follower is closest at the start, where only navigation errors close the gap.
    yield np.where(laws.overtake_kt < 0, (gap_nm + 3 * scale_nm) * (_AROUND - 0.5) / 2, np.nan)

    def together(closing_kt: Floats, separation_nm: Floats) -> Floats:
        """Where both arrive together, whether the leader is slow or the follower fast."""
        hours = separation_nm / np.where(closing_kt > 0, closing_kt, np.nan)
        ahead_nm = hours * (speed_kt - (closing_kt - laws.overtake_kt) / 2)
        return np.where(hours < window_h, ahead_nm * (1 + _AROUND / 20), np.nan)

    yield together(laws.overtake_kt, gap_nm + width_nm / 2)
    if not laws.bin_kt.any():
        return

    # Of binned closing speeds, the two slowest that close the gap in time matter most.
    bin_kt = np.where(laws.bin_kt > 0, laws.bin_kt, np.nan)
    needed_kt = gap_nm / np.maximum(window_h, 1e-12) - laws.overtake_kt
    needed = np.maximum(np.ceil(needed_kt / bin_kt), 0)
    for bins in needed, needed + 1:
        inside_nm = np.minimum(width_nm / 2, spread_nm)
        yield together(laws.overtake_kt + bins * bin_kt, gap_nm + inside_nm)

    # Each binned speed of the leader makes a tooth that peaks just before its window ends.
    blur_nm, tooth_nm = scale_nm / np.maximum(np.sin(angle), 1e-9), bin_kt * window_h
    reach_nm = np.where(tooth_nm > 2 * blur_nm, lost_nm + 2 * spread_nm + tooth_nm, np.nan)
    most = np.max((laws.limit_kt / bin_kt)[laws.bin_kt > 0]).astype(int) + 1
    errors_kt = np.outer(np.arange(-most, most + 1), bin_kt)
    ends_nm = (speed_kt + errors_kt) * window_h
    near = (np.abs(ends_nm - late_nm) < reach_nm) & (np.abs(errors_kt) < laws.limit_kt + bin_kt / 2)
    for margin_nm in 0, np.minimum(4 * blur_nm, tooth_nm / 2):
        yield np.where(near, ends_nm - margin_nm, np.nan)

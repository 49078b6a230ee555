"""Two aircraft on the same identical track (eq. 2 and 6).

Only the closing speed w matters. Over a window H and all separations beyond an edge e,
the integral of the along-track density g is [K(e − wH) − K(e)] / w. Equations S1 to S8 are in
docs/longitudinal.md.
"""

import numpy as np

from riskcore.models.circular343.integrals import laplace
from riskcore.models.circular343.laws.aircraft import RATE_PARAMETERS, collision_rate
from riskcore.models.circular343.laws.intervention import Gamma, hourly_risk
from riskcore.models.circular343.laws.navigation import lateral_density
from riskcore.models.circular343.laws.separation import mean_over_separation
from riskcore.models.circular343.laws.speed import SpeedLaws, cuts_around
from riskcore.models.points import Floats, Indices, Points

DEPENDS_ON = (
    "separation_nm",
    "separation_span_nm",
    "separation_law",
    "speed_scale_kt",
    "speed_limit_kt",
    "speed_bin_kt",
    "overtake_speed_kt",
    "onp",
    *RATE_PARAMETERS,
)
_TOLERANCE = 1e-6
_STILL = 1e-6  # below this wH/λ, the difference of K loses more digits than G at its middle
_PAST_KINK = np.array([3.0, 9, 27, 81, 243])
_OPENING = np.array([0.0, -4, -13, -39, -117, -351, -1053])  # values of wH/λ
# A gamma law spreads the kink at wH = e over the speeds that belong to these tail chances.
_GAMMA_CUTS = np.array([1, 0.99, 0.5, 0.02, 1e-4, 1e-8, 1e-13, 1e-19])
_SMOOTH_SHAPE = 3  # a smaller shape keeps much of the kink at its shortest time


def risk(points: Points) -> Floats:
    """Accidents per flight hour (S5), for points whose `onp` is a number."""
    along = hourly_risk(points, _window_risk, DEPENDS_ON, _TOLERANCE, _gamma_risk)
    return along * lateral_density(points)


def _window_risk(points: Points, window_h: Floats) -> Floats:
    cases, spread = points.with_numbers("window_h", window_h).distinct("window_h", *DEPENDS_ON)
    return _along_track(cases, cases.numbers("window_h"), None)[spread]


def _gamma_risk(points: Points, gamma: Gamma) -> Floats:
    return _along_track(points, (points.numbers("interval_min") + gamma.shift_min) / 60, gamma)


def _along_track(points: Points, window_h: Floats, gamma: Gamma | None) -> Floats:
    """One pair's risk over its lateral density. `gamma` lengthens the window, less its shift."""
    laws = SpeedLaws.of(points)
    scale_nm = laplace.error_scale_nm(points.numbers("onp"))
    per_kt, at_rest = collision_rate(points)

    def beyond(index: Indices, edge_nm: Floats) -> Floats:
        def integrand(case: Indices, w_kt: Floats) -> Floats:
            at = index[case]
            time = _overlap_time(edge_nm[case], w_kt, window_h[at], scale_nm[at], gamma)
            return time * (per_kt[at] * np.abs(w_kt) + at_rest[at])

        some = laws.take(index)
        return some.mean(integrand, _cuts(some, edge_nm, window_h[index], scale_nm[index], gamma))

    longest_h = window_h + _gamma_spread_h(gamma)[-1]
    drift_kt = laws.scale_kt + (laws.bin_kt + np.maximum(laws.overtake_kt, 0)) / 20
    return mean_over_separation(points, beyond, np.maximum(scale_nm, drift_kt * longest_h))


def _overlap_time(
    edge: Floats, w: Floats, window: Floats, scale: Floats, gamma: Gamma | None
) -> Floats:
    """[K(e − wH) − K(e)] / w (S4), averaged over H if it has a gamma part. A column is a case."""
    gap = edge - w * window
    if gamma:
        from riskcore.models.circular343.integrals.gamma_excess import mean_excess

        at_end = scale * mean_excess(gap / scale, w * (gamma.scale_min / 60 / scale), gamma.shape)
    else:
        at_end = laplace.excess(gap, scale)
    with np.errstate(divide="ignore", invalid="ignore"):
        time = (at_end - laplace.excess(edge, scale)) / w
    mean_window = _mean_window_h(window, gamma)
    still = np.flatnonzero(np.abs(w) * mean_window <= _STILL * scale)
    case = still % edge.size
    middle = edge[case] - w.flat[still] * mean_window[case] / 2
    time.flat[still] = mean_window[case] * laplace.tail(middle, scale[case])
    return time


def _cuts(
    laws: SpeedLaws, edge_nm: Floats, window_h: Floats, scale_nm: Floats, gamma: Gamma | None
) -> Floats:
    """The closing speeds at which panels end so as to follow the integrand, a row for each case."""
    typical_h = np.maximum(_mean_window_h(window_h, gamma), 1e-12)
    width_kt, overtake_kt = scale_nm / typical_h, laws.overtake_kt
    kink_kt = np.minimum(edge_nm / typical_h, 2 * laws.limit_kt + np.abs(overtake_kt))
    # Past the kink the integrand has a term in 1/w, which one wide panel would not follow.
    likely_kt = np.abs(overtake_kt) + 8 * laws.scale_kt
    cuts = [
        cuts_around(kink_kt, width_kt),
        np.minimum(np.outer(kink_kt, _PAST_KINK), likely_kt[:, None]),
    ]
    if overtake_kt.any():  # w = 0 is then no kink of the law, and an opening gap may hold the risk
        cuts.append(np.outer(np.where(overtake_kt, width_kt, 0), _OPENING))
    if gamma:
        windows_h = np.maximum(window_h[:, None] + _gamma_spread_h(gamma), 1e-12)
        kinks_kt = edge_nm[:, None] / windows_h
        cuts.append(kinks_kt)
        if gamma.shape < _SMOOTH_SHAPE:
            cuts.append(cuts_around(kinks_kt[:, 0], scale_nm / windows_h[:, 0]))
    return np.hstack(cuts)


def _mean_window_h(window_h: Floats, gamma: Gamma | None) -> Floats:
    return window_h + gamma.shape * gamma.scale_min / 60 if gamma else window_h


def _gamma_spread_h(gamma: Gamma | None) -> Floats:
    """What a gamma law adds to the window, at each of `_GAMMA_CUTS`."""
    return (gamma.exceeded_min(_GAMMA_CUTS) - gamma.shift_min) / 60 if gamma else np.zeros(1)

"""Two aircraft on the same identical track (eq. 2 and 6).

Only the closing speed w matters. Over a window H and all separations beyond an edge e,
the integral of the along-track density g is [K(e − wH) − K(e)] / w.
"""

import numpy as np

from riskcore.models.circular343.integrals import laplace
from riskcore.models.circular343.laws.aircraft import RATE_PARAMETERS, collision_rate
from riskcore.models.circular343.laws.intervention import Gamma, hourly_risk
from riskcore.models.circular343.laws.navigation import lateral_density
from riskcore.models.circular343.laws.separation import mean_over_separation
from riskcore.models.circular343.laws.speed import SpeedLaw, cuts_around, speed_laws
from riskcore.models.points import Floats, Indices, Points

_DEPENDS_ON = (
    "separation_nm",
    "separation_span_nm",
    "separation_law",
    "speed_scale_kt",
    "speed_limit_kt",
    "speed_bin_kt",
    "onp",
    *RATE_PARAMETERS,
)
_TOLERANCE = 1e-6
_STILL = 1e-6  # below this wH/λ, the difference of K loses more digits than G at its middle
_PAST_KINK = np.array([3.0, 9, 27, 81, 243])
# A gamma law spreads the kink at wH = e over the speeds that belong to these tail chances.
_GAMMA_CUTS = np.array([1, 0.99, 0.5, 0.02, 1e-4, 1e-8, 1e-13, 1e-19])
_SMOOTH_SHAPE = 3  # a smaller shape keeps much of the kink at its shortest time


def risk(points: Points) -> Floats:
    """Accidents per flight hour, for points whose `onp` is a number."""
    along = hourly_risk(points, _window_risk, _DEPENDS_ON, _TOLERANCE, _gamma_risk)
    return along * lateral_density(points)


def _window_risk(points: Points, window_h: Floats) -> Floats:
    cases, spread = points.with_numbers("window_h", window_h).distinct("window_h", *_DEPENDS_ON)
    return _along_track(cases, cases.numbers("window_h"), None)[spread]


def _gamma_risk(points: Points, gamma: Gamma) -> Floats:
    return _along_track(points, (points.numbers("interval_min") + gamma.shift_min) / 60, gamma)


def _along_track(points: Points, window_h: Floats, gamma: Gamma | None) -> Floats:
    """One pair's risk over its lateral density. `gamma` lengthens the window, less its shift."""
    result = np.empty(points.size)
    for law, index in speed_laws(points):
        result[index] = _for_law(points.take(index), window_h[index], gamma, law)
    return result


def _for_law(points: Points, window_h: Floats, gamma: Gamma | None, law: SpeedLaw) -> Floats:
    scale_nm = laplace.error_scale_nm(points.numbers("onp"))
    per_kt, at_rest = collision_rate(points)
    extra_h = (gamma.exceeded_min(_GAMMA_CUTS) - gamma.shift_min) / 60 if gamma else np.zeros(1)
    mean_h = window_h + (gamma.shape * gamma.scale_min / 60 if gamma else 0)

    def beyond(index: Indices, edge_nm: Floats) -> Floats:
        def integrand(row: Indices, w_kt: Floats) -> Floats:
            at = index[row, None]
            time = _overlap_time(
                edge_nm[row, None], w_kt, window_h[at], mean_h[at], scale_nm[at], gamma
            )
            return time * (per_kt[at] * np.abs(w_kt) + at_rest[at])

        typical_h = np.maximum(mean_h[index], 1e-12)
        kink_kt = np.minimum(edge_nm / typical_h, 2 * law.limit_kt)
        cuts_kt = cuts_around(kink_kt, scale_nm[index] / typical_h)
        # Past the kink the integrand has a term in 1/w, which one wide panel would not follow.
        past_kt = np.minimum(kink_kt[:, None] * _PAST_KINK, 8 * law.scale_kt)
        cuts_kt = np.hstack([cuts_kt, past_kt])
        if gamma:
            windows_h = np.maximum(window_h[index, None] + extra_h, 1e-12)
            kinks_kt = edge_nm[:, None] / windows_h
            cuts_kt = np.hstack([cuts_kt, kinks_kt])
            if gamma.shape < _SMOOTH_SHAPE:
                sharp_kt = cuts_around(kinks_kt[:, 0], scale_nm[index] / windows_h[:, 0])
                cuts_kt = np.hstack([cuts_kt, sharp_kt])
        return law.mean(integrand, cuts_kt)

    drift_nm = (law.scale_kt + law.bin_kt / 20) * (window_h + extra_h[-1])
    return mean_over_separation(points, beyond, np.maximum(scale_nm, drift_nm))


def _overlap_time(
    edge: Floats, w: Floats, window: Floats, mean_window: Floats, scale: Floats, gamma: Gamma | None
) -> Floats:
    """[K(e − wH) − K(e)] / w, averaged over H if it has a gamma part."""
    gap = edge - w * window
    if gamma:
        from riskcore.models.circular343.integrals.gamma_excess import mean_excess

        at_end = scale * mean_excess(gap / scale, w * (gamma.scale_min / 60 / scale), gamma.shape)
    else:
        at_end = laplace.excess(gap, scale)
    with np.errstate(divide="ignore", invalid="ignore"):
        time = (at_end - laplace.excess(edge, scale)) / w
    row, node = np.nonzero(np.abs(w) * mean_window <= _STILL * scale)
    middle = edge[row, 0] - w[row, node] * mean_window[row, 0] / 2
    time[row, node] = mean_window[row, 0] * laplace.tail(middle, scale[row, 0])
    return time

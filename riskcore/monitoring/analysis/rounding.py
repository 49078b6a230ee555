"""Taking out of a fitted scale what times in whole minutes have added to it.

A pair's change of gap comes from four rounded times. If it is truly d minutes, it reads as k with
the probability B(k − d), where B is the density of the sum of four uniform errors. That noise has
mean zero and the score is convex, so it can only raise the fit.
"""

import math
from dataclasses import replace

import numpy as np
import pandas as pd
from scipy import optimize
from scipy.interpolate import BSpline

from riskcore.models.points import Floats
from riskcore.monitoring.analysis.speed_fit import Fit, closing_tail, score

_NOISE = BSpline.basis_element(np.arange(-2.0, 3.0), extrapolate=False)
# The law of u = |w|/λ on cells, which narrow towards 0.
_EDGES = np.linspace(0, 4.5, 121) ** 2
_U = (_EDGES[:-1] + _EDGES[1:]) / 2
_MASS = -np.diff(closing_tail(_EDGES, 1.0))


def well_timed(blur_kt: pd.Series) -> pd.Series:
    """Which observations to fit: the precise ones alone, unless they are under a third."""
    precise = blur_kt == 0
    return precise | (precise.mean() < 1 / 3)


def without_rounding(fit: Fit, closing: np.ndarray) -> Fit:
    """`fit` with its estimate and lower end corrected.

    The upper end keeps the rounding: the correction assumes that the four errors are independent
    and uniform, and a safety case should not rest on that. Where rounding alone could explain
    the fit, the lower end is 0 and the estimate stays as it is.
    """
    steps_kt = np.quantile(closing["step_kt"], np.linspace(0.05, 0.95, 10), method="lower")
    if not steps_kt.any():
        return fit
    low_kt = _true_scale_kt(fit.low_kt, steps_kt)
    if not low_kt:
        return replace(fit, low_kt=0.0, log_error=max(fit.log_error, 1.0))
    scale_kt = _true_scale_kt(fit.scale_kt, steps_kt)
    stretch = math.log(scale_kt / low_kt) / math.log(fit.scale_kt / fit.low_kt)
    return replace(fit, scale_kt=scale_kt, low_kt=low_kt, log_error=fit.log_error * stretch)


def _true_scale_kt(fitted_kt: float, steps_kt: Floats) -> float:
    """The scale of traffic that, once rounded, would be fitted as `fitted_kt`."""
    rounded_kt = steps_kt[steps_kt > 0, None, None]

    def mean_score(scale_kt: float) -> float:
        true_steps = scale_kt * _U[:, None] / rounded_kt
        read_steps = np.floor(true_steps) + np.arange(-1, 3)
        chance = np.nan_to_num(_NOISE(read_steps - true_steps))
        rounded = np.sum(chance * score(np.abs(read_steps) * rounded_kt / fitted_kt), axis=(0, 2))
        exact = np.sum(steps_kt == 0) * score(scale_kt * _U / fitted_kt)
        return float((rounded + exact) @ _MASS)

    if mean_score(0.0) >= 0:
        return 0.0
    if mean_score(fitted_kt) <= 0:
        return fitted_kt
    return optimize.brentq(mean_score, 0.0, fitted_kt, rtol=1e-4)

"""The speed scale against separation, and the value near the minimum (section 3.6.8.25)."""

from dataclasses import dataclass, replace

import numpy as np
import pandas as pd
from scipy import optimize, stats

from riskcore.models.points import Floats
from riskcore.monitoring.analysis.rounding import without_rounding
from riskcore.monitoring.analysis.speed_fit import FEWEST_COUPLES, Fit, closing_side, fit_scale

SLICE_MIN = 3.0
_SLICES = 20
_COUPLES_PER_SLICE = 50
# The curve has two more parameters than a constant, and must earn them at the 1% level.
_TREND_CHI_SQUARED = stats.chi2.ppf(0.99, df=2)


@dataclass(frozen=True)
class Slice:
    """The pairs from `from_min` up to `to_min` apart; `gap_min` is the closing pairs' mean."""

    from_min: float
    to_min: float
    gap_min: float
    fit: Fit


@dataclass(frozen=True)
class Curve:
    """λ = a1 + a2 (1 − e^(−s/a3)) (eq. 38), with s counted from the nearest slice."""

    a1_kt: float
    a2_kt: float
    a3_min: float
    origin_min: float

    def scale_kt(self, gap_min: Floats) -> Floats:
        return self.a1_kt - self.a2_kt * np.expm1(-(gap_min - self.origin_min) / self.a3_min)


@dataclass(frozen=True)
class Profile:
    """`near` governs, and was fitted to `near_closing`. With no slice, it is `overall`."""

    minimum_min: float
    overall: Fit | None
    slices: list[Slice]
    curve: Curve | None
    near: Fit | None
    near_closing: np.ndarray


def fit_profile(pairs: pd.DataFrame, minimum_min: float) -> Profile:
    """Fit all pairs, then slices over the hour above the minimum, which is `minimum_min` long.

    The value near the minimum is the curve's at the nearest slice, never an extrapolation. Its
    interval is that slice's own, so it holds whatever the shape of the curve. Pairs below the
    minimum are in no slice: the model starts every pair at or above it.
    """
    closing = closing_side(pairs)
    overall = _corrected_fit(closing)
    above = closing[closing["above"] >= 0]
    number = np.floor((above["gap_min"] - minimum_min) / SLICE_MIN).clip(min=0)
    slices, members = [], []
    for first, last in _merged(above["couple"], number):
        inside = above[(first <= number) & (number <= last)]
        if fit := _corrected_fit(inside):
            edges_min = minimum_min + SLICE_MIN * first, minimum_min + SLICE_MIN * (last + 1)
            slices.append(Slice(*edges_min, float(inside["gap_min"].mean()), fit))
            members.append(inside)
    if not slices:
        return Profile(minimum_min, overall, [], None, overall, closing)

    own, curve = slices[0].fit, _trend(slices)
    if curve:
        # The nearest pairs overrule a curve that misses them.
        scale_kt = float(np.clip(curve.a1_kt, own.low_kt, own.high_kt))
    else:
        scale_kt = (_corrected_fit(np.concatenate(members)) or own).scale_kt
        curve = Curve(scale_kt, 0.0, SLICE_MIN, slices[0].gap_min)
    low_kt, high_kt = min(own.low_kt, scale_kt), max(own.high_kt, scale_kt)
    near = replace(own, scale_kt=scale_kt, low_kt=low_kt, high_kt=high_kt)
    return Profile(minimum_min, overall, slices, curve, near, members[0])


def _corrected_fit(closing: np.ndarray) -> Fit | None:
    fit = fit_scale(closing)
    return without_rounding(fit, closing) if fit else None


def _merged(couple: np.ndarray, number: Floats) -> list[tuple[int, int]]:
    """Runs of slices, from the nearest outwards, that each hold enough closing couples."""
    runs: list[list[int]] = []
    couples: set[int] = set()
    for index in np.unique(number[number < _SLICES]):
        inside = set(couple[number == index].tolist())
        # A few near pairs that can be fitted are not lost in a busy slice beyond them.
        busy = len(inside) >= _COUPLES_PER_SLICE
        if not runs or len(couples) >= (FEWEST_COUPLES if busy else _COUPLES_PER_SLICE):
            runs.append([])
            couples = set()
        runs[-1].append(int(index))
        couples |= inside
    return [(run[0], run[-1]) for run in runs]


def _trend(slices: list[Slice]) -> Curve | None:
    """Eq. 38 by weighted least squares on ln λ, or None if a constant does as well."""
    gap_min = np.array([part.gap_min for part in slices])
    log_scale = np.log([part.fit.scale_kt for part in slices])
    error = np.array([part.fit.log_error for part in slices])

    def curve(logs: Floats) -> Curve:
        near_kt, far_kt, a3_min = np.exp(logs).tolist()
        return Curve(near_kt, far_kt - near_kt, a3_min, slices[0].gap_min)

    def misfit(logs: Floats) -> Floats:
        return (np.log(curve(logs).scale_kt(gap_min)) - log_scale) / error

    bounds = ([log_scale.min() - 2] * 2 + [0.0], [log_scale.max() + 2] * 2 + [np.log(60)])
    best = optimize.least_squares(misfit, [log_scale[0], log_scale[-1], 2.0], bounds=bounds)
    constant = np.sum(((log_scale - np.average(log_scale, weights=error**-2)) / error) ** 2)
    return curve(best.x) if constant - 2 * best.cost > _TREND_CHI_SQUARED else None

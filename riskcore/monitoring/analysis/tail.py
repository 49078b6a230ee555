"""The tail of the speed errors: whether a few flights have a wider law than the rest.

A share ε of flights has Laplace errors of scale b, and the rest of scale a. That is put to the
closing speeds of pairs and to the speed errors of legs in turn, with a fitted at each ε and b.
A law is ruled out when another makes the data many times as likely. Too few flights are in a tail
for the usual chi-squared rule, so benchmarks/calibration.py counts how often that misleads.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
import pandas as pd

from riskcore.models.circular343.laws.speed_mixture import SCALES_KT
from riskcore.models.points import Floats
from riskcore.monitoring.analysis.rounding import well_timed
from riskcore.monitoring.analysis.speed_fit import FEWEST_COUPLES
from riskcore.monitoring.analysis.speed_profile import Profile

# The two scales of the circular's own mixture, eq. 17, are 3.9 times apart.
WIDE_RATIO = 4.0
# One scale is trusted where the data rule out this share of flights at the wide scale.
TRUSTED_BELOW = 0.01
# Logarithms of likelihood ratios: with b free, and with b fixed.
_RULED_OUT, _SHARE_RULED_OUT = np.log(20), np.log(10)
_SCALE_STEP = 1.25
_COMMON_SCALE_STEPS = (0.7, 0.88, 1.0)
# Risk reaches its target at about the closing speed that this share of pairs exceeds.
_DECISIVE_SHARE = 1e-5


@dataclass(frozen=True)
class Wide:
    """A share of flights with a wider scale than the rest."""

    share: float
    scale_kt: float

    @property
    def decisive_kt(self) -> float:
        return self.scale_kt * np.log(2 * self.share / _DECISIVE_SHARE)

    def law_of_pairs(self, narrow_kt: float) -> dict[float, float]:
        """Each scale with its share of pairs, for a model in which both flights have one scale.

        Where one flight has the scale a and the other b, the closing speed is exactly that of a
        common scale s with s² uniform from a² to b². Rounding s up to a few steps errs safely.
        """
        steps_kt = [math.ceil(100 * step * self.scale_kt) / 100 for step in _COMMON_SCALE_STEPS]
        scales_kt = np.array([narrow_kt, *sorted({kt for kt in steps_kt if kt > narrow_kt})])
        if scales_kt.size == 1:
            return {narrow_kt: 1.0}
        one = np.diff(scales_kt**2) / (scales_kt[-1] ** 2 - narrow_kt**2)
        weights = np.r_[(1 - self.share) ** 2, 2 * self.share * (1 - self.share) * one]
        weights[-1] += self.share**2
        return dict(zip(scales_kt.tolist(), weights.tolist(), strict=True))


@dataclass(frozen=True)
class Tail:
    """`bound` is the heaviest tail that is not ruled out. `fitted` is there if one scale is.

    `undecided` marks data that neither reject one scale nor show that it can be trusted.
    """

    bound: Wide
    undecided: bool = False
    fitted: Wide | None = None
    rejected_by: tuple[str, ...] = ()


def _error_density(x: Floats, a: Floats, b: Floats, share: Floats) -> Floats:
    """Of the size of one flight's error."""
    return (1 - share) * np.exp(-x / a) / a + share * np.exp(-x / b) / b


def _closing_density(x: Floats, a: Floats, b: Floats, share: Floats) -> Floats:
    """Of a closing speed, where neither flight, one or both have the wide scale."""
    narrow, wide = np.exp(-x / a), np.exp(-x / b)
    neither, both = narrow * (a + x) / (2 * a**2), wide * (b + x) / (2 * b**2)
    one = (b * wide - a * narrow) / (b**2 - a**2)
    return (1 - share) ** 2 * neither + 2 * share * (1 - share) * one + share**2 * both


@dataclass(frozen=True)
class _Evidence:
    """Speeds in narrow bins, with their weights. `scale_kt` is about their one scale."""

    name: str
    density: Callable[[Floats, Floats, Floats, Floats], Floats]
    speeds_kt: Floats
    weights: Floats
    scale_kt: float

    def log_likelihood(self, wide_kt: Floats | float, shares: Floats) -> Floats:
        """At the best narrow scale, found by bisection on the slope, for each ε and b."""
        b, share = (values[..., None] for values in np.broadcast_arrays(wide_kt, shares))

        def at(log_a: Floats) -> Floats:
            density = self.density(self.speeds_kt, np.exp(log_a)[..., None], b, share)
            return np.log(density + 1e-300) @ self.weights

        log_a, step = np.full(b.shape[:-1], np.log(self.scale_kt) - 0.8), 0.5
        while step > 0.2 / np.sqrt(self.weights.sum()):
            log_a += step * np.sign(at(log_a + 1e-4) - at(log_a))
            step /= 2
        return at(log_a)

    def shares(self, count: int) -> Floats:
        """0, then from a tenth of one observation up to most of them."""
        return np.r_[0, np.geomspace(0.1 / self.weights.sum(), 0.7, count)]

    def largest_share(self, wide_kt: float) -> float:
        """The first share at this scale that is ruled out, with all above it."""
        if wide_kt < _SCALE_STEP * self.scale_kt:
            return 1.0
        shares = self.shares(150)
        likelihood = self.log_likelihood(wide_kt, shares)
        last = np.flatnonzero(likelihood >= likelihood.max() - _SHARE_RULED_OUT)[-1]
        return float(np.r_[shares, 1][last + 1])

    def mixture(self) -> tuple[Wide, Wide] | None:
        """The best mixture and the heaviest that is not ruled out, or None if one scale is not."""
        reach_kt = min(max(self.speeds_kt.max(), 2 * WIDE_RATIO * self.scale_kt), SCALES_KT.high)
        steps = np.arange(np.log(reach_kt / self.scale_kt) // np.log(_SCALE_STEP))
        if not steps.size:
            return None
        scales_kt, shares = reach_kt / _SCALE_STEP**steps, self.shares(32)
        likelihood = self.log_likelihood(scales_kt[:, None], shares)
        standing = likelihood >= likelihood.max() - _RULED_OUT
        if standing[:, 0].any():
            return None
        row, column = np.unravel_index(likelihood.argmax(), likelihood.shape)
        # A few outliers put no upper limit on their scale, so one has to be set.
        widest_kt = _SCALE_STEP * max(scales_kt[row], WIDE_RATIO * self.scale_kt) * (1 + 1e-9)
        laws = [
            Wide(float(np.r_[shares, 1][j + 1]), float(scales_kt[i]))
            for i, j in np.argwhere(standing & (scales_kt <= widest_kt)[:, None])
        ]
        fitted = Wide(float(shares[column]), float(scales_kt[row]))
        return fitted, max(laws, key=lambda law: law.decisive_kt)


def assess_tail(pairs: pd.DataFrame, legs: pd.DataFrame, profile: Profile) -> Tail | None:
    """None where there is no scale to start from, or none that the model can take."""
    if profile.near is None or profile.near.upper_kt > SCALES_KT.high:
        return None
    factor = _to_nearest_scale(pairs, profile)
    pairs = pairs.loc[factor.index]
    if profile.curve and profile.curve.a2_kt:  # each leg then goes by the closest of its pairs
        closest = pairs.assign(factor=factor).melt(
            ["gap_min", "factor"], ["leader_leg", "follower_leg"]
        )
        of_legs = closest.sort_values("gap_min", kind="stable").groupby("value")["factor"].first()
        legs = legs.assign(error_kt=legs["error_kt"] * of_legs)
    evidence = [e for e in (_closing_speeds(pairs, factor), _speed_errors(legs)) if e]
    # A tail of speed errors within the pairs' own scale is already allowed for.
    mixtures = {
        e.name: laws
        for e in evidence
        if (laws := e.mixture()) and laws[1].scale_kt > profile.near.upper_kt
    }
    if mixtures:
        fitted, bound = max(mixtures.values(), key=lambda laws: laws[1].decisive_kt)
        return Tail(bound, fitted=fitted, rejected_by=tuple(mixtures))

    def largest_share(wide_kt: float) -> float:
        return min((e.largest_share(wide_kt) for e in evidence), default=1.0)

    # The first is the pairs' own, and is the study's. Planned differences can have
    # widened it past a tail that still matters, so the speed errors' must be ruled out too.
    scales_kt = [WIDE_RATIO * e.scale_kt for e in evidence] or [SCALES_KT.high]
    wide_kt = float(np.clip(scales_kt[0], profile.near.upper_kt, SCALES_KT.high))
    bound = Wide(largest_share(wide_kt), wide_kt)
    narrower = [kt for kt in scales_kt[1:] if profile.near.upper_kt < kt < wide_kt / _SCALE_STEP]
    # Whole minutes hide a tail in the same way, from both.
    blurred = bool(profile.near_closing["step_kt"].any())
    return Tail(
        bound, blurred or max([bound.share, *map(largest_share, narrower)]) >= TRUSTED_BELOW
    )


def _to_nearest_scale(pairs: pd.DataFrame, profile: Profile) -> pd.Series:
    """For each pair within the slices, the factor that keeps a trend from passing for a tail."""
    if (curve := profile.curve) is None:
        return pd.Series(1.0, pairs.index)
    gap_min = pairs["gap_min"][pairs["gap_min"] < profile.slices[-1].to_min]
    return pd.Series(curve.a1_kt / curve.scale_kt(gap_min.clip(lower=curve.origin_min)))


def _closing_speeds(pairs: pd.DataFrame, factor: pd.Series) -> _Evidence | None:
    speeds_kt = factor * _smoothed(pairs["closing_kt"], pairs["blur_kt"], pairs["minute_kt"])
    closing_kt = speeds_kt[speeds_kt > 0]
    return _binned("closing speeds", _closing_density, closing_kt, pairs["couple"], mean_scales=1.5)


def _speed_errors(legs: pd.DataFrame) -> _Evidence | None:
    legs = legs.dropna(subset="error_kt")
    errors_kt = _smoothed(legs["error_kt"], legs["error_slack_kt"], legs["minute_kt"]).abs()
    return _binned("speed errors", _error_density, errors_kt, legs["journey"], mean_scales=1.0)


def _smoothed(speeds_kt: pd.Series, blur_kt: pd.Series, minute_kt: pd.Series) -> pd.Series:
    """Each speed spread over its clock's step, or a heap at 0 would pass for a narrow law.

    Where precise times will do, a rounded one counts only if rounding cannot explain it.
    """
    step_kt = minute_kt.where(blur_kt > 0, minute_kt / 60)
    spread_kt = speeds_kt + step_kt * np.random.RandomState(0).uniform(-0.5, 0.5, len(speeds_kt))
    return spread_kt[well_timed(blur_kt) | (speeds_kt.abs() > 2 * blur_kt)]


def _binned(
    name: str, density: Callable, speeds_kt: pd.Series, groups: pd.Series, mean_scales: float
) -> _Evidence | None:
    """The observations of a group, which is a flight or a couple, weigh one together."""
    _, group, sizes = np.unique(groups[speeds_kt.index], return_inverse=True, return_counts=True)
    if sizes.size < FEWEST_COUPLES:
        return None
    weights = 1 / sizes[group]
    scale_kt = float(np.average(speeds_kt, weights=weights)) / mean_scales
    bins = np.unique(np.floor(15 * np.sqrt(speeds_kt / scale_kt)), return_inverse=True)[1]
    totals = np.bincount(bins, weights).astype(float)
    return _Evidence(
        name, density, np.bincount(bins, weights * speeds_kt) / totals, totals, scale_kt
    )

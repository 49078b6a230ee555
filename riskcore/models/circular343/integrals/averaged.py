"""Crossing tracks with the intersection averaged over the phase of the reports.

The integral over d1 leaves only the gap along the bisector of the tracks. Its error has a density
q, whose integrals over time and separation are closed. Equations C6 to C9 are in
docs/crossing-tracks.md. Throughout, c = cos(θ/2) and s = sin(θ/2).
"""

from typing import NamedTuple

import numpy as np
from numpy.polynomial.polynomial import polyval

from riskcore.models.circular343.integrals import laplace
from riskcore.models.circular343.laws.aircraft import collision_rate
from riskcore.models.circular343.laws.separation import mean_over_separation
from riskcore.models.circular343.laws.speed import SpeedLaws, cuts_around
from riskcore.models.points import Floats, Indices, Points

_SQUARE = 0.01  # below this cos θ, partial fractions lose more digits than C8 does
_STILL = 1e-3  # below this many λ of closing, the difference of K loses more than Q at its middle
# The tails of the sums of one, two and four Laplace errors are e^-z times these cubics.
_ONE, _TWO, _FOUR = np.array([[48, 0, 0, 0], [48, 24, 0, 0], [48, 33, 9, 1]])[:, :, None] / 96
_PAST_KINK = np.array([3.0, 9, 27, 81])
_AROUND_ABREAST = np.array([-4.0, -1, 0, 1, 4])


class _Error(NamedTuple):
    """The error along the bisector. Its tail is a sum of two terms e^-z P(z), with z = |x|/σ."""

    scales_nm: Floats  # σ, by term and case
    cubics: Floats  # the coefficients of P, by term, power and case

    @classmethod
    def of(cls, angle: Floats, scale_nm: Floats) -> "_Error":
        """By partial fractions (C7), or close to 90° as a mixture of two scales (C8)."""
        cosine = np.cos(angle)
        square = cosine < _SQUARE
        wide = (1 + 1 / np.maximum(cosine, _SQUARE)) / 2
        narrow = 1 - wide
        fractions = [wide**2 * (_TWO + 2 * narrow * _ONE), narrow**2 * (_TWO + 2 * wide * _ONE)]
        spread = np.outer([1, -1], np.where(square, cosine / 5**0.5, cosine))
        return cls(scale_nm * np.sqrt((1 + spread) / 2), np.where(square, _FOUR / 2, fractions))

    def take(self, index: Indices) -> "_Error":
        return _Error(self.scales_nm[:, index], self.cubics[:, :, index])

    def tail(self, x_nm: Floats) -> Floats:
        """Q(x), the chance of an error above x."""
        beyond = self._sum(x_nm, self.cubics)
        return np.where(x_nm >= 0, beyond, 1 - beyond)

    def excess(self, x_nm: Floats) -> Floats:
        """K(x), the integral of Q from x on. That of e^-z P is e^-z (P + P' + P'' + P''')."""
        cubics = self.cubics * self.scales_nm[:, None]
        for power in (3, 2, 1):
            cubics[:, power - 1] += power * cubics[:, power]
        return self._sum(x_nm, cubics) - np.minimum(x_nm, 0)

    def _sum(self, x_nm: Floats, cubics: Floats) -> Floats:
        total = np.zeros(x_nm.shape)
        for scale_nm, cubic in zip(self.scales_nm, cubics, strict=True):
            z = np.abs(x_nm) / scale_nm
            total += np.exp(-z) * polyval(z, cubic, tensor=False)
        return total

    def mean_tail(self, x_nm: Floats, other_nm: Floats) -> Floats:
        """The mean of Q between two gaps, for a column of each per case."""
        with np.errstate(divide="ignore", invalid="ignore"):
            mean = (self.excess(x_nm) - self.excess(other_nm)) / (other_nm - x_nm)
        still = np.nonzero(np.abs(other_nm - x_nm) <= _STILL * self.scales_nm[0])
        mean[still] = self.take(still[1]).tail((x_nm[still] + other_nm[still]) / 2)
        return mean


def window_risk(points: Points) -> Floats:
    """One crossing's risk (C6), for points with a `window_h` of T + τ and a signed offset."""
    angle = np.radians(points.numbers("angle_deg"))
    c, s = np.cos(angle / 2), np.sin(angle / 2)
    end_h = points.numbers("window_h")
    tau_h = np.maximum(end_h - points.numbers("interval_min") / 60, 0)
    leader_kt, laws = points.numbers("speed_kt"), SpeedLaws.of(points)
    scale_nm = laplace.error_scale_nm(points.numbers("onp"))
    shift_nm = points.numbers("offset_nm") * s / c
    error = _Error.of(angle, scale_nm)
    per_kt, at_rest = collision_rate(points)

    def beyond(index: Indices, edge_nm: Floats) -> Floats:
        gap_nm = edge_nm + shift_nm[index]

        def integrand(case: Indices, w_kt: Floats) -> Floats:
            at = index[case]
            first, last = (c[at] * (gap_nm[case] - w_kt * t_h[at]) for t_h in (tau_h, end_h))
            relative_kt = _relative_speed_kt(w_kt, c[at], s[at], leader_kt[at], laws.take(at))
            return error.take(at).mean_tail(first, last) * (per_kt[at] * relative_kt + at_rest[at])

        cuts_kt = [np.outer((2 * s * leader_kt)[index], _AROUND_ABREAST)]
        for t_h in np.maximum([tau_h[index], end_h[index]], 1e-12):
            cuts_kt.append(cuts_around(gap_nm / t_h, scale_nm[index] / t_h))
        # Once the gap closes the integrand has a term in 1/w, which one wide panel would miss.
        cuts_kt.append(np.outer(gap_nm / t_h, _PAST_KINK))
        return laws.take(index).mean(integrand, np.hstack(cuts_kt))

    drift_nm = (laws.scale_kt + laws.bin_kt / 20) * end_h
    closed_nm = np.maximum(laws.overtake_kt, 0) * end_h + np.abs(shift_nm)
    decay_nm = np.maximum(1.5 * scale_nm, drift_nm) + closed_nm / 20
    return mean_over_separation(points, beyond, decay_nm) / (2 * s * c * leader_kt)


def _relative_speed_kt(
    w_kt: Floats, c: Floats, s: Floats, leader_kt: Floats, laws: SpeedLaws
) -> Floats:
    """The mean of Vrel at a closing speed w, to second order in the spread of (V1 + V2)/2 (C9)."""
    along_kt, across_kt = c * w_kt, s * (2 * leader_kt + laws.overtake_kt)
    squared = along_kt**2 + across_kt**2
    variance = _mid_speed_variance(np.abs(w_kt - laws.overtake_kt), laws.scale_kt, laws.limit_kt)
    return np.sqrt(squared) * (1 + 2 * variance * (s * along_kt / squared) ** 2)


def _mid_speed_variance(apart_kt: Floats, scale_kt: Floats, limit_kt: Floats) -> Floats:
    """Of the mean of two speed errors that lie `apart_kt` apart.

    Its density is flat while the errors differ in sign. It then falls with half their scale,
    until one of them reaches the limit.
    """
    reach = np.maximum(limit_kt - apart_kt / 2, 1e-6)
    flat, scale = np.minimum(apart_kt / 2, reach), scale_kt / 2
    left = np.exp((flat - reach) / scale)
    tail = (flat + scale) ** 2 + scale**2 - left * ((reach + scale) ** 2 + scale**2)
    return (flat**3 / 3 + scale * tail) / (flat + scale * (1 - left))

"""Speed errors: each aircraft's is Laplace, cut off at a limit and renormalised."""

from collections.abc import Callable
from typing import NamedTuple, TypeAlias

import numpy as np
from numpy.polynomial.legendre import leggauss

from riskcore.models.points import Floats, Indices, Points

# Takes the case of each column and columns of speeds in knots, and returns a value for each speed.
Integrand: TypeAlias = Callable[[Indices, Floats], Floats]
# The case of each column, columns of speeds, and the probability that each speed stands for.
_Rule: TypeAlias = tuple[Indices, Floats, Floats]

_NODES, _WEIGHTS = (part[:, None] for part in leggauss(8))
# Panel ends in units of a decay length. Eight nodes integrate ten e-folds to 1e-8.
_AWAY_FROM_ZERO = np.array([-22.0, -9, -2.5, 0, 2.5, 8, 15, 23, 32, 42, 54, 80, 140])
_AROUND_KINK = np.array([-22.0, -11, -4, 0, 4, 13])
_USUAL_NODES = 128
_NODES_AT_ONCE = 2**14  # temporaries stay in the processor's cache


def cuts_around(speed_kt: Floats, width_kt: Floats) -> Floats:
    """Panel ends, a row per case, for a kink at `speed_kt` that is rounded over `width_kt`."""
    return speed_kt[:, None] + width_kt[:, None] * _AROUND_KINK


def bin_widths_kt(points: Points) -> Floats:
    """Each point's speed bin, 0 for none."""
    return np.nan_to_num(points.numbers("speed_bin_kt"))


def bin_counts(limit_kt: Floats, bin_kt: Floats) -> Indices:
    """How many multiples of the bin lie on each side of 0 within the limit; 0 without bins."""
    return (limit_kt / np.where(bin_kt > 0, bin_kt, np.inf) + 1e-9).astype(np.intp)


def difference_density(x_kt: Floats, scale_kt: Floats, limit_kt: Floats) -> Floats:
    """fW(x) = e^(−|x|/λv) q(|x|) / (2λv (1 − e^(−Vm/λv)))², for two errors that differ by x.

    q(x) = x + λv (1 − e^(−2(Vm − x)/λv)) up to Vm, and 2Vm − x from there to 2Vm.
    """
    x = np.abs(x_kt)
    q = np.minimum(x, np.maximum(2 * limit_kt - x, 0))
    q -= scale_kt * np.expm1(np.minimum(x - limit_kt, 0) * (2 / scale_kt))
    return np.exp(x / -scale_kt) * q / (2 * scale_kt * np.expm1(-limit_kt / scale_kt)) ** 2


def _binned_differences(count: int, bin_in_scales: Floats) -> Floats:
    """The chance that two errors differ by −2 `count` to 2 `count` bins, a column for each law.

    One aircraft's error has the chance of a full bin at each multiple, renormalised.
    """
    side = np.exp(-np.outer(np.arange(count) + 0.5, bin_in_scales)) * -np.expm1(-bin_in_scales) / 2
    masses = np.vstack([side[::-1], -np.expm1(-bin_in_scales / 2), side])
    masses /= _sum_of_rows(masses)
    differences = np.zeros((4 * count + 1, bin_in_scales.size))
    for first, mass in enumerate(masses):
        differences[first : first + len(masses)] += mass * masses
    return differences


def _sum_of_rows(rows: Floats) -> Floats:
    """In order. numpy adds a lone column in another order, which would change its last bit."""
    return rows.sum(axis=0) if rows.shape[1] > 1 else rows.cumsum(axis=0)[-1]


class SpeedLaws(NamedTuple):
    """For each case, the law of w: `overtake_kt` plus the difference (or sum) of two errors."""

    scale_kt: Floats
    limit_kt: Floats
    bin_kt: Floats  # 0 where the errors are continuous
    overtake_kt: Floats

    @classmethod
    def of(cls, points: Points) -> "SpeedLaws":
        return cls(
            points.numbers("speed_scale_kt"),
            points.numbers("speed_limit_kt"),
            bin_widths_kt(points),
            points.numbers("overtake_speed_kt"),
        )

    def take(self, index: Indices) -> "SpeedLaws":
        return SpeedLaws(*(column[index] for column in self))

    def mean(self, integrand: Integrand, cuts_kt: Floats) -> Floats:
        """The mean of `integrand` over w, for each case and its row of `cuts_kt`.

        Gauss-Legendre panels end at the law's own kinks and at the cuts, which mark the
        integrand's. Each case has its own nodes and is summed alone.
        """
        means = np.empty(len(cuts_kt))
        counts = bin_counts(self.limit_kt, self.bin_kt)
        for count in np.unique(counts).tolist():
            cases = np.flatnonzero(counts == count)
            step = max(1, _NODES_AT_ONCE // (4 * count or _USUAL_NODES))
            for block in np.split(cases, range(step, cases.size, step)):
                laws = self.take(block)
                case, w_kt, chances = laws._bins(count) if count else laws._panels(cuts_kt[block])
                sums = _sum_of_rows(integrand(block[case], w_kt) * chances)
                means[block] = np.bincount(case, sums)
        return means

    def _bins(self, count: int) -> _Rule:
        bin_in_scales, law = np.unique(self.bin_kt / self.scale_kt, return_inverse=True)
        w_kt = np.outer(np.arange(-2 * count, 2 * count + 1), self.bin_kt) + self.overtake_kt
        return np.arange(law.size), w_kt, _binned_differences(count, bin_in_scales).take(law, 1)

    def _panels(self, cuts_kt: Floats) -> _Rule:
        scale, limit = self.scale_kt[:, None], self.limit_kt[:, None]
        own = [scale * _AWAY_FROM_ZERO, -limit, np.maximum(limit - 3 * scale, 0), limit, 2 * limit]
        ends = np.hstack([*own, cuts_kt - self.overtake_kt[:, None]])
        ends = np.sort(ends.clip(np.maximum(-2 * limit, ends[:, :1]), 2 * limit), axis=1)
        case, panel = np.nonzero(ends[:, 1:] > ends[:, :-1])
        low = ends[case, panel]
        half = (ends[case, panel + 1] - low) / 2
        x_kt = low + half * (1 + _NODES)
        density = difference_density(x_kt, self.scale_kt[case], self.limit_kt[case])
        return case, x_kt + self.overtake_kt[case], half * _WEIGHTS * density

"""Speed errors: each aircraft's is Laplace, cut off at a limit and renormalised."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import TypeAlias

import numpy as np
from numpy.polynomial.legendre import leggauss

from riskcore.models.points import Floats, Indices, Points

# Takes the case of each row and rows of speeds in knots, and returns a value for each speed.
Integrand: TypeAlias = Callable[[Indices, Floats], Floats]

_NODES, _WEIGHTS = leggauss(8)
# Panel ends in units of a decay length. Eight nodes integrate ten e-folds to 1e-8.
_AWAY_FROM_ZERO = np.array([-22.0, -9, -2.5, 0, 2.5, 8, 15, 23, 32, 42, 54, 80, 140])
_AROUND_KINK = np.array([-22.0, -11, -4, 0, 4, 13])
_NODES_AT_ONCE = 2**15  # temporaries stay in the processor's cache


def cuts_around(speed_kt: Floats, width_kt: Floats) -> Floats:
    """Panel ends, a row per case, for a kink at `speed_kt` that is rounded over `width_kt`."""
    return speed_kt[:, None] + width_kt[:, None] * _AROUND_KINK


@dataclass(frozen=True)
class SpeedLaw:
    """The law of w, the difference (or the sum) of two speed errors. `bin_kt` 0 is continuous."""

    scale_kt: float
    limit_kt: float
    bin_kt: float = 0.0

    def density(self, w_kt: Floats) -> Floats:
        """fW(w) = e^(−|w|/λv) q(|w|) / (2λv (1 − e^(−Vm/λv)))², before any binning.

        q(w) = w + λv (1 − e^(−2(Vm − w)/λv)) up to Vm, and 2Vm − w from there to 2Vm.
        """
        scale, limit, w = self.scale_kt, self.limit_kt, np.abs(w_kt)
        shape = np.minimum(w, np.maximum(2 * limit - w, 0))
        shape -= scale * np.expm1(np.minimum(w - limit, 0) * (2 / scale))
        return np.exp(w / -scale) * shape / (2 * scale * np.expm1(-limit / scale)) ** 2

    def bin_masses(self) -> Floats:
        """One aircraft's chance of each multiple of the bin from −Vm to Vm, as of a full bin."""
        count = int(self.limit_kt / self.bin_kt + 1e-9)
        step = self.bin_kt / self.scale_kt
        side = np.exp(-step * (np.arange(count) + 0.5)) * -np.expm1(-step) / 2
        masses = np.concatenate([side[::-1], [-np.expm1(-step / 2)], side])
        return masses / masses.sum()

    def mean(self, integrand: Integrand, cuts_kt: Floats) -> Floats:
        """The mean of `integrand` over w, for each row of `cuts_kt`.

        Gauss-Legendre panels end at the law's own kinks and at the cuts, which mark the
        integrand's. Each case has its own nodes and is summed alone.
        """
        cases = np.arange(len(cuts_kt))
        means = np.empty(cases.size)
        rule = self._bins if self.bin_kt else self._panels
        nodes = 4 * self.limit_kt / self.bin_kt if self.bin_kt else 128
        step = max(1, int(_NODES_AT_ONCE / nodes))
        for start in range(0, cases.size, step):
            block = slice(start, start + step)
            row, w_kt, weights = rule(cuts_kt[block])
            means[block] = np.bincount(row, (integrand(start + row, w_kt) * weights).sum(axis=1))
        return means

    def _bins(self, cuts_kt: Floats) -> tuple[Indices, Floats, Floats]:
        masses = self.bin_masses()
        weights = np.bincount(
            np.add.outer(np.arange(masses.size), np.arange(masses.size)).ravel(),
            np.outer(masses, masses).ravel(),
        ).astype(float)
        w_kt = self.bin_kt * np.arange(1 - masses.size, masses.size)
        return np.arange(len(cuts_kt)), np.tile(w_kt, (len(cuts_kt), 1)), weights

    def _panels(self, cuts_kt: Floats) -> tuple[Indices, Floats, Floats]:
        scale, limit = self.scale_kt, self.limit_kt
        own = [*scale * _AWAY_FROM_ZERO, -limit, max(limit - 3 * scale, 0), limit, 2 * limit]
        ends = np.hstack([np.tile(own, (len(cuts_kt), 1)), cuts_kt])
        ends = np.sort(ends.clip(max(-2 * limit, own[0]), 2 * limit), axis=1)
        row, panel = np.nonzero(ends[:, 1:] > ends[:, :-1])
        low = ends[row, panel, None]
        half = (ends[row, panel + 1, None] - low) / 2
        w_kt = low + half * (1 + _NODES)
        return row, w_kt, half * _WEIGHTS * self.density(w_kt)


def speed_laws(points: Points) -> Iterator[tuple[SpeedLaw, Indices]]:
    """Each speed law among `points`, with the indices of the points that have it."""
    for (scale, limit, size), index in points.groups(
        "speed_scale_kt", "speed_limit_kt", "speed_bin_kt"
    ):
        yield SpeedLaw(scale, limit, 0.0 if size == "none" else size), index


def bin_widths_kt(points: Points) -> Floats:
    """Each point's speed bin, 0 for none."""
    return np.nan_to_num(points.numbers("speed_bin_kt"))

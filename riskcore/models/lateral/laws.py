"""Laws of cross-track error, in NM. They are hashable, so work on them can be cached."""

import math
from collections.abc import Hashable
from dataclasses import dataclass
from typing import Protocol

import numpy as np
from scipy.special import ndtr

from riskcore.models.points import Floats

# Standard normal scores, out to where the density underflows.
SCORES = np.array([-39.0, -24, -12, -6, -2.5, 0, 2.5, 6, 12, 24, 39])
_LAPLACE_SCALES = np.array([-745.0, -250, -80, -25, -6, 0, 6, 25, 80, 250, 745])


class Density(Hashable, Protocol):
    def density(self, y: Floats) -> Floats: ...

    def landmarks(self) -> Floats:
        """Points that span the support, include every kink and crowd where the density turns."""


class Law(Density, Protocol):
    """A law that is symmetric about zero."""

    def tail(self, y: Floats) -> Floats:
        """P(error > y), for y of either sign."""


def standard_normal(z: Floats) -> Floats:
    return np.exp(-0.5 * z * z) / math.sqrt(2 * math.pi)


@dataclass(frozen=True)
class Normal:
    sigma_nm: float

    def density(self, y: Floats) -> Floats:
        return standard_normal(y / self.sigma_nm) / self.sigma_nm

    def tail(self, y: Floats) -> Floats:
        return ndtr(-y / self.sigma_nm)

    def landmarks(self) -> Floats:
        return self.sigma_nm * SCORES


@dataclass(frozen=True)
class Laplace:
    """The double exponential, f(y) = exp(-|y|/δ) / 2δ."""

    scale_nm: float

    def density(self, y: Floats) -> Floats:
        return np.exp(-np.abs(y) / self.scale_nm) / (2 * self.scale_nm)

    def tail(self, y: Floats) -> Floats:
        beyond = 0.5 * np.exp(-np.abs(y) / self.scale_nm)
        return np.where(y >= 0, beyond, 1 - beyond)

    def landmarks(self) -> Floats:
        return self.scale_nm * _LAPLACE_SCALES


@dataclass(frozen=True)
class JohnsonSB:
    """The law on |y| < h = λ/2 for which z = η ln((h + y)/(h - y)) is standard normal."""

    shape: float
    width_nm: float

    def density(self, y: Floats) -> Floats:
        inside = np.abs(y) < self.width_nm / 2
        y = y[inside]
        slope = self.shape * self.width_nm / ((self.width_nm / 2 + y) * (self.width_nm / 2 - y))
        density = np.zeros(inside.shape)
        density[inside] = slope * standard_normal(self._score(y))
        return density

    def tail(self, y: Floats) -> Floats:
        with np.errstate(divide="ignore"):  # the score is infinite at the bounds
            return ndtr(-self._score(np.clip(y, -self.width_nm / 2, self.width_nm / 2)))

    def landmarks(self) -> Floats:
        return self.width_nm / 2 * np.tanh(SCORES / (2 * self.shape))

    def _score(self, y: Floats) -> Floats:
        return self.shape * np.log((self.width_nm / 2 + y) / (self.width_nm / 2 - y))


@dataclass(frozen=True)
class JohnsonSU:
    """The skewed law for which z = γ + η asinh((y - ε)/λ) is standard normal."""

    skew: float
    shape: float
    shift_nm: float
    scale_nm: float

    def density(self, y: Floats) -> Floats:
        u = (y - self.shift_nm) / self.scale_nm
        slope = self.shape / (self.scale_nm * np.sqrt(1 + u * u))
        return slope * standard_normal(self.skew + self.shape * np.arcsinh(u))

    def landmarks(self) -> Floats:
        scores = np.concatenate([SCORES, [-9, -4, -1, 1, 4, 9]])
        return self.shift_nm + self.scale_nm * np.sinh((scores - self.skew) / self.shape)


@dataclass(frozen=True)
class Mixture:
    """f = (1 - weight) core + weight outliers."""

    core: Law
    outliers: Law
    weight: float

    def density(self, y: Floats) -> Floats:
        return (1 - self.weight) * self.core.density(y) + self.weight * self.outliers.density(y)

    def tail(self, y: Floats) -> Floats:
        return (1 - self.weight) * self.core.tail(y) + self.weight * self.outliers.tail(y)

    def landmarks(self) -> Floats:
        return np.union1d(self.core.landmarks(), self.outliers.landmarks())

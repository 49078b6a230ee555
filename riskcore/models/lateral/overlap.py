"""The chance that two aircraft on tracks some distance apart are side by side."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import lru_cache, partial

import numpy as np

from riskcore.models.lateral.convolution import convolve
from riskcore.models.lateral.interpolation import LogTable
from riskcore.models.lateral.laws import Density, Law, Normal
from riskcore.models.points import Floats


@lru_cache(maxsize=4096)
def sum_density(first: Density, second: Density) -> Callable[[Floats], Floats]:
    """The density of the sum of two independent errors."""
    if isinstance(first, Normal) and isinstance(second, Normal):
        return Normal(math.hypot(first.sigma_nm, second.sigma_nm)).density
    return LogTable(partial(convolve, first, second))


def overlap_probability(own: Law, other: Law, width_nm: float, distance_nm: Floats) -> Floats:
    """Py(S) = ∫ f1(y) [T2(|S - y| - W) - T2(|S - y| + W)] dy, with T2 the other's upper tail."""
    return sum_density(own, _Within(other, width_nm))(distance_nm)


@dataclass(frozen=True)
class _Within:
    """The chance that an error lies within `width_nm` of y, in the role of a density."""

    law: Law
    width_nm: float

    def density(self, y: Floats) -> Floats:
        return self.law.tail(np.abs(y) - self.width_nm) - self.law.tail(np.abs(y) + self.width_nm)

    def landmarks(self) -> Floats:
        return np.add.outer(self.law.landmarks(), [-self.width_nm, self.width_nm]).ravel()

"""The distribution of an uncertain parameter, cut off at the parameter's range."""

import math
from dataclasses import dataclass
from statistics import NormalDist

import numpy as np

from riskcore.errors import InputError
from riskcore.models.parameter import Range
from riskcore.models.points import Floats
from riskcore.models.values import label

FORMS = {
    "uniform": ("low", "high"),
    "triangular": ("low", "mode", "high"),
    "normal": ("mean", "sd"),
    "lognormal": ("median", "factor at 95%"),
}
_NORMAL_AT_95 = NormalDist().inv_cdf(0.95)


@dataclass(frozen=True)
class Distribution:
    """`numbers` are those that FORMS names for its `kind`."""

    kind: str
    numbers: tuple[float, ...]
    allowed: Range

    def __str__(self) -> str:
        parts = zip(FORMS[self.kind], self.numbers, strict=True)
        return f"{self.kind} ({', '.join(f'{name} {label(x)}' for name, x in parts)})"

    def check(self) -> None:
        """Refuse numbers that make no distribution, or one that misses the range."""
        first, last, allowed = self.numbers[0], self.numbers[-1], self.allowed
        if self.kind in ("uniform", "triangular"):
            if first == last or list(self.numbers) != sorted(self.numbers):
                raise InputError(f"{self}: give the numbers in rising order")
            if allowed.whole and not (first.is_integer() and last.is_integer()):
                raise InputError(f"{self}: give whole numbers for the ends of a count")
            if first < allowed.low or last > allowed.high:
                raise InputError(f"{self} leaves the parameter's range, {allowed}")
        elif self.kind == "normal" and last <= 0:
            raise InputError(f"{self}: give an sd above 0")
        elif self.kind == "lognormal" and (first <= 0 or last <= 1):
            raise InputError(f"{self}: give a median above 0 and a factor above 1")
        elif not allowed.low <= first <= allowed.high or self.share_outside() > 0.75:
            raise InputError(f"most of {self} lies outside the parameter's range, {allowed}")

    def share_outside(self) -> float:
        below, up_to_high = self._shares()
        return below + 1 - up_to_high

    def reaches(self, value: float) -> bool:
        """Whether the value lies within all but the outermost millionths."""
        if self.kind in ("uniform", "triangular"):
            return self.numbers[0] <= value <= self.numbers[-1]
        low, high = (self._normal().inv_cdf(share) for share in (1e-6, 1 - 1e-6))
        if self.kind == "lognormal":
            return value > 0 and low <= math.log(value) <= high
        return low <= value <= high

    def quantile(self, share: Floats) -> Floats:
        """The value below which this share lies. A count is rounded to the nearest."""
        first, last = self.numbers[0], self.numbers[-1]
        if self.kind == "uniform" and self.allowed.whole:  # each count is as likely as another
            values = np.minimum(first + np.floor(share * (last - first + 1)), last)
        elif self.kind == "uniform":
            values = first + share * (last - first)
        elif self.kind == "triangular":
            mode, width = self.numbers[1], last - first
            rising = first + np.sqrt(share * width * (mode - first))
            falling = last - np.sqrt((1 - share) * width * (last - mode))
            values = np.where(share * width < mode - first, rising, falling)
        else:
            below, up_to_high = self._shares()
            inside = np.clip(below + share * (up_to_high - below), 1e-16, 1 - 1e-16)
            values = np.array([self._normal().inv_cdf(p) for p in inside.tolist()])
            values = np.exp(values) if self.kind == "lognormal" else values
        allowed = self.allowed
        low = allowed.low + allowed.above * 1e-9
        return np.clip(np.round(values) if allowed.whole else values, low, allowed.high)

    def _normal(self) -> NormalDist:
        """Of the value, or for a lognormal law of its logarithm."""
        centre, spread = self.numbers
        if self.kind == "normal":
            return NormalDist(centre, spread)
        return NormalDist(math.log(centre), math.log(spread) / _NORMAL_AT_95)

    def _shares(self) -> tuple[float, float]:
        """The shares below each end of the range."""
        if self.kind in ("uniform", "triangular"):
            return 0.0, 1.0
        low, high = self.allowed.low, self.allowed.high
        if self.kind == "lognormal":
            low, high = (math.log(end) if end > 0 else -math.inf for end in (low, high))
        return self._normal().cdf(low), self._normal().cdf(high)

"""Probabilities that a user lists."""

import math
from collections.abc import Sequence

from riskcore.errors import InputError

_ROUNDING = 1e-6


def check_weights(weights: Sequence[float], count: int, each: str) -> None:
    """Refuse anything but `count` probabilities, one for `each`, that sum to 1."""
    if len(weights) != count:
        raise InputError(f"there are {len(weights)} weights; give {count}, one for each {each}")
    if min(weights) < 0 or max(weights) > 1 + _ROUNDING:
        raise InputError("weights are probabilities; give numbers from 0 to 1 that sum to 1")
    total = math.fsum(weights)
    if abs(total - 1) > _ROUNDING:
        raise InputError(f"the weights sum to {total:.9g}; make them sum to 1")

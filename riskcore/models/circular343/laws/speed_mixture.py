"""Mixtures of speed scales (eq. 17, Table 3.8). Both aircraft of a pair share a scale."""

from collections.abc import Callable
from typing import Self

import numpy as np
from pydantic import Field, model_validator

from riskcore.errors import InputError
from riskcore.models.circular343.laws.weights import check_weights
from riskcore.models.parameter import Range
from riskcore.models.points import Floats, Points
from riskcore.models.values import Number, Structure, Value

SCALES_KT = Range(0.1, 50)
_MOST_SCALES = 20


class Mixture(Structure):
    """Laplace scales of the speed error, each with its share of pairs."""

    scales_kt: tuple[Number, ...] = Field(description="Laplace scales of an aircraft's speed error")
    weights: tuple[Number, ...] = Field(description="Share of pairs with each scale; they sum to 1")

    @model_validator(mode="after")
    def _check(self) -> Self:
        scales = self.scales_kt
        if not 0 < len(scales) <= _MOST_SCALES or not all(s in SCALES_KT for s in scales):
            raise InputError(f"give 1 to {_MOST_SCALES} scales_kt, each {SCALES_KT}")
        check_weights(self.weights, len(scales), "scale")
        return self


_EQ_17 = Mixture(scales_kt=(3.3, 12.9), weights=(0.86, 0.14))


def mixture_of(speed_law: Value) -> Mixture | None:
    """The mixture that a `speed_law` stands for; None for the one scale of `speed_scale_kt`."""
    return speed_law if isinstance(speed_law, Mixture) else _EQ_17 if speed_law == "eq17" else None


def mean_over_scales(risk_at: Callable[[Points], Floats], points: Points) -> Floats:
    """Σ weight · risk, given the risk of points whose `speed_scale_kt` is a number."""
    risk = np.zeros(points.size)
    for (speed_law,), index in points.groups("speed_law"):
        members, mixture = points.take(index), mixture_of(speed_law)
        if mixture is None:
            risk[index] = risk_at(members)
            continue
        for scale_kt, share in zip(mixture.scales_kt, mixture.weights, strict=True):
            scaled = members.with_numbers("speed_scale_kt", np.full(index.size, scale_kt))
            risk[index] += share * risk_at(scaled)
    return risk

"""The law of the initial separation: uniform above the minimum, or a histogram."""

from collections.abc import Callable, Sequence
from typing import Self, TypeAlias

import numpy as np
from pydantic import Field, model_validator

from riskcore.errors import InputError
from riskcore.models.circular343.laws.weights import check_weights
from riskcore.models.points import Floats, Indices, Points
from riskcore.models.values import Number, Structure, Value

_DECAY_LENGTHS = 40  # a pair this much further apart than the closest has under 1e-14 of its risk


class Histogram(Structure):
    """Initial separations, uniform within each bin."""

    edges_nm: tuple[Number, ...] = Field(description="Bin edges, in NM above the minimum")
    weights: tuple[Number, ...] = Field(description="Share of pairs in each bin; they sum to 1")

    @model_validator(mode="after")
    def _check(self) -> Self:
        _check_bins("edges_nm", self.edges_nm, self.weights, narrowest=0.1, last=5000)
        return self


class TimeHistogram(Structure):
    """Initial separations in time, uniform within each bin (eq. 21)."""

    edges_min: tuple[Number, ...] = Field(description="Bin edges, in minutes above the minimum")
    weights: tuple[Number, ...] = Field(description="Share of pairs in each bin; they sum to 1")

    @model_validator(mode="after")
    def _check(self) -> Self:
        _check_bins("edges_min", self.edges_min, self.weights, narrowest=0.02, last=600)
        return self


AnyHistogram: TypeAlias = Histogram | TimeHistogram


def _check_bins(
    key: str, edges: Sequence[float], weights: Sequence[float], narrowest: float, last: float
) -> None:
    if len(edges) < 2 or np.diff(edges).min() < narrowest * (1 - 1e-9):
        raise InputError(f"give two or more {key}, each at least {narrowest} above the last")
    if edges[0] < 0 or edges[-1] > last:
        raise InputError(f"{key} count from the minimum; give 0 to {last}")
    check_weights(weights, len(edges) - 1, "bin")


def separation_bins(law: Value, span_nm: Floats) -> tuple[Floats, Floats, Floats]:
    """A law's edges, the share of pairs in each bin, and each point's NM to a unit of the edges.

    A histogram in minutes, like the uniform law, stretches from the minimum over `span_nm`.
    """
    if isinstance(law, Histogram):
        return np.array(law.edges_nm), np.array(law.weights), np.ones_like(span_nm)
    if isinstance(law, TimeHistogram):
        return np.array(law.edges_min), np.array(law.weights), span_nm / law.edges_min[-1]
    return np.array([0.0, 1.0]), np.ones(1), span_nm


def mean_over_separation(
    points: Points, beyond: Callable[[Indices, Floats], Floats], decay_nm: Floats
) -> Floats:
    """The mean of some f(S) over each point's initial separation S.

    `beyond(index, edge_nm)` is the integral of f from an edge to infinity, and `decay_nm` bounds
    the length over which it falls by e. A stepped density is a sum of such half-lines.
    """
    minimum_nm, span_nm = points.numbers("separation_nm"), points.numbers("separation_span_nm")
    total = np.zeros(points.size)
    for (law,), members in points.groups("separation_law"):
        edges, shares, unit_nm = separation_bins(law, span_nm[members])
        jumps = np.diff(shares / np.diff(edges), prepend=0, append=0)
        edges, jumps = edges[jumps != 0], jumps[jumps != 0]
        for edge, jump in zip(edges, jumps, strict=True):
            near = (edge - edges[0]) * unit_nm < _DECAY_LENGTHS * decay_nm[members]
            if not near.any():
                break
            index = members[near]
            part = beyond(index, minimum_nm[index] + edge * unit_nm[near])
            total[index] += jump / unit_nm[near] * part
    return np.maximum(total, 0)


def narrowest_bin_nm(points: Points) -> Floats:
    """The width of the narrowest bin of each point's law; the span if it is uniform."""
    width_nm = points.numbers("separation_span_nm")
    for (law,), index in points.groups("separation_law"):
        edges, _, unit_nm = separation_bins(law, width_nm[index])
        width_nm[index] = np.diff(edges).min() * unit_nm
    return width_nm

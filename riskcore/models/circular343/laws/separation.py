"""The law of the initial separation: uniform above the minimum, or a histogram."""

from collections.abc import Callable
from typing import Self

import numpy as np
from pydantic import Field, model_validator

from riskcore.errors import InputError
from riskcore.models.circular343.laws.weights import check_weights
from riskcore.models.points import Floats, Indices, Points
from riskcore.models.values import Number, Structure

_NARROWEST_BIN_NM = 0.1
_LAST_EDGE_NM = 5000
_DECAY_LENGTHS = 40  # a pair this much further apart than the closest has under 1e-14 of its risk


class Histogram(Structure):
    """Initial separations, uniform within each bin."""

    edges_nm: tuple[Number, ...] = Field(description="Bin edges, in NM above the minimum")
    weights: tuple[Number, ...] = Field(description="Share of pairs in each bin; they sum to 1")

    @model_validator(mode="after")
    def _check(self) -> Self:
        edges = self.edges_nm
        if len(edges) < 2 or np.diff(edges).min() < _NARROWEST_BIN_NM * (1 - 1e-9):
            raise InputError(
                f"give two or more edges_nm, each at least {_NARROWEST_BIN_NM} above the last"
            )
        if edges[0] < 0 or edges[-1] > _LAST_EDGE_NM:
            raise InputError(f"edges_nm count from the minimum; give 0 to {_LAST_EDGE_NM}")
        check_weights(self.weights, len(edges) - 1, "bin")
        return self

    def steps(self) -> tuple[Floats, Floats]:
        """The edges at which the density changes, and by how much per NM."""
        density = np.array(self.weights) / np.diff(self.edges_nm)
        jumps = np.diff(density, prepend=0, append=0)
        return np.array(self.edges_nm)[jumps != 0], jumps[jumps != 0]


def mean_over_separation(
    points: Points, beyond: Callable[[Indices, Floats], Floats], decay_nm: Floats
) -> Floats:
    """The mean of some f(S) over each point's initial separation S.

    `beyond(index, edge_nm)` is the integral of f from an edge to infinity, and `decay_nm` bounds
    the length over which it falls by e. A stepped density is a sum of such half-lines.
    """
    minimum = points.numbers("separation_nm")
    total = np.zeros(points.size)
    for (law,), index in points.groups("separation_law"):
        if isinstance(law, Histogram):
            edges, jumps = law.steps()
        else:
            span = points.numbers("separation_span_nm")[index]
            edges, jumps = np.outer([0, 1], span), np.outer([1, -1], 1 / span)
        for edge, jump in zip(edges, jumps, strict=True):
            near = edge - edges[0] < _DECAY_LENGTHS * decay_nm[index]
            if not near.any():
                break
            part = beyond(index[near], (minimum[index] + edge)[near])
            total[index[near]] += np.broadcast_to(jump, near.shape)[near] * part
    return np.maximum(total, 0)


def narrowest_bin_nm(points: Points) -> Floats:
    """The width of the narrowest bin of each point's law; the span if it is uniform."""
    column = points.columns["separation_law"]
    widths = [np.diff(v.edges_nm).min() if isinstance(v, Histogram) else 0 for v in column.values]
    width = np.array(widths)[column.codes]
    return np.where(width > 0, width, points.numbers("separation_span_nm"))

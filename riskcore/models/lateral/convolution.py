"""Convolution of two densities to a relative tolerance, however small the result."""

import numpy as np
from numpy.polynomial.legendre import leggauss

from riskcore.models.lateral.laws import Density
from riskcore.models.points import Floats, Indices

# Results near the end of floating point have only this absolute accuracy.
FLOOR = 1e-300

_NODES, _WEIGHTS = leggauss(8)
_TOLERANCE = 1e-9
_NEGLIGIBLE = 1e-14
# Only round-off, next to the bound of a bounded law, keeps this many panels from settling.
_MOST_PANELS = 256
_BLOCK = 256


def convolve(first: Density, second: Density, x: Floats) -> Floats:
    """∫ first(y) second(x - y) dy at each x.

    Gauss-Legendre panels start between the landmarks of both laws, and are halved until halving
    changes nothing. Each x has its own panels, summed in its own order, so that its result does
    not depend on the other x.
    """
    blocks = np.split(x, range(_BLOCK, x.size, _BLOCK))
    return np.concatenate([_convolve_block(first, second, block) for block in blocks])


def _convolve_block(first: Density, second: Density, x: Floats) -> Floats:
    def integrate(owner: Indices, low: Floats, high: Floats) -> Floats:
        half = (high - low) / 2
        y = (low + half)[:, None] + half[:, None] * _NODES
        terms = first.density(y) * second.density(x[owner, None] - y) * _WEIGHTS
        return half * terms.sum(axis=1)

    def by_owner(owner: Indices, values: Floats) -> Floats:
        return np.bincount(owner, values, x.size).astype(float)

    owner, low, high = _first_panels(first, second, x)
    value = integrate(owner, low, high)
    total = np.zeros(x.size)
    live = value > _NEGLIGIBLE * (by_owner(owner, value)[owner] + FLOOR)
    while live.any():
        owner, low, high, value = owner[live], low[live], high[live], value[live]
        middle = (low + high) / 2
        owners = np.repeat(owner, 2)
        low, high = np.column_stack([low, middle]).ravel(), np.column_stack([middle, high]).ravel()
        halves = integrate(owners, low, high)
        finer = halves[::2] + halves[1::2]
        scale = (total + by_owner(owner, finer) + FLOOR)[owner]
        unsettled = np.abs(finer - value) > _TOLERANCE * scale
        unsettled &= np.bincount(owner)[owner] < _MOST_PANELS
        total += by_owner(owner[~unsettled], finer[~unsettled])
        owner, value, live = owners, halves, np.repeat(unsettled, 2)
    return total


def _first_panels(first: Density, second: Density, x: Floats) -> tuple[Indices, Floats, Floats]:
    """The stretches between landmarks where both factors exist: index into x, start and end."""
    fixed, moving = first.landmarks(), x[:, None] - second.landmarks()
    start = np.maximum(fixed.min(), moving.min(axis=1, keepdims=True))
    end = np.minimum(fixed.max(), moving.max(axis=1, keepdims=True))
    edges = np.sort(np.hstack([np.tile(fixed, (x.size, 1)), moving]).clip(start, end), axis=1)
    owner, panel = np.nonzero(np.diff(edges, axis=1) > 0)
    return owner, edges[owner, panel], edges[owner, panel + 1]

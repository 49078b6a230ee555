"""Many integrals of positive functions at once, each to a relative tolerance, however small."""

from collections.abc import Callable
from typing import TypeAlias

import numpy as np
from numpy.polynomial.legendre import leggauss

from riskcore.models.points import Floats, Indices

# Results near the end of floating point have only this absolute accuracy.
FLOOR = 1e-300

_NODES, _WEIGHTS = leggauss(8)
_TOLERANCE = 1e-9
_NEGLIGIBLE = 1e-14
# Only round-off, next to the bound of a bounded law, keeps this many panels from settling.
_MOST_PANELS = 256
_BLOCK = 512

# Takes the number of an integral for each panel, and a row of nodes for each panel.
Integrand: TypeAlias = Callable[[Indices, Floats], Floats]


def integrate(integrand: Integrand, cuts: Floats) -> Floats:
    """One integral for each row of `cuts`, from the least of the row to the greatest.

    Gauss-Legendre panels start between the cuts, which must mark every kink and crowd round every
    peak, and are halved until halving changes nothing. Each integral has its own panels, summed in
    its own order, so that its result does not depend on the others.
    """
    totals = np.zeros(len(cuts))
    for first in range(0, len(cuts), _BLOCK):
        block = slice(first, first + _BLOCK)
        totals[block] = _integrate_block(integrand, first, np.sort(cuts[block], axis=1))
    return totals


def _integrate_block(integrand: Integrand, first: int, cuts: Floats) -> Floats:
    def on_panels(owner: Indices, low: Floats, high: Floats) -> Floats:
        half = (high - low) / 2
        nodes = (low + half)[:, None] + half[:, None] * _NODES
        return half * (integrand(first + owner, nodes) * _WEIGHTS).sum(axis=1)

    def by_owner(owner: Indices, values: Floats) -> Floats:
        return np.bincount(owner, values, len(cuts)).astype(float)

    owner, panel = np.nonzero(np.diff(cuts, axis=1) > 0)
    low, high = cuts[owner, panel], cuts[owner, panel + 1]
    value = on_panels(owner, low, high)
    total = np.zeros(len(cuts))
    live = value > _NEGLIGIBLE * (by_owner(owner, value)[owner] + FLOOR)
    while live.any():
        owner, low, high, value = owner[live], low[live], high[live], value[live]
        middle = (low + high) / 2
        owners = np.repeat(owner, 2)
        low, high = np.column_stack([low, middle]).ravel(), np.column_stack([middle, high]).ravel()
        halves = on_panels(owners, low, high)
        finer = halves[::2] + halves[1::2]
        scale = (total + by_owner(owner, finer) + FLOOR)[owner]
        unsettled = np.abs(finer - value) > _TOLERANCE * scale
        unsettled &= np.bincount(owner)[owner] < _MOST_PANELS
        total += by_owner(owner[~unsettled], finer[~unsettled])
        owner, value, live = owners, halves, np.repeat(unsettled, 2)
    return total

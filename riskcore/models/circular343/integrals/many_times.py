"""The mean of a rising function over thousands of times, from a few dozen of its values.

The range of the times is halved until a quartic follows the function on every cell that matters.
Each quartic is then summed over the cell's own times, so the law itself is never approximated. The
same rule serves any other variable with a fine discrete law, such as a nominal speed.
"""

from collections.abc import Callable
from functools import cache

import numpy as np

from riskcore.models.points import Floats, Indices

_NODES = np.linspace(0, 1, 5)
_DEEPEST = 30
_CASES_AT_ONCE = 2048


def mean_over_times(
    function: Callable[[Indices, Floats], Floats],
    cases: Indices,
    times: Floats,
    masses: Floats,
    tolerance: float,
) -> Floats:
    """Σ masses · function(case, times) for each of `cases`. `times` are distinct and rising."""
    span = times[-1] - times[0]
    position = np.minimum((times - times[0]) / span, 1 - 2.0**-50)

    @cache
    def rule(level: int, cell: int) -> Floats:
        """Weights of the cell's five nodes: for the quartic, then for a lower bound."""
        inside = slice(*np.searchsorted(position, np.array([cell, cell + 1]) / 2**level))
        x, mass = position[inside] * 2**level - cell, masses[inside]
        quartic = []
        for node in _NODES:
            others = _NODES[node != _NODES, None]
            quartic.append((mass * ((x - others) / (node - others)).prod(axis=0)).sum())
        return np.array([quartic, np.bincount((4 * x).astype(np.intp), mass, 5)])

    def values(case: Indices, level: int, cell: Indices, nodes: Floats) -> Floats:
        at = times[0] + span * (cell[:, None] + nodes) / 2**level
        return function(np.repeat(case, nodes.size), at.ravel()).reshape(at.shape)

    blocks = np.split(cases, range(_CASES_AT_ONCE, cases.size, _CASES_AT_ONCE))
    return np.concatenate([_refine(block, rule, values, tolerance) for block in blocks])


def _refine(
    cases: Indices,
    rule: Callable[[int, int], Floats],
    values: Callable[[Indices, int, Indices, Floats], Floats],
    tolerance: float,
) -> Floats:
    total: Floats = np.zeros(cases.size)
    row, cell = np.arange(cases.size), np.zeros(cases.size, dtype=np.intp)
    f = values(cases, 0, cell, _NODES)
    for level in range(_DEEPEST + 1):
        quartic, floor = _rules(rule, level, cell)
        at_least = total + np.bincount(row, (floor * f).sum(axis=1), cases.size)
        # Third differences measure what a parabola misses; the quartic is far better than that.
        error = floor.sum(axis=1) * np.abs(np.diff(f, 3)).max(axis=1) / 8
        done = (error <= tolerance * at_least[row] + 1e-30) | (level == _DEEPEST)
        total += np.bincount(row[done], (quartic * f).sum(axis=1)[done], cases.size)
        if done.all():
            break
        row, cell = np.repeat(row[~done], 2), np.add.outer(2 * cell[~done], [0, 1]).ravel()
        known = f[~done][:, [0, 1, 2, 2, 3, 4]].reshape(-1, 3)
        occupied = _rules(rule, level + 1, cell)[1].any(axis=1)
        row, cell = row[occupied], cell[occupied]
        f = np.empty((row.size, 5))
        f[:, ::2], f[:, 1::2] = known[occupied], values(cases[row], level + 1, cell, _NODES[1::2])
    return np.maximum(total, 0)


def _rules(rule: Callable[[int, int], Floats], level: int, cell: Indices) -> tuple[Floats, Floats]:
    cells, spread = np.unique(cell, return_inverse=True)
    table = np.array([rule(level, each) for each in cells.tolist()])
    return table[spread, 0], table[spread, 1]

"""A compiled adaptive rule for integrands whose logarithm is close to concave.

Each cell fits a parabola to the logarithm, which is exact for the exponential tails that make up
most of the range. A concave curve hides nothing between its samples, so its bulge at the middle of
a cell bounds the error. The caller evaluates the integrand: it adds cells, then settles each one
that `next_cell` asks for.
"""

import math
from typing import Any, TypeAlias

import numpy as np

from riskcore.models.circular343.integrals.compiled import helper, inlined

_MOST_CELLS = 200
CELLS = _MOST_CELLS + 1
CELL = np.dtype(
    [
        ("low", float),
        ("high", float),
        ("log_low", float),  # the integrand's logarithm at the low end
        ("log_middle", float),
        ("log_high", float),
        ("bulge", float),  # of the middle above the chord; its parent's until it is settled
        ("value", float),  # the integral over the cell
        ("doubt", float),  # a bound on the value's error; negative until it is settled
    ]
)
Cell: TypeAlias = Any  # a record of CELL
Cells: TypeAlias = np.recarray


@helper
def add_cell(cells: Cells, count: int, x: float, log_f: float) -> int:
    """End cell `count` at x, and start the next one there. Start with a count of −1."""
    if count >= 0:
        ended = cells[count]
        ended.high, ended.log_high, ended.bulge, ended.doubt = x, log_f, 0.0, -1.0
    started = cells[count + 1]
    started.low, started.log_low = x, log_f
    return count + 1


@inlined
def _half_cell(f: float, next_f: float, rise: float, bulge: float) -> float:
    """The mean of e^(linear + bulge · t(1 − t)) over 0 < t < 1, for a small bulge."""
    if abs(rise) < 1e-3:
        mean, weight = (f + next_f) / 2, 1 / 6
    else:
        mean = (next_f - f) / rise
        weight = ((f + next_f) / mean - 2) / rise**2
    x = min(max(bulge * weight, -1.0), 1.0)
    return mean * (1 + x + 0.6 * x * x)


@helper
def settle(cell: Cell, log_f: float, steepest: float, sag: float) -> None:
    """Integrate a cell, given its middle. Leftwards, the logarithm rises at most at `steepest`."""
    width, log_low, log_high = cell.high - cell.low, cell.log_low, cell.log_high
    low, middle, high = math.exp(log_low), math.exp(log_f), math.exp(log_high)
    bulge = log_f - (log_low + log_high) / 2
    value = _half_cell(low, middle, log_f - log_low, bulge)
    value = (value + _half_cell(middle, high, log_high - log_f, bulge)) * width / 2
    surprise = max(abs(bulge - cell.bulge / 4), 0.25 * abs(bulge))
    doubt = value * (surprise + sag * (steepest * width) ** 2)
    if abs(bulge) > 1 or abs(log_high - log_low) > 200:  # a peak may lie between the samples
        doubt = width * max(low, middle, high) * math.exp(min(abs(bulge), steepest * width / 2))
    cell.log_middle, cell.bulge, cell.value, cell.doubt = log_f, bulge, value, doubt


@helper
def next_cell(cells: Cells, count: int, relative: float, absolute: float) -> tuple[int, int, float]:
    """A cell whose middle is wanted and the new count; or −1, the count and the integral."""
    total, worst = 0.0, 0
    for n in range(count):
        if cells[n].doubt < 0:
            return n, count, 0.0
        total += cells[n].value
        if cells[n].doubt > cells[worst].doubt:
            worst = n
    if cells[worst].doubt <= relative * total + absolute or count == _MOST_CELLS:
        return -1, count, total
    left, right = cells[worst], cells[count]
    right.low, right.log_low = middle_of(left), left.log_middle
    right.high, right.log_high, right.bulge = left.high, left.log_high, left.bulge
    left.high, left.log_high = right.low, right.log_low
    left.doubt = right.doubt = -1.0
    return worst, count + 1, 0.0


@inlined
def middle_of(cell: Cell) -> float:
    return (cell.low + cell.high) / 2

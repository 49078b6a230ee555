"""A compiled adaptive rule for integrands whose logarithm is close to concave.

Each cell fits a parabola to the logarithm, which is exact for the exponential tails that make up
most of the range. A concave curve hides nothing between its samples, so its bulge at the middle of
a cell bounds the error. The caller evaluates the integrand: it adds cells, then settles each one
that `next_cell` asks for.
"""

import math

from riskcore.models.circular343.integrals.compiled import helper, inlined
from riskcore.models.points import Floats

_MOST_CELLS = 200
CELLS_SHAPE = (_MOST_CELLS + 1, 8)
_LOW, _HIGH, _LOG_LOW, _LOG_MIDDLE, _LOG_HIGH, _BULGE, _VALUE, _DOUBT = range(8)


@helper
def add_cell(cells: Floats, count: int, x: float, log_f: float) -> int:
    """End cell `count` at x, and start the next one there. Start with a count of −1."""
    if count >= 0:
        cells[count, _HIGH], cells[count, _LOG_HIGH], cells[count, _DOUBT] = x, log_f, -1.0
        cells[count, _BULGE] = 0.0
    cells[count + 1, _LOW], cells[count + 1, _LOG_LOW] = x, log_f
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
def settle(cells: Floats, cell: int, log_f: float, steepest: float, sag: float) -> None:
    """Integrate a cell, given its middle. Leftwards, the logarithm rises at most at `steepest`."""
    width = cells[cell, _HIGH] - cells[cell, _LOW]
    log_low, log_high = cells[cell, _LOG_LOW], cells[cell, _LOG_HIGH]
    low, middle, high = math.exp(log_low), math.exp(log_f), math.exp(log_high)
    bulge = log_f - (log_low + log_high) / 2
    value = _half_cell(low, middle, log_f - log_low, bulge)
    value = (value + _half_cell(middle, high, log_high - log_f, bulge)) * width / 2
    surprise = max(abs(bulge - cells[cell, _BULGE] / 4), 0.25 * abs(bulge))
    doubt = value * (surprise + sag * (steepest * width) ** 2)
    if abs(bulge) > 1 or abs(log_high - log_low) > 200:  # a peak may lie between the samples
        doubt = width * max(low, middle, high) * math.exp(min(abs(bulge), steepest * width / 2))
    cells[cell, _LOG_MIDDLE], cells[cell, _VALUE], cells[cell, _DOUBT] = log_f, value, doubt
    cells[cell, _BULGE] = bulge


@helper
def next_cell(
    cells: Floats, count: int, relative: float, absolute: float
) -> tuple[int, int, float]:
    """A cell whose middle is wanted and the new count; or −1, the count and the integral."""
    total, worst = 0.0, 0
    for cell in range(count):
        if cells[cell, _DOUBT] < 0:
            return cell, count, 0.0
        total += cells[cell, _VALUE]
        if cells[cell, _DOUBT] > cells[worst, _DOUBT]:
            worst = cell
    if cells[worst, _DOUBT] <= relative * total + absolute or count == _MOST_CELLS:
        return -1, count, total
    middle = middle_of(cells, worst)
    cells[count, _LOW], cells[count, _LOG_LOW] = middle, cells[worst, _LOG_MIDDLE]
    cells[count, _HIGH], cells[count, _LOG_HIGH] = cells[worst, _HIGH], cells[worst, _LOG_HIGH]
    cells[worst, _HIGH], cells[worst, _LOG_HIGH] = middle, cells[worst, _LOG_MIDDLE]
    cells[worst, _DOUBT] = cells[count, _DOUBT] = -1.0
    cells[count, _BULGE] = cells[worst, _BULGE]
    return worst, count + 1, 0.0


@inlined
def middle_of(cells: Floats, cell: int) -> float:
    return (cells[cell, _LOW] + cells[cell, _HIGH]) / 2

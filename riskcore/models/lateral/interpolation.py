"""A costly positive function, tabulated on demand to a relative tolerance."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from numpy.polynomial.chebyshev import chebpts2, chebvander

from riskcore.models.lateral.quadrature import FLOOR
from riskcore.models.points import Floats, Indices

_DEGREE = 16
_NODES = chebpts2(_DEGREE + 1)
_ENDS_HALVED = np.r_[0.5, np.ones(_DEGREE - 1), 0.5]
_TO_SERIES = np.ascontiguousarray(
    chebvander(_NODES, _DEGREE).T * np.outer(_ENDS_HALVED, _ENDS_HALVED) * 2 / _DEGREE
)
_TOLERANCE = 1e-8
_MOST_HALVINGS = 10
_SMALLEST = 1e7 * FLOOR


class _Panels(NamedTuple):
    """Adjoining panels in rising order. `series` has a column each, NaN where none converged."""

    low: Floats
    high: Floats
    series: Floats


class LogTable:
    """`function`, through piecewise Chebyshev series of its logarithm. Below 1e-293 it is zero.

    The line is cut at 0, ±1, ±2, ±4 and so on. A stretch is tabulated when first asked for, and
    halved until its series converge. The panels follow from the function alone, so a value does
    not depend on what else was asked. Where no series converges, `function` itself answers.
    """

    def __init__(self, function: Callable[[Floats], Floats]) -> None:
        self._function = function
        self._stretches: dict[int, _Panels] = {}

    def __call__(self, x: Floats) -> Floats:
        if not x.size:
            return np.zeros(x.shape)
        flat = x.ravel()
        octave = np.maximum(np.frexp(flat)[1], 0)
        panels = self._covering(np.unique(np.where(flat < 0, -1 - octave, octave)).tolist())
        # A point on a cut belongs to the stretch farther from zero, as its octave says.
        nudged = np.where(flat < 0, np.nextafter(flat, -np.inf), flat)
        at = np.searchsorted(panels.low, nudged, "right") - 1
        low, high = panels.low[at], panels.high[at]
        values = np.exp(_sum_series(panels.series, at, (2 * flat - low - high) / (high - low)))
        direct = np.isnan(values)
        if direct.any():
            values[direct] = self._function(flat[direct])
        return np.where(values > _SMALLEST, values, 0.0).reshape(x.shape)

    def _covering(self, stretches: list[int]) -> _Panels:
        missing = [stretch for stretch in stretches if stretch not in self._stretches]
        if missing:
            bounds = np.array([_bounds(stretch) for stretch in missing])
            new = self._tabulate(bounds[:, 0], bounds[:, 1])
            for stretch, (low, high) in zip(missing, bounds, strict=True):
                inside = (new.low >= low) & (new.low < high)
                self._stretches[stretch] = _Panels(*(part[..., inside] for part in new))
        return _join([self._stretches[stretch] for stretch in stretches])

    def _tabulate(self, low: Floats, high: Floats) -> _Panels:
        finished = []
        for halvings in range(_MOST_HALVINGS + 1):
            middle = (low + high) / 2
            x = middle[:, None] + (high - middle)[:, None] * _NODES
            logs = np.log(self._function(x.ravel()) + FLOOR).reshape(x.shape)
            # Not a matrix product: BLAS rounds differently for different numbers of rows.
            series = (logs[:, None, :] * _TO_SERIES).sum(axis=2).T
            rough = np.abs(series[-3:]).max(axis=0) > _TOLERANCE
            series[:, rough] = np.nan
            halve = rough & (halvings < _MOST_HALVINGS)
            finished.append(_Panels(low[~halve], high[~halve], series[:, ~halve]))
            if not halve.any():
                break
            low, high = np.r_[low[halve], middle[halve]], np.r_[middle[halve], high[halve]]
        panels = _join(finished)
        return _Panels(*(part[..., np.argsort(panels.low)] for part in panels))


def _bounds(stretch: int) -> tuple[float, float]:
    """Stretch 0 is 0 to 1, stretch n is 2^(n-1) to 2^n, and stretch -1 - n mirrors n."""
    if stretch < 0:
        low, high = _bounds(-1 - stretch)
        return -high, -low
    return (2.0 ** (stretch - 1) if stretch else 0.0), 2.0**stretch


def _join(pieces: list[_Panels]) -> _Panels:
    return _Panels(*(np.concatenate(parts, axis=-1) for parts in zip(*pieces, strict=True)))


def _sum_series(series: Floats, at: Indices, t: Floats) -> Floats:
    """Clenshaw's recurrence, fetching one coefficient at a time to keep memory small."""
    twice, last, before = 2 * t, series[-1].take(at), np.zeros(t.size)
    for coefficients in series[-2:0:-1]:
        last, before = coefficients.take(at) + twice * last - before, last
    return series[0].take(at) + t * last - before

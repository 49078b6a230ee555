"""The mass of the error density h that the gap between two crossing aircraft sweeps, compiled.

The gap is measured in units of λ, along and across the second track. As time runs over the window
and the separation over a half-line, it sweeps half a strip, in which the mass of h is closed.
"""

import math
from typing import Any, NamedTuple

import numpy as np

from riskcore.models.circular343.integrals.compiled import helper, inlined
from riskcore.models.points import Floats

# The six terms of h cancel to within φ² of their size, where φ is the angle between the two
# aircraft's error axes or its complement. h is even in φ, so holding φ here changes it by φ².
_LEAST_SKEW = math.radians(0.1)
_THINNEST = 2e-4  # a thinner strip has the same mean density, and would lose digits
_FAR = 400.0  # e^-400 is nothing beside the smallest mass kept
_NO_MASS = 1e-150


class Cases(NamedTuple):
    """One value per case. Neighbours that agree down to `bin_kt` share their masses."""

    angle: Any  # radians
    along: Any  # the gap at t = 0, in units of λ
    across: Any
    window: Any  # H/λ, in hours per NM
    speed_kt: Any
    bin_kt: Any  # 0 for continuous speed errors
    scale_kt: Any
    limit_kt: Any
    per_kt: Any  # the collision rate is per_kt · Vrel + at_rest
    at_rest: Any
    tolerance: Any


# Rows of the table that holds a case's geometry. Columns are error axes, or pairs of them.
_AXIS_X, _AXIS_Y, _INVERSE_SINE, _LIKE, _UNLIKE, _ANGLE, _CROSSING = range(7)
TABLE_SHAPE = (17, 6)
# Each vertex takes three rows: its cross product with each axis, then ℓ and e^-ℓ/ℓ of each pair.
# They are numpy integers because numba compiles a function anew for each literal argument.
_START, _END, _DISTANT = np.intp(8), np.intp(11), np.intp(14)
_FIRST, _SECOND = (0, 0, 0, 1, 1, 2), (1, 2, 3, 2, 3, 3)


@helper
def set_axes(table: Floats, angle: float) -> None:
    """The four error axes, and the coefficient of each pair's term e^-ℓ of h.

    For a point p ui + q uj, ℓ = |p| + |q|. With 2β the angle between sign(p) ui and sign(q) uj,
    the coefficient is cos⁴β / (4 |ui × uj| Π (ul × ui)(ul × uj)) over the other two axes l.
    """
    skew = min(max(angle, _LEAST_SKEW), math.pi / 2 - _LEAST_SKEW)
    s, c = math.sin(skew), math.cos(skew)
    for axis in range(4):
        direction = -(angle + skew) / 2 + axis % 2 * skew + axis // 2 * math.pi / 2
        table[_AXIS_X, axis], table[_AXIS_Y, axis] = math.cos(direction), math.sin(direction)
    sines, cosines = (s, 1.0, c, c, 1.0, s), (c, 0.0, -s, s, 0.0, c)
    products = (c * c, -s * s * c * c, s * s, s * s, -s * s * c * c, c * c)
    for pair in range(6):
        common = 1 / (16 * sines[pair] * products[pair])
        table[_INVERSE_SINE, pair] = 1 / sines[pair]
        table[_LIKE, pair] = (1 - cosines[pair]) ** 2 * common
        table[_UNLIKE, pair] = (1 + cosines[pair]) ** 2 * common
    table[_ANGLE, 0], table[_ANGLE, 1] = math.sin(angle), math.cos(angle)
    table[_ANGLE, 2] = 2 * math.sin(angle / 2) ** 2


@inlined
def _decay(length: float) -> float:
    return math.exp(-length) / length if length < _FAR else 0.0


@inlined
def _set_vertex(table: Floats, vertex: int, x: float, y: float) -> None:
    for axis in range(4):
        table[vertex, axis] = table[_AXIS_X, axis] * y - table[_AXIS_Y, axis] * x
    for pair in range(6):
        length = abs(table[vertex, _FIRST[pair]]) + abs(table[vertex, _SECOND[pair]])
        length *= table[_INVERSE_SINE, pair]
        table[vertex + 1, pair], table[vertex + 2, pair] = length, _decay(length)


@inlined
def _fall(length: float, decay: float, next_length: float, next_decay: float) -> float:
    """The divided difference of −e^-ℓ/ℓ, by its series where the two lengths are close."""
    step = next_length - length
    if abs(step) > 0.01:
        return (decay - next_decay) / step
    series = 1 - step / 2 * (1 - step / 3 * (1 - step / 4 * (1 - step / 5)))
    return decay * (1 + length * series) / next_length


@helper
def _shadow(table: Floats, p: int, q: int, cross: float) -> float:
    """The mass of h that the segment between two vertices hides from the origin, signed as p × q.

    A term's ℓ is linear until the segment meets one of its two axes. On each such piece the term
    hides the piece's cross product times the divided difference of −e^-ℓ/ℓ.
    """
    area = abs(cross)
    for axis in range(4):
        table[_CROSSING, axis] = 0.0
        if (table[p, axis] < 0) != (table[q, axis] < 0):
            distance = area / abs(table[p, axis] - table[q, axis])
            table[_CROSSING, axis], table[_CROSSING + 1, axis] = distance, _decay(distance)
    total = 0.0
    for pair in range(6):
        i, j = _FIRST[pair], _SECOND[pair]
        like = (table[p, i] < 0) == (table[p, j] < 0)
        here = table[_LIKE if like else _UNLIKE, pair]
        there = table[_UNLIKE if like else _LIKE, pair]
        lp, ep, lq, eq = (
            table[p + 1, pair],
            table[p + 2, pair],
            table[q + 1, pair],
            table[q + 2, pair],
        )
        li, lj = table[_CROSSING, i], table[_CROSSING, j]
        if li == 0 and lj == 0:
            total += here * area * _fall(lp, ep, lq, eq)
            continue
        if li == 0 or (lj > 0 and lj * abs(table[p, j]) < li * abs(table[p, i])):
            i, j, li, lj = j, i, lj, li  # axis i is met first
        ei, ej = table[_CROSSING + 1, i], table[_CROSSING + 1, j]
        total += here * li * abs(table[p, i]) * _fall(lp, ep, li, ei)
        if lj == 0:
            total += there * li * abs(table[q, i]) * _fall(li, ei, lq, eq)
        else:
            total += there * li * lj / table[_INVERSE_SINE, pair] * _fall(li, ei, lj, ej)
            total += here * lj * abs(table[q, j]) * _fall(lj, ej, lq, eq)
    return math.copysign(total, cross)


@inlined
def off_zero(value: float) -> float:
    """Keeps the origin off the boundary, where inside and outside cannot be told apart."""
    return value if abs(value) > 1e-9 else 1e-9


@helper
def _side_shadow(table: Floats, vertex: int, x: float, y: float) -> float:
    """Sets a vertex, and gives the shadow of the strip's side that runs from it to infinity."""
    _set_vertex(table, vertex, x, y)
    if abs(y) > _FAR or x > _FAR:
        return 0.0
    _set_vertex(table, _DISTANT, 2 * _FAR, y)
    return _shadow(table, vertex, _DISTANT, y * (x - 2 * _FAR))


@inlined
def set_start(table: Floats, case: Cases) -> None:
    """The corner at t = 0, which all speeds share."""
    table[_ANGLE, 3] = _side_shadow(table, _START, case.along, case.across)


@inlined
def _width(table: Floats, case: Cases, v1: float) -> float:
    return v1 * max(case.window * table[_ANGLE, 0], _THINNEST / case.speed_kt)


@helper
def strip_mass(table: Floats, case: Cases, v1: float, v2: float) -> float:
    """The mass of h in the half strip: 1 if it holds the origin, less its boundary's shadows.

    It rises with `v2`, and with `v1` at a given ratio of the speeds.
    """
    x0, y0 = case.along, case.across
    x1 = x0 + case.window * (v1 - v2 - v1 * table[_ANGLE, 2])
    y1 = off_zero(y0 - _width(table, case, v1))
    if abs(x0 * y1 - y0 * x1) < 1e-12 * abs(x0 * y1):  # as in off_zero, for the strip's end
        x1 *= 1 + 1e-9
    cross = x0 * y1 - y0 * x1
    inside = 1.0 if y1 < 0 < y0 and cross > 0 else 0.0
    hidden = _side_shadow(table, _END, x1, y1) - table[_ANGLE, 3]
    return max(inside - hidden - _shadow(table, _START, _END, cross), _NO_MASS)


@inlined
def rate_per_mass(table: Floats, case: Cases, v1: float, v2: float) -> float:
    """The collision rate per unit of mass, apart from the factor H/λ."""
    relative = math.sqrt((v1 - v2) ** 2 + 2 * v1 * v2 * table[_ANGLE, 2])
    return (case.per_kt * relative + case.at_rest) / _width(table, case, v1)


@inlined
def ratio_per_gap(table: Floats, case: Cases) -> float:
    """The change in V2/V1 that moves the gap by λ where the mass rises fastest."""
    flown = min(case.across / table[_ANGLE, 0], case.speed_kt * case.window)
    return 1 / flown if flown > 0 else math.inf


@inlined
def critical_ratio(table: Floats, case: Cases) -> float:
    """The V2/V1 that closes the gap at the edge of separation, where the mass rises fastest."""
    per_gap = ratio_per_gap(table, case)
    return table[_ANGLE, 1] + case.along * per_gap if per_gap < math.inf else math.inf

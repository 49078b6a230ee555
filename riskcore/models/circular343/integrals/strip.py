"""The mass of the error density h that the gap between two crossing aircraft sweeps, compiled.

The gap is measured in units of λ, along and across the second track. As time runs over the window
and the separation over a half-line, it sweeps half a strip, in which the mass of h is closed.
Equations C1 to C5 are in docs/crossing-tracks.md.
"""

import math
from typing import Any, NamedTuple, TypeAlias

import numpy as np

from riskcore.models.circular343.integrals.compiled import helper, inlined

# The six terms of h cancel to within φ² of their size, where φ is the angle between the two
# aircraft's error axes or its complement. h is even in φ, so holding φ here changes it by φ².
_LEAST_SKEW = math.radians(0.1)
_THINNEST = 2e-4  # a thinner strip has the same mean density, and would lose digits
_FAR = 400.0  # e^-400 is nothing beside the smallest mass kept
_NO_MASS = 1e-150

# The error axes are numbered in rising direction. These are the two of each of the six pairs.
_FIRST, _SECOND = (0, 0, 0, 1, 1, 2), (1, 2, 3, 2, 3, 3)
_PER_AXIS, _PER_PAIR = (float, 4), (float, 6)


class Cases(NamedTuple):
    """One value per case."""

    angle: Any  # radians
    along: Any  # the gap at t = 0, in units of λ
    across: Any
    window: Any  # H/λ, in hours per NM
    side: Any  # 1 for the separations above the edge, −1 for those below it
    leader_kt: Any  # the nominal speeds
    follower_kt: Any
    bin_kt: Any  # 0 for continuous speed errors
    scale_kt: Any
    limit_kt: Any
    per_kt: Any  # the collision rate is per_kt · Vrel + at_rest
    at_rest: Any
    tolerance: Any


# Compiled code holds its data in numpy records, whose fields it reads and writes by name.
CASE = np.dtype([(name, float) for name in Cases._fields])
_VERTEX = np.dtype(
    [
        ("off_axis", _PER_AXIS),  # u × the vertex: its signed distance from the axis u
        ("length", _PER_PAIR),  # ℓ = |p| + |q|
        ("decay", _PER_PAIR),  # e^-ℓ/ℓ
    ]
)
STRIP = np.dtype(
    [
        # What `set_angle` fills in:
        ("sine", float),
        ("cosine", float),
        ("versine", float),  # 1 − cos θ, which keeps its digits at small angles
        ("axis_x", _PER_AXIS),
        ("axis_y", _PER_AXIS),
        ("inverse_sine", _PER_PAIR),  # 1 / |ui × uj|
        ("like", _PER_PAIR),  # the term's coefficient on the same side of both axes
        ("unlike", _PER_PAIR),  # and between them
        # What `set_start` fills in:
        ("start", _VERTEX),  # the corner at t = 0
        ("start_shadow", float),  # of the long side that leaves it
        # What each `strip_mass` overwrites:
        ("end", _VERTEX),  # the corner at t = H
        ("distant", _VERTEX),  # stands for the far end of a long side
        ("meeting_length", _PER_AXIS),  # ℓ where an edge meets the axis; 0 if it does not
        ("meeting_decay", _PER_AXIS),
    ]
)
Case: TypeAlias = Any  # a record of CASE
Strip: TypeAlias = Any  # a record of STRIP
_Vertex: TypeAlias = Any


@helper
def set_angle(strip: Strip, angle: float) -> None:
    """The four error axes, and the coefficient of each pair's term e^-ℓ of h (C3).

    For a point p ui + q uj, ℓ = |p| + |q|. With 2β the angle between sign(p) ui and sign(q) uj,
    the coefficient is cos⁴β / (4 |ui × uj| Π (ul × ui)(ul × uj)) over the other two axes l.
    """
    strip.sine, strip.cosine = math.sin(angle), math.cos(angle)
    strip.versine = 2 * math.sin(angle / 2) ** 2
    skew = min(max(angle, _LEAST_SKEW), math.pi / 2 - _LEAST_SKEW)
    for axis in range(4):
        direction = -(angle + skew) / 2 + axis % 2 * skew + axis // 2 * math.pi / 2
        strip.axis_x[axis], strip.axis_y[axis] = math.cos(direction), math.sin(direction)
    s, c = math.sin(skew), math.cos(skew)
    sines, cosines = (s, 1.0, c, c, 1.0, s), (c, 0.0, -s, s, 0.0, c)
    products = (c * c, -s * s * c * c, s * s, s * s, -s * s * c * c, c * c)
    for pair in range(6):
        common = 1 / (16 * sines[pair] * products[pair])
        strip.inverse_sine[pair] = 1 / sines[pair]
        strip.like[pair] = (1 - cosines[pair]) ** 2 * common
        strip.unlike[pair] = (1 + cosines[pair]) ** 2 * common


@inlined
def _decay(length: float) -> float:
    return math.exp(-length) / length if length < _FAR else 0.0


@inlined
def _set_vertex(strip: Strip, vertex: _Vertex, x: float, y: float) -> None:
    for axis in range(4):
        vertex.off_axis[axis] = strip.axis_x[axis] * y - strip.axis_y[axis] * x
    for pair in range(6):
        length = abs(vertex.off_axis[_FIRST[pair]]) + abs(vertex.off_axis[_SECOND[pair]])
        length *= strip.inverse_sine[pair]
        vertex.length[pair], vertex.decay[pair] = length, _decay(length)


@inlined
def _fall(length: float, decay: float, next_length: float, next_decay: float) -> float:
    """The divided difference of −e^-ℓ/ℓ in C5, by its series where the two lengths are close."""
    step = next_length - length
    if abs(step) > 0.01:
        return (decay - next_decay) / step
    series = 1 - step / 2 * (1 - step / 3 * (1 - step / 4 * (1 - step / 5)))
    return decay * (1 + length * series) / next_length


@helper
def _shadow(strip: Strip, p: _Vertex, q: _Vertex, cross: float) -> float:
    """The mass of h that the edge from p to q hides from the origin, signed as p × q (C5).

    A term's ℓ is linear until the edge meets one of its two axes. On each such piece the term
    hides the piece's cross product times the divided difference of −e^-ℓ/ℓ.
    """
    area = abs(cross)
    for axis in range(4):
        strip.meeting_length[axis] = 0.0
        if (p.off_axis[axis] < 0) != (q.off_axis[axis] < 0):
            length = area / abs(p.off_axis[axis] - q.off_axis[axis])
            strip.meeting_length[axis], strip.meeting_decay[axis] = length, _decay(length)
    total = 0.0
    for pair in range(6):
        i, j = _FIRST[pair], _SECOND[pair]
        here, there = strip.like[pair], strip.unlike[pair]  # at p, and past one of the axes
        if (p.off_axis[i] < 0) != (p.off_axis[j] < 0):
            here, there = there, here
        lp, ep, lq, eq = p.length[pair], p.decay[pair], q.length[pair], q.decay[pair]
        li, lj = strip.meeting_length[i], strip.meeting_length[j]
        if li == 0 and lj == 0:
            total += here * area * _fall(lp, ep, lq, eq)
            continue
        if li == 0 or (lj > 0 and lj * abs(p.off_axis[j]) < li * abs(p.off_axis[i])):
            i, j, li, lj = j, i, lj, li  # axis i is met first
        ei, ej = strip.meeting_decay[i], strip.meeting_decay[j]
        total += here * li * abs(p.off_axis[i]) * _fall(lp, ep, li, ei)
        if lj == 0:
            total += there * li * abs(q.off_axis[i]) * _fall(li, ei, lq, eq)
        else:
            total += there * li * lj / strip.inverse_sine[pair] * _fall(li, ei, lj, ej)
            total += here * lj * abs(q.off_axis[j]) * _fall(lj, ej, lq, eq)
    return math.copysign(total, cross)


@inlined
def _off_zero(value: float) -> float:
    """Keeps the origin off the boundary, where inside and outside cannot be told apart."""
    return value if abs(value) > 1e-9 else 1e-9


@helper
def _set_corner(strip: Strip, corner: _Vertex, x: float, y: float, side: float) -> float:
    """Sets a corner, and gives the shadow of the long side that runs from it to infinity."""
    _set_vertex(strip, corner, x, y)
    if abs(y) > _FAR or side * x > _FAR:
        return 0.0
    distant_x = 2 * _FAR * side
    _set_vertex(strip, strip.distant, distant_x, y)
    return _shadow(strip, corner, strip.distant, y * (x - distant_x))


@inlined
def set_start(strip: Strip, case: Case) -> None:
    """The corner at t = 0, which all speeds share."""
    case.across = _off_zero(case.across)
    strip.start_shadow = _set_corner(strip, strip.start, case.along, case.across, case.side)


@inlined
def _width(strip: Strip, case: Case, v1: float) -> float:
    return v1 * max(case.window * strip.sine, _THINNEST / case.leader_kt)


@helper
def strip_mass(strip: Strip, case: Case, v1: float, v2: float) -> float:
    """The mass of h in the half strip: 1 if it holds the origin, less its edges' shadows (C4).

    It rises with `side` · `v2`, and with `v1` at a given ratio of the speeds.
    """
    x0, y0 = case.along, case.across
    x1 = x0 + case.window * (v1 - v2 - v1 * strip.versine)
    y1 = _off_zero(y0 - _width(strip, case, v1))
    if abs(x0 * y1 - y0 * x1) < 1e-12 * abs(x0 * y1):  # as in _off_zero, for the short side
        x1 *= 1 + 1e-9
    cross = x0 * y1 - y0 * x1
    inside = 1.0 if y1 < 0 < y0 and case.side * cross > 0 else 0.0
    long_sides = _set_corner(strip, strip.end, x1, y1, case.side) - strip.start_shadow
    short_side = _shadow(strip, strip.start, strip.end, cross)
    return max(inside - case.side * long_sides - case.side * short_side, _NO_MASS)


@inlined
def rate_per_mass(strip: Strip, case: Case, v1: float, v2: float) -> float:
    """The collision rate per unit of mass in C2, apart from the factor H/λ."""
    relative = math.sqrt((v1 - v2) ** 2 + 2 * v1 * v2 * strip.versine)
    return (case.per_kt * relative + case.at_rest) / _width(strip, case, v1)


@inlined
def ratio_per_gap(strip: Strip, case: Case) -> float:
    """The change in V2/V1 that moves the gap by λ where the mass changes fastest."""
    flown = min(case.across / strip.sine, case.leader_kt * case.window)
    return 1 / flown if flown > 0 else math.inf


@inlined
def critical_ratio(strip: Strip, case: Case) -> float:
    """The V2/V1 that closes the gap at the edge of separation, where the mass changes fastest."""
    per_gap = ratio_per_gap(strip, case)
    return strip.cosine + case.along * per_gap if per_gap < math.inf else math.inf

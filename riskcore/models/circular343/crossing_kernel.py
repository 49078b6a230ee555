"""The compiled integral of eq. 2 on crossing tracks, for separations beyond one edge.

The gap between the aircraft is measured in units of λ, along and across the second track. As time
runs over the window and the separation over a half-line, the gap sweeps half a strip. The mass of
the error density h in that strip is closed, which leaves the two speed errors to integrate.

numba's disk cache notices changes in this file only, so it imports nothing from riskcore.
"""

import math
from typing import Any, NamedTuple

import numpy as np
from numba import njit
from numpy.typing import NDArray

Floats = NDArray[np.float64]

_compiled = njit(cache=True, nogil=True, error_model="numpy")
_inlined = njit(
    error_model="numpy", forceinline=True, no_cpython_wrapper=True, no_cfunc_wrapper=True
)
_helper = njit(error_model="numpy", no_cpython_wrapper=True, no_cfunc_wrapper=True)

# The six terms of h cancel to within φ² of their size, where φ is the angle between the two
# aircraft's error axes or its complement. h is even in φ, so holding φ here changes it by φ².
_LEAST_SKEW = math.radians(0.1)
_THINNEST = 2e-4  # a thinner strip has the same mean density, and would lose digits
_FAR = 400.0  # e^-400 is nothing beside the smallest mass kept
_NO_MASS = 1e-150
_NO_RISK = 1e-24
_SPEED_SCALES = 60  # larger speed errors have no weight
_TAIL = 14  # e-folds of the speed law to keep on a side where the mass falls too
_MOST_CELLS = 200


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
# Each vertex takes three rows: its cross product with each axis, then ℓ and e^-ℓ/ℓ of each pair.
# They are numpy integers because numba compiles a function anew for each literal argument.
_START, _END, _DISTANT = np.intp(8), np.intp(11), np.intp(14)
_FIRST, _SECOND = (0, 0, 0, 1, 1, 2), (1, 2, 3, 2, 3, 3)


@_helper
def _set_axes(table: Floats, angle: float) -> None:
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


@_inlined
def _decay(length: float) -> float:
    return math.exp(-length) / length if length < _FAR else 0.0


@_inlined
def _set_vertex(table: Floats, vertex: int, x: float, y: float) -> None:
    for axis in range(4):
        table[vertex, axis] = table[_AXIS_X, axis] * y - table[_AXIS_Y, axis] * x
    for pair in range(6):
        length = abs(table[vertex, _FIRST[pair]]) + abs(table[vertex, _SECOND[pair]])
        length *= table[_INVERSE_SINE, pair]
        table[vertex + 1, pair], table[vertex + 2, pair] = length, _decay(length)


@_inlined
def _fall(length: float, decay: float, next_length: float, next_decay: float) -> float:
    """The divided difference of −e^-ℓ/ℓ, by its series where the two lengths are close."""
    step = next_length - length
    if abs(step) > 0.01:
        return (decay - next_decay) / step
    series = 1 - step / 2 * (1 - step / 3 * (1 - step / 4 * (1 - step / 5)))
    return decay * (1 + length * series) / next_length


@_helper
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


@_inlined
def _off_zero(value: float) -> float:
    """Keeps the origin off the boundary, where inside and outside cannot be told apart."""
    return value if abs(value) > 1e-9 else 1e-9


@_helper
def _side_shadow(table: Floats, vertex: int, x: float, y: float) -> float:
    """Sets a vertex, and gives the shadow of the strip's side that runs from it to infinity."""
    _set_vertex(table, vertex, x, y)
    if abs(y) > _FAR or x > _FAR:
        return 0.0
    _set_vertex(table, _DISTANT, 2 * _FAR, y)
    return _shadow(table, vertex, _DISTANT, y * (x - 2 * _FAR))


@_inlined
def _width(table: Floats, case: Cases, v1: float) -> float:
    return max(v1 * case.window * table[_ANGLE, 0], _THINNEST)


@_helper
def _mass(table: Floats, case: Cases, v1: float, v2: float) -> float:
    """The mass of h in the half strip: 1 if it holds the origin, less its boundary's shadows.

    It rises with `v2`, and with `v1` at a given ratio of the speeds.
    """
    x0, y0 = case.along, case.across
    x1 = x0 + case.window * (v1 - v2 - v1 * table[_ANGLE, 2])
    y1 = _off_zero(y0 - _width(table, case, v1))
    if abs(x0 * y1 - y0 * x1) < 1e-12 * abs(x0 * y1):  # as in _off_zero, for the strip's end
        x1 *= 1 + 1e-9
    cross = x0 * y1 - y0 * x1
    inside = 1.0 if y1 < 0 < y0 and cross > 0 else 0.0
    hidden = _side_shadow(table, _END, x1, y1) - table[_ANGLE, 3]
    return max(inside - hidden - _shadow(table, _START, _END, cross), _NO_MASS)


@_inlined
def _rate(table: Floats, case: Cases, v1: float, v2: float) -> float:
    """The collision rate per unit of mass, apart from the factor H/λ."""
    relative = math.sqrt((v1 - v2) ** 2 + 2 * v1 * v2 * table[_ANGLE, 2])
    return (case.per_kt * relative + case.at_rest) / _width(table, case, v1)


@_inlined
def _critical_ratio(table: Floats, case: Cases) -> float:
    """The V2/V1 that closes the gap at the edge of separation, where the mass rises fastest."""
    flown = min(case.across / table[_ANGLE, 0], case.speed_kt * case.window)
    return table[_ANGLE, 1] + case.along / flown if flown > 0 else math.inf


# An adaptive rule for integrands whose logarithm is close to concave. Each cell fits a parabola to
# the logarithm, which is exact for the exponential tails that make up most of the range. A concave
# curve hides nothing between its samples, so its bulge at the middle of a cell bounds the error.
_LOW, _HIGH, _LOG_LOW, _LOG_MIDDLE, _LOG_HIGH, _BULGE, _VALUE, _DOUBT = range(8)


@_helper
def _add_cell(cells: Floats, count: int, x: float, log_f: float) -> int:
    """End cell `count` at x, and start the next one there. Start with a count of −1."""
    if count >= 0:
        cells[count, _HIGH], cells[count, _LOG_HIGH], cells[count, _DOUBT] = x, log_f, -1.0
        cells[count, _BULGE] = 0.0
    cells[count + 1, _LOW], cells[count + 1, _LOG_LOW] = x, log_f
    return count + 1


@_inlined
def _half_cell(f: float, next_f: float, rise: float, bulge: float) -> float:
    """The mean of e^(linear + bulge · t(1 − t)) over 0 < t < 1, for a small bulge."""
    if abs(rise) < 1e-3:
        mean, weight = (f + next_f) / 2, 1 / 6
    else:
        mean = (next_f - f) / rise
        weight = ((f + next_f) / mean - 2) / rise**2
    x = min(max(bulge * weight, -1.0), 1.0)
    return mean * (1 + x + 0.6 * x * x)


@_helper
def _settle(cells: Floats, cell: int, log_f: float, steepest: float, sag: float) -> None:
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


@_helper
def _next_cell(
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
    middle = (cells[worst, _LOW] + cells[worst, _HIGH]) / 2
    cells[count, _LOW], cells[count, _LOG_LOW] = middle, cells[worst, _LOG_MIDDLE]
    cells[count, _HIGH], cells[count, _LOG_HIGH] = cells[worst, _HIGH], cells[worst, _LOG_HIGH]
    cells[worst, _HIGH], cells[worst, _LOG_HIGH] = middle, cells[worst, _LOG_MIDDLE]
    cells[worst, _DOUBT] = cells[count, _DOUBT] = -1.0
    cells[count, _BULGE] = cells[worst, _BULGE]
    return worst, count + 1, 0.0


@_inlined
def _log_integrand(table: Floats, case: Cases, v1: float, ratio: float, mass: float) -> float:
    errors = abs(v1 - case.speed_kt) + abs(v1 * ratio - case.speed_kt)
    return math.log(mass * v1 * _rate(table, case, v1, v1 * ratio)) - errors / case.scale_kt


@_helper
def _log_at_closing(
    table: Floats, cells: Floats, case: Cases, closing: float, log_peak: float
) -> float:
    """The logarithm of the integral over V1, where 2 V0 (V2 − V1)/(V2 + V1) is `closing`.

    A fixed ratio of speeds fixes the line of the strip's end, so the mass varies little with V1.
    """
    speed, limit = case.speed_kt, case.limit_kt
    ratio = (2 * speed + closing) / (2 * speed - closing)
    low, high = (speed - limit) * max(1, 1 / ratio), (speed + limit) * min(1, 1 / ratio)
    jacobian = 4 * speed / (2 * speed - closing) ** 2
    enough = 0.1 * case.tolerance * math.exp(log_peak) / jacobian + _NO_RISK
    most = _mass(table, case, high, high * ratio)
    full_from = high  # from this speed on, a longer strip holds no more mass
    slower, faster = min(speed, speed / ratio), max(speed, speed / ratio)
    knots = (max(low, min(slower, high) - _TAIL * case.scale_kt / 2), slower, faster, high)
    count, cell, knot, total, v1 = np.intp(-1), 0, 0, 0.0, 0.0
    while cell >= 0:
        if knot < 4:
            if knot > 0 and not v1 < knots[knot] <= high:
                knot += 1
                continue
            v1 = knots[knot]
        else:
            cell, count, total = _next_cell(cells, count, case.tolerance, enough)
            if cell < 0:
                break
            v1 = (cells[cell, _LOW] + cells[cell, _HIGH]) / 2
        mass = most if v1 >= full_from else _mass(table, case, v1, v1 * ratio)
        if mass > most * (1 - case.tolerance / 10):
            full_from = min(full_from, v1)
        log_f = _log_integrand(table, case, v1, ratio, mass)
        if knot < 4:
            count, knot = _add_cell(cells, count, v1, log_f), knot + 1
        else:
            _settle(cells, cell, log_f, 2.5 / case.scale_kt, 0.0)
    return math.log(total * jacobian)


@_helper
def _over_continuous_speeds(table: Floats, outer: Floats, inner: Floats, case: Cases) -> float:
    widest = 2 * case.limit_kt * (1 - 1e-4)
    critical_ratio = _critical_ratio(table, case)
    critical = 2 * case.speed_kt * (1 - 2 / (critical_ratio + 1))
    peak = critical if 0 < critical < widest else 0.0
    log_peak = _log_at_closing(table, inner, case, peak, -math.inf)
    count, last = np.intp(-1), -math.inf
    scale = case.scale_kt
    step = min(2 * case.speed_kt * (critical_ratio - table[_ANGLE, 1]) / case.along, scale)
    for knot in (
        -_TAIL * scale,
        0.0,
        peak - 4 * step,
        peak,
        peak + 4 * step,
        peak + 8 * scale,
        widest,
    ):
        closing = min(max(knot, -widest), widest)
        if closing > last:
            log_f = log_peak
            if closing != peak:
                log_f = _log_at_closing(table, inner, case, closing, log_peak)
            count, last = _add_cell(outer, count, closing, log_f), closing
    while True:
        cell, count, total = _next_cell(outer, count, case.tolerance, _NO_RISK)
        if cell < 0:
            return total / (2 * case.scale_kt * math.expm1(-case.limit_kt / case.scale_kt)) ** 2
        closing = (outer[cell, _LOW] + outer[cell, _HIGH]) / 2
        log_f = _log_at_closing(table, inner, case, closing, log_peak)
        log_peak = max(log_peak, log_f)
        _settle(outer, cell, log_f, 1.5 / case.scale_kt, 0.001)


@_inlined
def _bin_mass(table: Floats, known: Floats, case: Cases, i: int, j: int) -> float:
    """The mass for speed errors of i and j bins. Negative indices wrap to the far end."""
    if known[i, j] == 0:
        v1, v2 = case.speed_kt + i * case.bin_kt, case.speed_kt + j * case.bin_kt
        known[i, j] = _mass(table, case, v1, v2)
    return known[i, j]


@_helper
def _over_binned_speeds(table: Floats, known: Floats, rows: Floats, case: Cases) -> float:
    """The sum over both speeds. The mass rises with V2, which bounds every term left out."""
    last = int(case.limit_kt / case.bin_kt + 1e-9)
    step = case.bin_kt / case.scale_kt
    chance, weight, above = rows[0], rows[1], rows[2]
    chance[0] = -math.expm1(-step / 2)
    for i in range(1, last + 1):
        chance[i] = math.exp(-step * (i - 0.5)) * -math.expm1(-step) / 2
    ratio = min(_critical_ratio(table, case), 10.0)
    share = case.tolerance / 50
    total = 0.0
    for turn in range(2 * last + 1):
        i = turn // 2 if turn % 2 == 0 else -(turn // 2) - 1
        v1 = case.speed_kt + i * case.bin_kt
        whole = 0.0
        for j in range(last, -last - 1, -1):
            rate = _rate(table, case, v1, case.speed_kt + j * case.bin_kt)
            weight[j], above[j] = chance[abs(i)] * chance[abs(j)] * rate, whole
            whole += weight[j]
        most = _bin_mass(table, known, case, i, last)
        if most * whole <= share * total + _NO_RISK:
            continue
        start = int(min(max((v1 * ratio - case.speed_kt) / case.bin_kt, 0), last))
        for j in range(start, -last - 1, -1):
            mass = _bin_mass(table, known, case, i, j)
            total += mass * weight[j]
            if mass * (whole - above[j] - weight[j]) <= share * total:
                break
        for j in range(start + 1, last + 1):
            mass = _bin_mass(table, known, case, i, j)
            total += mass * weight[j]
            if (most - mass) * above[j] <= share * total:
                total += mass * above[j]
                break
    return total / math.expm1(-step * (last + 0.5)) ** 2


@_compiled
def _integrate(
    cases: Floats, table: Floats, cells: Floats, known: Floats, rows: Floats, result: Floats
) -> None:
    for n in range(len(cases)):
        c = cases[n]
        limit = min(c[7], _SPEED_SCALES * c[6] + c[5])
        case = Cases(c[0], c[1], _off_zero(c[2]), c[3], c[4], c[5], c[6], limit, c[8], c[9], c[10])
        agree = 0
        while n > 0 and agree < 6 and c[agree] == cases[n - 1, agree]:
            agree += 1
        if agree == 0:
            _set_axes(table, case.angle)
        table[_ANGLE, 3] = _side_shadow(table, _START, case.along, case.across)
        if case.bin_kt == 0:
            mean = _over_continuous_speeds(table, cells[0], cells[1], case)
        else:
            if agree < 6:
                known.fill(0.0)
            mean = _over_binned_speeds(table, known, rows, case)
        result[n] = mean * case.window if mean > 1e-100 else 0.0


def integrate(cases: Cases) -> Floats:
    """One pair's risk for a density of separation of 1 per NM beyond the edge."""
    matrix = np.column_stack(np.broadcast_arrays(*cases)).astype(float, copy=False)
    order = np.lexsort(matrix.T[5::-1])
    binned = cases.bin_kt > 0
    speeds = 2 * int(np.max(cases.limit_kt[binned] / cases.bin_kt[binned], initial=0)) + 3
    scratch = (17, 6), (2, _MOST_CELLS + 1, 8), (speeds, speeds), (3, speeds), len(matrix)
    table, cells, known, rows, result = map(np.zeros, scratch)
    _integrate(matrix[order], table, cells, known, rows, result)
    result[order] = result.copy()
    return result

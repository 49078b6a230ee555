"""The compiled mean of a half strip's mass over both speed errors, continuous or binned."""

import math

import numpy as np

from riskcore.models.circular343.integrals.compiled import helper, inlined, kernel
from riskcore.models.circular343.integrals.log_rule import (
    CELLS_SHAPE,
    add_cell,
    middle_of,
    next_cell,
    settle,
)
from riskcore.models.circular343.integrals.strip import (
    TABLE_SHAPE,
    Cases,
    critical_ratio,
    off_zero,
    rate_per_mass,
    ratio_per_gap,
    set_axes,
    set_start,
    strip_mass,
)
from riskcore.models.points import Floats

_NO_RISK = 1e-24
_SPEED_SCALES = 60  # larger speed errors have no weight
_TAIL = 14  # e-folds of the speed law to keep on a side where the mass falls too


@inlined
def _log_integrand(table: Floats, case: Cases, v1: float, ratio: float, mass: float) -> float:
    errors = abs(v1 - case.speed_kt) + abs(v1 * ratio - case.speed_kt)
    return math.log(mass * v1 * rate_per_mass(table, case, v1, v1 * ratio)) - errors / case.scale_kt


@helper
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
    most = strip_mass(table, case, high, high * ratio)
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
            cell, count, total = next_cell(cells, count, case.tolerance, enough)
            if cell < 0:
                break
            v1 = middle_of(cells, cell)
        mass = most if v1 >= full_from else strip_mass(table, case, v1, v1 * ratio)
        if mass > most * (1 - case.tolerance / 10):
            full_from = min(full_from, v1)
        log_f = _log_integrand(table, case, v1, ratio, mass)
        if knot < 4:
            count, knot = add_cell(cells, count, v1, log_f), knot + 1
        else:
            settle(cells, cell, log_f, 2.5 / case.scale_kt, 0.0)
    return math.log(total * jacobian)


@helper
def _over_continuous_speeds(table: Floats, outer: Floats, inner: Floats, case: Cases) -> float:
    widest = 2 * case.limit_kt * (1 - 1e-4)
    critical = 2 * case.speed_kt * (1 - 2 / (critical_ratio(table, case) + 1))
    peak = critical if 0 < critical < widest else 0.0
    log_peak = _log_at_closing(table, inner, case, peak, -math.inf)
    count, last = np.intp(-1), -math.inf
    scale = case.scale_kt
    step = min(2 * case.speed_kt * ratio_per_gap(table, case), scale)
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
            count, last = add_cell(outer, count, closing, log_f), closing
    while True:
        cell, count, total = next_cell(outer, count, case.tolerance, _NO_RISK)
        if cell < 0:
            return total / (2 * case.scale_kt * math.expm1(-case.limit_kt / case.scale_kt)) ** 2
        closing = middle_of(outer, cell)
        log_f = _log_at_closing(table, inner, case, closing, log_peak)
        log_peak = max(log_peak, log_f)
        settle(outer, cell, log_f, 1.5 / case.scale_kt, 0.001)


@inlined
def _bin_mass(table: Floats, known: Floats, case: Cases, i: int, j: int) -> float:
    """The mass for speed errors of i and j bins. Negative indices wrap to the far end."""
    if known[i, j] == 0:
        v1, v2 = case.speed_kt + i * case.bin_kt, case.speed_kt + j * case.bin_kt
        known[i, j] = strip_mass(table, case, v1, v2)
    return known[i, j]


@helper
def _over_binned_speeds(table: Floats, known: Floats, rows: Floats, case: Cases) -> float:
    """The sum over both speeds. The mass rises with V2, which bounds every term left out."""
    last = int(case.limit_kt / case.bin_kt + 1e-9)
    step = case.bin_kt / case.scale_kt
    chance, weight, above = rows[0], rows[1], rows[2]
    chance[0] = -math.expm1(-step / 2)
    for i in range(1, last + 1):
        chance[i] = math.exp(-step * (i - 0.5)) * -math.expm1(-step) / 2
    ratio = min(critical_ratio(table, case), 10.0)
    share = case.tolerance / (4 * last + 10)  # each row may leave out this much twice
    total = 0.0
    for turn in range(2 * last + 1):
        i = turn // 2 if turn % 2 == 0 else -(turn // 2) - 1
        v1 = case.speed_kt + i * case.bin_kt
        whole = 0.0
        for j in range(last, -last - 1, -1):
            rate = rate_per_mass(table, case, v1, case.speed_kt + j * case.bin_kt)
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


@kernel("void(f8[:, ::1], f8[:, ::1], f8[:, :, ::1], f8[:, ::1], f8[:, ::1], f8[::1])")
def _integrate(
    cases: Floats, table: Floats, cells: Floats, known: Floats, rows: Floats, result: Floats
) -> None:
    for n in range(len(cases)):
        c = cases[n]
        limit = min(c[7], _SPEED_SCALES * c[6] + c[5])
        case = Cases(c[0], c[1], off_zero(c[2]), c[3], c[4], c[5], c[6], limit, c[8], c[9], c[10])
        agree = 0
        while n > 0 and agree < 6 and c[agree] == cases[n - 1, agree]:
            agree += 1
        if agree == 0:
            set_axes(table, case.angle)
        set_start(table, case)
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
    scratch = TABLE_SHAPE, (2, *CELLS_SHAPE), (speeds, speeds), (3, speeds), (len(matrix),)
    table, cells, known, rows, result = (np.zeros(shape) for shape in scratch)
    _integrate(matrix[order], table, cells, known, rows, result)
    result[order] = result.copy()
    return result

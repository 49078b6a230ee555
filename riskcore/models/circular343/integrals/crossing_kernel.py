"""The compiled mean of a half strip's mass over both speed errors, continuous or binned.

The continuous mean is over V1 at each ratio V2/V1, and then over that ratio. A fixed ratio fixes
the line of the strip's short side, so the mass varies little with V1. The ratio is measured as a
closing speed c: it is the nominal ratio times (2 V0 + c)/(2 V0 − c), with c counted in the
direction in which the mass rises.
"""

import math

import numpy as np
from numba import boolean, float64, from_dtype, void
from numpy.typing import NDArray

from riskcore.models.circular343.integrals.compiled import helper, inlined, kernel
from riskcore.models.circular343.integrals.log_rule import (
    CELL,
    CELLS,
    Cells,
    add_cell,
    middle_of,
    next_cell,
    settle,
)
from riskcore.models.circular343.integrals.strip import (
    CASE,
    STRIP,
    Case,
    Cases,
    Strip,
    critical_ratio,
    rate_per_mass,
    ratio_per_gap,
    set_angle,
    set_start,
    strip_mass,
)
from riskcore.models.points import Floats

_NO_RISK = 1e-24
_SPEED_SCALES = 60  # larger speed errors have no weight
_TAIL = 14  # e-folds of the speed law to keep on a side where the mass falls too
# Cases that agree in these have the same mass at each pair of binned speeds.
_FIX_THE_MASSES = Cases._fields[: Cases._fields.index("bin_kt") + 1]
# A value for each speed bin. Negative errors index from the far end.
_BIN = np.dtype(
    [
        ("chance", float),  # of this error, before renormalising
        ("weight", float),  # of the mass at this V2, for the V1 in hand
        ("weight_above", float),  # the sum of the weights of all higher bins
    ]
)


@inlined
def _closing_of(case: Case, ratio: float) -> float:
    nominal = case.follower_kt / case.leader_kt
    return case.side * 2 * case.leader_kt * (1 - 2 / (ratio / nominal + 1))


@inlined
def _log_integrand(strip: Strip, case: Case, v1: float, ratio: float, mass: float) -> float:
    errors = abs(v1 - case.leader_kt) + abs(v1 * ratio - case.follower_kt)
    return math.log(mass * v1 * rate_per_mass(strip, case, v1, v1 * ratio)) - errors / case.scale_kt


@helper
def _log_at_closing(
    strip: Strip, cells: Cells, case: Case, closing: float, log_peak: float
) -> float:
    """The logarithm of the integral over V1. Far below `log_peak`, it needs few digits."""
    leader, follower, limit = case.leader_kt, case.follower_kt, case.limit_kt
    less, more = 2 * leader - case.side * closing, 2 * leader + case.side * closing
    ratio, jacobian = follower / leader * more / less, 4 * follower / less**2
    low = max(leader - limit, (follower - limit) / ratio)
    high = min(leader + limit, (follower + limit) / ratio)
    enough = 0.1 * case.tolerance * math.exp(log_peak) / jacobian + _NO_RISK
    most = strip_mass(strip, case, high, high * ratio)
    full_from = high  # from this speed on, a longer strip holds no more mass
    # The density of the speeds has a kink where either aircraft flies its nominal speed.
    slower, faster = leader * min(1, less / more), leader * max(1, less / more)
    slower, faster = max(slower, low), max(faster, low)
    knots = (max(low, min(slower, high) - _TAIL * case.scale_kt / 2), slower, faster, high)
    count, cell, knot, total, v1 = np.intp(-1), 0, 0, 0.0, 0.0
    while cell >= 0:  # first the knots, then each middle that the rule asks for
        if knot < 4:
            if knot > 0 and not v1 < knots[knot] <= high:
                knot += 1
                continue
            v1 = knots[knot]
        else:
            cell, count, total = next_cell(cells, count, case.tolerance, enough)
            if cell < 0:
                break
            v1 = middle_of(cells[cell])
        mass = most if v1 >= full_from else strip_mass(strip, case, v1, v1 * ratio)
        if mass > most * (1 - case.tolerance / 10):
            full_from = min(full_from, v1)
        log_f = _log_integrand(strip, case, v1, ratio, mass)
        if knot < 4:
            count, knot = add_cell(cells, count, v1, log_f), knot + 1
        else:
            settle(cells[cell], log_f, max(2.5, ratio) / case.scale_kt, 0.0)
    return math.log(total * jacobian)


@helper
def _over_continuous_speeds(strip: Strip, outer: Cells, inner: Cells, case: Case) -> float:
    leader, follower = case.leader_kt, case.follower_kt
    error = case.side * case.limit_kt
    least = _closing_of(case, (follower - error) / (leader + error)) * (1 - 1e-4)
    most = _closing_of(case, (follower + error) / (leader - error)) * (1 - 1e-4)
    # The density of the closing speed falls by e over a length between these two.
    short, long = (
        case.scale_kt * min(1, leader / follower),
        case.scale_kt * max(1, leader / follower),
    )
    critical = _closing_of(case, critical_ratio(strip, case))
    peak = critical if 0 < critical < most else 0.0
    step = min(2 * leader * ratio_per_gap(strip, case), short)
    abreast = _closing_of(case, 1.0)  # Vrel has a kink here at small angles
    log_peak = _log_at_closing(strip, inner, case, peak, -math.inf)
    count, last = np.intp(-1), -math.inf
    for knot in (-_TAIL * long, 0.0, peak - 4 * step, peak, peak + 4 * step, peak + 8 * long, most):
        bounded = min(max(knot, least), most)
        for closing in (min(abreast, bounded) if count >= 0 else bounded, bounded):
            if closing > last:
                log_f = log_peak
                if closing != peak:
                    log_f = _log_at_closing(strip, inner, case, closing, log_peak)
                count, last = add_cell(outer, count, closing, log_f), closing
    while True:
        cell, count, total = next_cell(outer, count, case.tolerance, _NO_RISK)
        if cell < 0:
            return total / (2 * case.scale_kt * math.expm1(-case.limit_kt / case.scale_kt)) ** 2
        log_f = _log_at_closing(strip, inner, case, middle_of(outer[cell]), log_peak)
        log_peak = max(log_peak, log_f)
        settle(outer[cell], log_f, 1.5 / short, 0.001)


@inlined
def _binned_speeds(case: Case, i: int, j: int) -> tuple[float, float]:
    """V1 and V2 for errors of i and j bins. The mass rises with j."""
    return case.leader_kt + i * case.bin_kt, case.follower_kt + case.side * j * case.bin_kt


@inlined
def _bin_mass(strip: Strip, known: Floats, case: Case, i: int, j: int) -> float:
    if known[i, j] == 0:
        v1, v2 = _binned_speeds(case, i, j)
        known[i, j] = strip_mass(strip, case, v1, v2)
    return known[i, j]


@helper
def _over_binned_speeds(strip: Strip, known: Floats, bins: np.recarray, case: Case) -> float:
    """The sum over both speeds. The mass is monotone in V2, which bounds every term left out."""
    last = int(case.limit_kt / case.bin_kt + 1e-9)
    step = case.bin_kt / case.scale_kt
    bins[0].chance = -math.expm1(-step / 2)
    for i in range(1, last + 1):
        bins[i].chance = bins[-i].chance = math.exp(-step * (i - 0.5)) * -math.expm1(-step) / 2
    ratio = min(critical_ratio(strip, case), 10.0)
    share = case.tolerance / (4 * last + 10)  # each row may leave out this much twice
    total = 0.0
    for turn in range(2 * last + 1):
        i = turn // 2 if turn % 2 == 0 else -(turn // 2) - 1  # the likeliest V1 first
        v1, whole = 0.0, 0.0
        for j in range(last, -last - 1, -1):
            v1, v2 = _binned_speeds(case, i, j)
            bins[j].weight = bins[i].chance * bins[j].chance * rate_per_mass(strip, case, v1, v2)
            bins[j].weight_above = whole
            whole += bins[j].weight
        most = _bin_mass(strip, known, case, i, last)
        if most * whole <= share * total + _NO_RISK:
            continue
        start = int(min(max(case.side * (v1 * ratio - case.follower_kt) / case.bin_kt, 0), last))
        for j in range(start, -last - 1, -1):
            mass = _bin_mass(strip, known, case, i, j)
            total += mass * bins[j].weight
            if mass * (whole - bins[j].weight_above - bins[j].weight) <= share * total:
                break
        for j in range(start + 1, last + 1):
            mass = _bin_mass(strip, known, case, i, j)
            total += mass * bins[j].weight
            if (most - mass) * bins[j].weight_above <= share * total:
                total += mass * bins[j].weight_above
                break
    return total / math.expm1(-step * (last + 0.5)) ** 2


@kernel(
    void(
        from_dtype(CASE)[::1],
        boolean[::1],
        from_dtype(STRIP)[::1],
        from_dtype(CELL)[:, ::1],
        float64[:, ::1],
        from_dtype(_BIN)[::1],
        float64[::1],
    )
)
def _integrate(
    cases: np.recarray,
    shares_masses: NDArray[np.bool_],
    strips: np.recarray,
    cells: Cells,
    known: Floats,
    bins: np.recarray,
    result: Floats,
) -> None:
    strip = strips[0]
    for n in range(len(cases)):
        case = cases[n]
        case.limit_kt = min(case.limit_kt, _SPEED_SCALES * case.scale_kt + case.bin_kt)
        if n == 0 or case.angle != cases[n - 1].angle:
            set_angle(strip, case.angle)
        set_start(strip, case)
        if case.bin_kt == 0:
            mean = _over_continuous_speeds(strip, cells[0], cells[1], case)
        else:
            if not shares_masses[n]:
                known.fill(0.0)
            mean = _over_binned_speeds(strip, known, bins, case)
        result[n] = mean * case.window if mean > 1e-100 else 0.0


def integrate(cases: Cases) -> Floats:
    """One pair's risk for a density of separation of 1 per NM on one side of the edge (C2)."""
    matrix = np.column_stack(np.broadcast_arrays(*cases)).astype(float, copy=False)
    order = np.lexsort(matrix.T[len(_FIX_THE_MASSES) - 1 :: -1])
    matrix = matrix[order]
    shares_masses = ~np.diff(matrix[:, : len(_FIX_THE_MASSES)], axis=0, prepend=np.nan).any(axis=1)
    binned = cases.bin_kt > 0
    speeds = 2 * int(np.max(cases.limit_kt[binned] / cases.bin_kt[binned], initial=0)) + 3
    result = np.empty(order.size)
    _integrate(
        matrix.view(CASE).ravel(),
        shares_masses,
        np.zeros(1, STRIP),
        np.zeros((2, CELLS), CELL),
        np.zeros((speeds, speeds)),
        np.zeros(speeds, _BIN),
        result,
    )
    result[order] = result.copy()
    return result

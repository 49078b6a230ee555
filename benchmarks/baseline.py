"""The circular's own scheme for eq. 2 (section 3.5), compiled: the yardstick for speed.

Boole's rule in time with four steps a minute, Simpson's rule with 60 steps over the first 75 NM of
separation, and 5 kt bins for each speed. All that does not vary in a loop is hoisted out of it.
"""

import itertools
import math

import numpy as np
from numba import njit

TAU_MIN, TAU_WEIGHTS = (4, 10.5, 13.5), (0.9025, 0.0475, 0.05)
SPEED_KT, BIN_KT, SPAN_NM = 480.0, 5.0, 250.0
LENGTH_NM, HEIGHT_NM, VERTICAL_KT, VERTICAL_OVERLAP = 0.038153, 0.0104, 1.5, 0.55


def baseline_risk(
    separation_nm: float,
    onp: float,
    speed_scale_kt: float,
    speed_limit_kt: float,
    interval_min: float,
    angle_deg: float = 0,
) -> float:
    """One risk at one ONP under mod0, with no offset."""
    scale_nm, angle = onp / math.log(20), math.radians(angle_deg)
    errors = np.arange(-speed_limit_kt, speed_limit_kt + 1, BIN_KT)
    ends = np.append(errors - BIN_KT / 2, errors[-1] + BIN_KT / 2) / speed_scale_kt
    chances = np.diff(np.sign(ends) * -np.expm1(-np.abs(ends)))
    speeds = SPEED_KT + errors, chances / chances.sum()
    separations = _rule(separation_nm, 75, 60, [2 / 3, 4 / 3])
    geometry = angle, SPEED_KT * interval_min / 60, scale_nm, _terms(angle_deg)
    total = 0.0
    for tau_min, weight in zip(TAU_MIN, TAU_WEIGHTS, strict=True):
        window_min = interval_min + tau_min
        boole = [28 / 45, 64 / 45, 24 / 45, 64 / 45]
        times = _rule(0, window_min / 60, 4 * int(window_min + 0.5), boole)
        total += weight * _integral(*speeds, *separations, *times, *geometry)
    return 2 * VERTICAL_OVERLAP * math.pi * (LENGTH_NM / scale_nm) ** 2 * total / SPAN_NM


def _rule(
    start: float, length: float, steps: int, pattern: list[float]
) -> tuple[np.ndarray, np.ndarray]:
    weights = np.resize(pattern, steps + 1) * length / steps
    weights[[0, -1]] /= 2
    return np.linspace(start, start + length, steps + 1), weights


def _terms(angle_deg: float) -> np.ndarray:
    """A row for each pair of error axes: the map to (p, q), then its two coefficients."""
    if angle_deg in (0, 90):
        return np.empty((0, 6))
    directions = np.radians([0, 90, angle_deg, angle_deg + 90])
    axes = np.column_stack([np.cos(directions), np.sin(directions)])
    rows = []
    for pair in itertools.combinations(range(4), 2):
        inverse = np.linalg.inv(axes[list(pair)].T)
        poles = np.array([[1, 1], [1, -1]]) @ inverse
        others = (1 - (poles @ np.delete(axes, pair, axis=0).T) ** 2).prod(axis=1)
        rows.append([*inverse.ravel(), *abs(np.linalg.det(inverse)) / (4 * others)])
    return np.array(rows)


@njit(fastmath=True)
def _integral(speeds, chances, separations, ds, times, dt, angle, ahead_nm, scale_nm, terms):
    cosine, sine = math.cos(angle), math.sin(angle)
    total = 0.0
    for v1, p1 in zip(speeds, chances):  # noqa: B905 (numba's zip has no `strict`)
        for v2, p2 in zip(speeds, chances):  # noqa: B905
            overlap = 0.0
            for i in range(separations.size):
                for j in range(times.size):
                    second = (v2 * times[j] - ahead_nm - separations[i]) / scale_nm
                    x = (v1 * times[j] - ahead_nm) / scale_nm - second * cosine
                    overlap += ds[i] * dt[j] * _density(x, -second * sine, terms)
            relative = math.hypot(v1 - v2 * cosine, v2 * sine)
            exits = 2 * relative / (math.pi * LENGTH_NM) + VERTICAL_KT / (2 * HEIGHT_NM)
            total += p1 * p2 * overlap * exits
    return total


@njit(fastmath=True, inline="always")
def _density(x, y, terms):
    if len(terms) == 0:
        return math.exp(-abs(x) - abs(y)) * (1 + abs(x)) * (1 + abs(y)) / 16
    x, y = x + 1e-8, y + 3e-8  # each term jumps on the axes, though their sum does not
    total = 0.0
    for k in range(6):
        p, q = terms[k, 0] * x + terms[k, 1] * y, terms[k, 2] * x + terms[k, 3] * y
        length = abs(p) + abs(q)
        if length < 700:  # an exponential that underflows is slow
            total += terms[k, 4 if p * q > 0 else 5] * math.exp(-length)
    return total

"""The averaged intersection by plain quadrature over both speeds, time and one pair of errors.

It imports nothing from riskcore, and uses neither partial fractions nor an expansion of Vrel.
"""

import math
from types import SimpleNamespace

import numpy as np
from scipy import interpolate

from tests.models.circular343.direct import DEFAULTS, two_errors


def gauss(ends, order=6):
    """Nodes and weights on the panels between rising `ends`, along their last axis."""
    nodes, weights = np.polynomial.legendre.leggauss(order)
    ends = np.asarray(ends, dtype=float)
    half = np.diff(ends)[..., None] / 2
    shape = (*ends.shape[:-1], -1)
    return (ends[..., :-1, None] + half * (1 + nodes)).reshape(shape), (half * weights).reshape(
        shape
    )


def _tail_along_bisector(c, s):
    """The chance that two Laplace errors of scale c and two of scale s sum to more than x."""
    x = np.append(np.arange(0, 2, 0.05), np.arange(2, 60, 0.25))
    y, dy = gauss(np.append(np.arange(-30, 0), np.arange(0, 120, 0.5)))
    left = (x[:, None] - s * y) / c
    beyond = np.exp(-np.abs(left)) * (2 + np.abs(left)) / 4
    tail = np.where(left > 0, beyond, 1 - beyond) @ (two_errors(y) * dy)
    spline = interpolate.CubicSpline(x, np.log(tail))

    def chance(gap):
        beyond = np.exp(spline(np.minimum(np.abs(gap), x[-1])))
        return np.where(gap > 0, beyond, 1 - beyond)

    return chance


def _speed_errors(case, finest_kt):
    """The follower's error less the leader's; for each, the leader's errors and their chances."""
    scale, limit = case.speed_scale_kt, case.speed_limit_kt
    if case.speed_bin_kt != "none":
        size = case.speed_bin_kt
        last = math.floor(limit / size + 1e-9)
        apart, first = np.arange(-2 * last, 2 * last + 1), np.arange(-last, last + 1)

        def mass(n):
            low, high = (np.exp(-np.abs(np.abs(n) + k) * size / scale) for k in (-0.5, 0.5))
            return np.where(n == 0, 2 - 2 * high, low - high) * (np.abs(n) <= last)

        chance = mass(first) * mass(first + apart[:, None])
        return size * apart, size * first, chance / chance.sum()
    reach = min(limit, 30 * scale)
    apart, width = gauss(
        np.linspace(-2, 2, 4 * math.ceil(reach / min(finest_kt, scale)) + 1) * reach
    )
    low, high = np.maximum(-reach, -reach - apart), np.minimum(reach, reach - apart)
    away = scale * np.array([0, 1, 3, 7])
    ends = np.hstack([np.minimum(0, -apart)[:, None] - away, np.maximum(0, -apart)[:, None] + away])
    ends = np.column_stack([low, np.sort(ends).clip(low[:, None], high[:, None]), high])
    first, step = gauss(ends)
    chance = np.exp(-(np.abs(first) + np.abs(first + apart[:, None])) / scale) * step
    chance *= width[:, None]
    return apart, first, chance / chance.sum()


def direct_averaged_risk(**given):
    """The risk at a numeric `onp` and an assigned offset, for a `tau_model` of listed times."""
    case = SimpleNamespace(**DEFAULTS | given)
    scale_nm, interval_h = case.onp / math.log(20), case.interval_min / 60
    angle = math.radians(case.angle_deg)
    c, s = math.cos(angle / 2), math.sin(angle / 2)
    tail = _tail_along_bisector(c, s)
    law = case.separation_law
    law = {"edges_nm": (0, case.separation_span_nm), "weights": (1,)} if law == "uniform" else law
    edges_nm = case.separation_nm + np.array(law["edges_nm"], dtype=float)
    densities = np.array(law["weights"]) / np.diff(edges_nm)

    taus_h = np.array(case.tau_model["times_min"]) / 60
    finest_kt = min(max(2, 3 * scale_nm / (interval_h + taus_h.max() + 1e-9)), s * case.speed_kt)
    apart, first, chance = _speed_errors(case, finest_kt)
    w = case.overtake_speed_kt + apart
    v1 = case.speed_kt + first
    relative = np.abs(v1 - (v1 + w[:, None]) * np.exp(1j * angle))
    size = case.aircraft_length_nm
    exits = 2 * relative / (np.pi * size) + case.vertical_speed_kt / (2 * case.aircraft_height_nm)
    rate = (chance * exits).sum(axis=1) * 2 * case.vertical_overlap * np.pi * size**2

    def one_crossing(tau_h, offset_nm):
        overlap = 0
        for edge_nm, jump in zip(edges_nm, np.diff(densities, prepend=0, append=0), strict=True):
            # Panels of the interval close in on the instant at which the gap is 0.
            gap_nm = edge_nm + offset_nm * s / c
            marks_nm = gap_nm + scale_nm * np.array([-30, -14, -6, -2, 0, 2, 6, 14, 30])
            marks = (marks_nm / (w[:, None] + 1e-9) - tau_h) / (interval_h + 1e-12)
            ends = np.column_stack([marks.clip(0, 1), np.tile([0, 0.5, 1], (w.size, 1))])
            share, step = gauss(np.sort(ends))
            left_nm = gap_nm - w[:, None] * (tau_h + interval_h * share)
            overlap += jump * (tail(c * left_nm / scale_nm) * step).sum(axis=1) / c
        return overlap @ rate / (2 * s * case.speed_kt)

    return case.pairs_per_hour * max(
        np.average([one_crossing(t, side) for t in taus_h], weights=case.tau_model.get("weights"))
        for side in {case.offset_nm, -case.offset_nm}
    )

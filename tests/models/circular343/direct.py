"""Eq. 2 of Circular 343 by plain quadrature. It imports nothing from riskcore.

The model takes the time integral in closed form, innermost. Here time is outermost: the collision
rate at each instant, times the chance that the controller has not yet intervened.
"""

import itertools
import math
from functools import lru_cache
from types import SimpleNamespace

import numpy as np
from scipy import integrate, ndimage, special

DEFAULTS = {
    "angle_deg": 0,
    "offset_nm": 0,
    "tau_model": {"times_min": (4, 10.5, 13.5), "weights": (0.9025, 0.0475, 0.05)},
    "pairs_per_hour": 1,
    "speed_kt": 480,
    "overtake_speed_kt": 0,
    "speed_bin_kt": "none",
    "separation_law": "uniform",
    "separation_span_nm": 250,
    "aircraft_length_nm": 0.038153,
    "aircraft_height_nm": 0.0104,
    "vertical_speed_kt": 1.5,
    "vertical_overlap": 0.55,
}
REACH, STEP = 48, 0.125  # of the table of overlap, in units of λ
E_FOLDS = np.array([0, 1.5, 4, 8, 13, 19, 26, 34, 44, 60])
AROUND = np.concatenate([-E_FOLDS[:0:-1], E_FOLDS])


def direct_risk(**given):
    """The risk at a numeric `onp`, with the model's parameter names and a `tau_model` spelt out."""
    case = SimpleNamespace(**DEFAULTS | given)
    case.scale_nm = case.onp / math.log(20)

    def sides(offset):
        return [_risk(case, o) for o in ({offset, -offset} if case.angle_deg else {offset})]

    if case.offset_nm == "random":
        return np.average([np.mean(sides(n / 2)) for n in range(5)], weights=[5, 8, 6, 4, 2])
    return max(sides(case.offset_nm))


def two_errors(x):
    """The density of the sum of two Laplace errors of scale 1."""
    return np.exp(-np.abs(x)) * (1 + np.abs(x)) / 4


def four_errors(x, y, angle):
    """The density of both aircraft's errors of scale 1, along and across the second track."""
    skew = (angle + math.pi / 4) % (math.pi / 2) - math.pi / 4
    if abs(skew) < 3e-4:  # the axes coincide, to second order about their bisector
        turned = (x + 1j * y) * np.exp(0.5j * skew)
        return two_errors(turned.real) * two_errors(turned.imag)
    axes = [np.array([math.cos(a), math.sin(a)]) for a in (0, -angle)]
    axes += [np.array([-u[1], u[0]]) for u in axes]
    x, y = x + 1e-8, y + 3e-8  # each term jumps on the axes, though their sum does not
    total = 0
    for i, j in itertools.combinations(range(4), 2):
        inverse = np.linalg.inv(np.column_stack([axes[i], axes[j]]))
        p, q = (row[0] * x + row[1] * y for row in inverse)
        like, unlike = (
            abs(np.linalg.det(inverse))
            / math.prod(1 - (pole @ axes[k]) ** 2 for k in {0, 1, 2, 3} - {i, j})
            for pole in (inverse[0] + inverse[1], inverse[0] - inverse[1])
        )
        total += np.where((p < 0) == (q < 0), like, unlike) * np.exp(-np.abs(p) - np.abs(q)) / 4
    return total


@lru_cache(maxsize=16)
def _density_beyond(angle):
    """A spline in (x, y) of the integral of `four_errors` from x to infinity."""
    grid = np.arange(-REACH, REACH + STEP / 2, STEP)
    density = four_errors(grid[::-1, None], grid, angle)
    table = integrate.cumulative_simpson(density, dx=STEP, axis=0, initial=0) + density[0]
    spline = ndimage.spline_filter(np.log(np.maximum(table[::-1], 1e-70)))

    def beyond(x, y):
        values, near = np.zeros(x.size), (x < REACH) & (np.abs(y) < REACH)
        at = (np.array([np.maximum(x[near], -REACH), y[near]]) + REACH) / STEP
        values[near] = np.exp(ndimage.map_coordinates(spline, at, prefilter=False, mode="mirror"))
        return values

    return beyond


def _risk(case, offset_nm):
    edges_nm, weights = (0, case.separation_span_nm), (1,)
    if case.separation_law != "uniform":
        edges_nm, weights = case.separation_law["edges_nm"], case.separation_law["weights"]
    case.edges_nm = case.separation_nm + np.array(edges_nm, dtype=float)
    case.densities = np.array(weights) / np.diff(edges_nm)
    pending, ends_h = _intervention(case.tau_model, case.interval_min)
    rate, marks_h = (_crossing if case.angle_deg else _same_track)(case, offset_nm)
    end_h = max(ends_h)
    if end_h == 0:
        return 0.0
    marks_h = np.unique(np.concatenate([marks_h, ends_h, end_h * np.arange(4) / 4]))
    marks_h = marks_h[(marks_h > 0) & (marks_h < end_h)]
    integral = integrate.quad(
        lambda t: pending(t) * rate(t),
        *(0, end_h),
        points=marks_h,
        limit=200 + 10 * marks_h.size,
        epsabs=1e-22,
        epsrel=2e-4 if case.angle_deg else 1e-8,
        full_output=True,
    )[0]
    return 2 * case.pairs_per_hour * case.vertical_overlap * integral


def _intervention(law, interval_min):
    """The chance that the window is still open at t hours, and the times that shape it."""
    if "shape" in law:
        start_h, scale_h = (interval_min + law.get("shift_min", 0)) / 60, law["scale_min"] / 60
        chances = [1, 0.99, 0.5, 1e-2, 1e-6, 1e-12, 1e-22]
        return (
            lambda t: special.gammaincc(law["shape"], max(t - start_h, 0) / scale_h),
            start_h + scale_h * special.gammainccinv(law["shape"], chances),
        )
    ends_h = (interval_min + np.array(law["times_min"], dtype=float)) / 60
    return lambda t: np.average(ends_h > t, weights=law.get("weights")), ends_h


def _kinematic(case, relative_kt):
    size, height = case.aircraft_length_nm, case.aircraft_height_nm
    exits = 2 * relative_kt / (np.pi * size) + case.vertical_speed_kt / (2 * height)
    return np.pi * size**2 * exits


def _over_separation(case, beyond):
    return case.densities @ -np.diff([beyond(edge) for edge in case.edges_nm], axis=0)


def _panels(cuts, low, high, rule):
    """Gauss nodes between the cuts of each row: their row, place and weight."""
    ends = np.sort(np.clip(np.pad(cuts, [(0, 0), (1, 1)], constant_values=(low, high)), low, high))
    row, panel = np.nonzero(np.diff(ends) > 0)
    start, half = ends[row, panel, None], np.diff(ends)[row, panel, None] / 2
    return (
        row.repeat(rule[0].size),
        (start + half * (1 + rule[0])).ravel(),
        (half * rule[1]).ravel(),
    )


def _speed_bins(case):
    count = math.floor(case.speed_limit_kt / case.speed_bin_kt + 1e-9)
    errors = case.speed_bin_kt * np.arange(-count, count + 1)
    low, high = (
        (np.abs(errors) + s * case.speed_bin_kt) / case.speed_scale_kt for s in (-0.5, 0.5)
    )
    masses = np.where(errors == 0, 2 - 2 * np.exp(-high), np.exp(-np.abs(low)) - np.exp(-high))
    return errors, masses / masses.sum()


def _speed_density(case, error_kt):
    scale, limit = case.speed_scale_kt, case.speed_limit_kt
    return np.exp(-np.abs(error_kt) / scale) / (2 * scale * -math.expm1(-limit / scale))


def closing_density(case, w):
    """The convolution of two speed laws: a flat stretch, and an exponential on either side."""
    w, scale, limit = np.abs(w), case.speed_scale_kt, case.speed_limit_kt
    flat = np.minimum(w, limit) - np.maximum(w - limit, 0)
    side = scale / 2 * -np.expm1(-2 * np.maximum(limit - w, 0) / scale)
    return _speed_density(case, 0) * _speed_density(case, w) * (flat + 2 * side)


def _same_track(case, offset_nm):
    scale, size, limit = case.scale_nm, case.aircraft_length_nm, case.speed_limit_kt
    rule = special.roots_legendre(10)
    _, y, dy = _panels(scale * AROUND[None], offset_nm - size, offset_nm + size, rule)
    lateral = two_errors(y / scale) @ dy / (2 * size * scale)
    own_kt = np.concatenate([case.speed_scale_kt * AROUND, limit - case.speed_scale_kt * E_FOLDS])
    own_kt, overtake = np.concatenate([own_kt, [-limit]]), case.overtake_speed_kt
    closing_kt = overtake + np.array([0, limit, 2 * limit])
    if case.speed_bin_kt != "none":
        errors, masses = _speed_bins(case)
        bins = np.linspace(2 * errors[0], 2 * errors[-1], 2 * errors.size - 1)
        binned = bins, np.convolve(masses, masses)
        closing_kt = overtake + bins

    def rate(t):
        if case.speed_bin_kt == "none":
            marks_nm = np.append(case.edges_nm[:, None] + scale * AROUND, -scale * E_FOLDS)
            cuts = np.append(own_kt, marks_nm / t - overtake)
            _, error, width = _panels(cuts[None], -2 * limit, 2 * limit, rule)
            chance = closing_density(case, error) * width
        else:
            error, chance = binned
        w = overtake + error

        def beyond(edge_nm):
            a = (edge_nm - w * t) / scale
            tail = np.exp(-np.abs(a)) * (2 + np.abs(a)) / 4
            return np.where(a < 0, 1 - tail, tail)

        return lateral * _over_separation(case, beyond) @ (chance * _kinematic(case, np.abs(w)))

    gaps_nm = case.edges_nm[:, None] + scale * np.array([-20, 0, 20])
    return rate, np.outer(gaps_nm, 1 / closing_kt[closing_kt > 0]).ravel()


def _crossing(case, offset_nm):
    angle, scale = math.radians(case.angle_deg), case.scale_nm
    speed, limit, sine, cosine = (
        case.speed_kt,
        case.speed_limit_kt,
        math.sin(angle),
        math.cos(angle),
    )
    d1 = getattr(case, "ahead_nm", speed * case.interval_min / 60)
    follower = speed + case.overtake_speed_kt
    table, rule = _density_beyond(angle), special.roots_legendre(4)
    own_kt, around_nm = case.speed_scale_kt * AROUND, scale * AROUND[1:-1]
    bins = None if case.speed_bin_kt == "none" else _speed_bins(case)

    def errors(cuts_kt):
        """Nodes of one speed error for each row of cuts: their row, value and probability."""
        if bins:
            rows = len(cuts_kt)
            return np.arange(rows).repeat(bins[0].size), *(np.tile(a, rows) for a in bins)
        cuts_kt = np.hstack([cuts_kt, np.tile(own_kt, (len(cuts_kt), 1))])
        row, error, width = _panels(cuts_kt, -limit, limit, rule)
        return row, error, width * _speed_density(case, error)

    def rate(t):
        def gap(e1, e2):
            """Along the second track, less the separation, and across it."""
            first = (speed + e1) * t - d1
            return first * cosine - ((follower + e2) * t - d1), -first * sine - offset_nm

        x, y = gap(0, 0)
        level = (case.edges_nm[:, None] + x + t * np.array([-limit, 0, limit])).ravel()
        level = np.add.outer(level, scale * np.array([-10, 0, 10]))
        cuts = np.append((y + around_nm) / (t * sine), -level / (t * cosine))
        if case.overtake_speed_kt:  # all the risk may then lie at the limits of both speeds
            cuts = np.append(cuts, scale / t * E_FOLDS - limit)
        _, e1, p1 = errors(cuts[None])
        near = np.abs(gap(e1, 0)[1]) < REACH * scale
        e1, p1 = e1[near], p1[near]
        if not e1.size:
            return 0.0
        marks_nm = np.add.outer(case.edges_nm, around_nm).ravel()
        least_relative = (speed + e1) * cosine - follower
        cuts = np.column_stack([np.add.outer(gap(e1, 0)[0], marks_nm) / t, least_relative])
        row, e2, p2 = errors(cuts)
        x, y = gap(e1[row], e2)
        overlap = _over_separation(case, lambda edge: table((x + edge) / scale, y / scale) / scale)
        relative = np.hypot((speed + e1[row]) * cosine - follower - e2, (speed + e1[row]) * sine)
        return np.sum(p1[row] * p2 * overlap * _kinematic(case, relative))

    # The rate peaks as the first aircraft passes the second one's path.
    some_kt = bins[0] if bins else np.append(case.speed_scale_kt * AROUND[1::2], [0, -limit, limit])
    passing_nm = d1 - offset_nm / sine
    marks_h = passing_nm / (speed + some_kt[np.abs(some_kt) <= limit])
    blur_h = scale / sine / speed
    sharp_h = marks_h if bins else [passing_nm / speed]
    if bins and blur_h * speed**2 > abs(passing_nm) * case.speed_bin_kt:
        marks_h, sharp_h = marks_h[[0, -1]], [passing_nm / speed]
    return rate, np.append(marks_h, np.add.outer(sharp_h, blur_h * np.array([-35, -8, 8, 35])))

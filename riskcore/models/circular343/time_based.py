"""A longitudinal minimum stated in minutes, on the same identical track (eq. 20 and 21).

The risk is the mean, over the nominal speed V, of the distance-based risk with the minimum and the
span of separations both converted at V.
"""

from dataclasses import replace

import numpy as np
from numpy.polynomial.legendre import leggauss

from riskcore.errors import InputError
from riskcore.models.circular343 import parameters as common
from riskcore.models.circular343.integrals import same_track
from riskcore.models.circular343.laws.intervention import check_pairs
from riskcore.models.circular343.laws.navigation import worst_over_onp
from riskcore.models.model import Arrays, Axes, Model
from riskcore.models.parameter import Parameter, Range, Search
from riskcore.models.points import Column, Floats, Points

SEPARATION = Parameter(
    "separation_min",
    "Separation minimum",
    "minute",
    numbers=Range(0.5, 60),
    search=Search("high", 1, 15, 1),
)
SPEED_LAW = Parameter(
    "speed_law",
    "Law of the speed difference: of two Laplace errors, or the mixture of eq. 17",
    default="laplace",
    words=("laplace", "eq17"),
)
SPEED_SCALE = replace(
    common.SPEED_SCALE,
    meaning="Laplace scale of each aircraft's speed error; `eq17` has its own scales instead",
    default=5.82,
)
SLOWEST = replace(
    common.SPEED, name="slowest_speed_kt", meaning="Lowest nominal speed", default=420.0
)
FASTEST = replace(
    common.SPEED, name="fastest_speed_kt", meaning="Highest nominal speed", default=540.0
)
SEPARATION_SPAN = Parameter(
    "separation_span_min",
    "Width of the uniform law of initial separation; the default is 250 NM at 480 kt",
    "minute",
    31.25,
    Range(1, 240),
)

# Eq. 17: each Laplace scale in knots, with its share of pairs.
_MIXTURE = {3.3: 0.86, 12.9: 0.14}
# Gauss-Legendre nodes on (0, 1). Slow pairs are the closest, so panels narrow towards 0.
_ENDS = np.array([0, 1 / 64, 1 / 16, 1 / 4, 1 / 2, 1])
_WIDTHS = np.diff(_ENDS)[:, None]
_NODES = (_ENDS[:-1, None] + _WIDTHS * (1 + leggauss(6)[0]) / 2).ravel()
_WEIGHTS = (_WIDTHS * leggauss(6)[1] / 2).ravel()
_POINTS_AT_ONCE = 4096


def _evaluate(points: Points) -> Arrays:
    return worst_over_onp(points, _risk_at_onp)


def _risk_at_onp(points: Points) -> Floats:
    risk = np.zeros(points.size)
    for (law,), members in points.groups("speed_law"):
        for index in np.split(members, range(_POINTS_AT_ONCE, members.size, _POINTS_AT_ONCE)):
            block = points.take(index)
            if law == "laplace":
                risk[index] = _mean_over_speed(block)
                continue
            for scale_kt, share in _MIXTURE.items():
                part = block.with_numbers("speed_scale_kt", np.full(index.size, scale_kt))
                risk[index] += share * _mean_over_speed(part)
    return risk


def _mean_over_speed(points: Points) -> Floats:
    slowest_kt, fastest_kt = (points.numbers(p.name)[:, None] for p in (SLOWEST, FASTEST))
    nm_per_min = (slowest_kt + (fastest_kt - slowest_kt) * _NODES) / 60
    trials = points.take(np.repeat(np.arange(points.size), _NODES.size))
    columns = dict(trials.columns)
    for name in ("separation", "separation_span"):
        distance_nm = points.numbers(f"{name}_min")[:, None] * nm_per_min
        columns[f"{name}_nm"] = Column.of_numbers(distance_nm.ravel())
    for name, word in (("separation_law", "uniform"), ("speed_bin_kt", "none")):
        columns[name] = Column([word], np.zeros(trials.size, dtype=np.intp))
    risk = same_track.risk(Points(columns, trials.size))
    return (risk.reshape(nm_per_min.shape) * _WEIGHTS).sum(axis=1)


def _check(axes: Axes) -> None:
    slowest = max(common.numbers_on(axes, SLOWEST.name))
    fastest = min(common.numbers_on(axes, FASTEST.name))
    if slowest > fastest:
        raise InputError(
            f"slowest_speed_kt {slowest:g} is above fastest_speed_kt {fastest:g}; swap them"
        )
    check_pairs(axes)


MODEL = Model(
    name="time_based",
    summary="Time-based longitudinal separation on the same identical track (Circular 343)",
    parameters=(
        SEPARATION,
        common.RNP,
        SPEED_LAW,
        SPEED_SCALE,
        common.SPEED_LIMIT,
        common.OFFSET,
        common.TAU_MODEL,
        common.INTERVAL,
        common.ONP,
        common.ONP_LADDER,
        common.PAIRS,
        SLOWEST,
        FASTEST,
        SEPARATION_SPAN,
        common.AIRCRAFT_LENGTH,
        common.AIRCRAFT_HEIGHT,
        common.VERTICAL_SPEED,
        common.VERTICAL_OVERLAP,
    ),
    outputs=common.OUTPUTS,
    evaluate=_evaluate,
    check=_check,
    shares=("rnp_nm", "offset_nm", "tau_model", "interval_min"),
    seconds_per_point=lambda axes: 3e-3,
    across=("tau_model", "rnp_nm"),
)

"""A longitudinal minimum stated in minutes, on the same or crossing tracks (eq. 8 to 13, 20, 21).

The risk is the mean, over the nominal speed V, of the distance-based risk at that speed, with the
minimum and the law of separations both converted at V.
"""

from dataclasses import replace
from functools import partial

import numpy as np
from numpy.polynomial.legendre import leggauss

from riskcore.errors import InputError
from riskcore.models.circular343 import cautions, cost, scan_steps, tracks
from riskcore.models.circular343 import parameters as common
from riskcore.models.circular343.integrals.many_times import mean_over_times
from riskcore.models.circular343.laws.intervention import check_pairs
from riskcore.models.circular343.laws.separation import TimeHistogram
from riskcore.models.circular343.laws.speed_mixture import mean_over_scales
from riskcore.models.model import Arrays, Axes, Model
from riskcore.models.parameter import Parameter, Range, Search
from riskcore.models.points import Column, Floats, Indices, Points

SEPARATION = Parameter(
    "separation_min",
    "Separation minimum",
    "minute",
    numbers=Range(0.5, 60),
    search=Search("high", 1, 15, 1),
)
SPEED_SCALE = replace(
    common.SPEED_SCALE,
    meaning="Laplace scale of each aircraft's speed error; a mixture has its own scales instead",
    default=5.82,
)
SLOWEST = replace(
    common.SPEED, name="slowest_speed_kt", meaning="Lowest nominal speed", default=420.0
)
FASTEST = replace(
    common.SPEED, name="fastest_speed_kt", meaning="Highest nominal speed", default=540.0
)
SEPARATION_LAW = replace(
    common.SEPARATION_LAW,
    meaning="Initial separation: uniform over the span, or a histogram in minutes from the minimum",
    structures=(TimeHistogram,),
    earlier="uniform",
)
SEPARATION_SPAN = Parameter(
    "separation_span_min",
    "Width of the uniform law of initial separation; the default is 250 NM at 480 kt",
    "minute",
    31.25,
    Range(1, 240),
    search=Search("high", 5, 60, 5),
)


def _gauss_rule(ends: Floats) -> tuple[Floats, Floats]:
    """Six Gauss-Legendre nodes in each panel between `ends`, and their weights."""
    (nodes, weights), widths = leggauss(6), np.diff(ends)[:, None]
    return (ends[:-1, None] + widths * (1 + nodes) / 2).ravel(), (widths * weights / 2).ravel()


# Places in the range of V, 0 being the slowest. Slow pairs are closest, so panels narrow there.
_PLACES, _WEIGHTS = _gauss_rule(np.array([0, 1 / 64, 1 / 16, 1 / 4, 1 / 2, 1]))
_FINE_RULE = _gauss_rule(np.linspace(0, 1, 257))
_SAME_TRACK_TOLERANCE, _CROSSING_TOLERANCE = 1e-5, 2e-3
_POINTS_AT_ONCE = 4096


def _evaluate(points: Points) -> Arrays:
    return tracks.worst_case(points, partial(mean_over_scales, _mean_over_speed))


def _mean_over_speed(points: Points) -> Floats:
    """A fixed rule where risk is largest at the slowest speed, and an adaptive one elsewhere.

    Overtaking or a crossing can put a sharp bend anywhere in the range of V.
    """

    def risk_at(index: Indices, place: Floats) -> Floats:
        return tracks.risk(_at_speed(points.take(index), place))

    def risk_from_fastest(index: Indices, place: Floats) -> Floats:
        return risk_at(index, 1 - place)  # the adaptive rule expects a function that mostly rises

    aligned, level = points.equals("angle_deg", 0.0), points.equals("overtake_speed_kt", 0.0)
    risk = np.empty(points.size)
    plain = np.flatnonzero(aligned & level)
    for start in range(0, plain.size, _POINTS_AT_ONCE):
        index = plain[start : start + _POINTS_AT_ONCE]
        risks = risk_at(np.repeat(index, _PLACES.size), np.tile(_PLACES, index.size))
        risk[index] = (risks.reshape(index.size, -1) * _WEIGHTS).sum(axis=1)
    for among, tolerance in (
        (aligned & ~level, _SAME_TRACK_TOLERANCE),
        (~aligned, _CROSSING_TOLERANCE),
    ):
        if among.any():
            index = np.flatnonzero(among)
            risk[index] = mean_over_times(risk_from_fastest, index, *_FINE_RULE, tolerance)
    return risk


def _at_speed(points: Points, place: Floats) -> Points:
    """Points of the distance-based model, each at its `place` in the range of nominal speeds."""
    slowest_kt, fastest_kt = points.numbers(SLOWEST.name), points.numbers(FASTEST.name)
    speed_kt = slowest_kt + (fastest_kt - slowest_kt) * place
    span_min = points.numbers(SEPARATION_SPAN.name)
    for (law,), index in points.groups(SEPARATION_LAW.name):
        if isinstance(law, TimeHistogram):
            span_min[index] = law.edges_min[-1]
    converted = {
        "speed_kt": Column.of_numbers(speed_kt),
        "separation_nm": Column.of_numbers(points.numbers(SEPARATION.name) * (speed_kt / 60)),
        "separation_span_nm": Column.of_numbers(span_min * (speed_kt / 60)),
        "speed_bin_kt": Column(["none"], np.zeros(points.size, dtype=np.intp)),
    }
    return Points({**points.columns, **converted}, points.size)


def _check(axes: Axes) -> None:
    slowest = max(common.numbers_on(axes, SLOWEST.name))
    fastest = min(common.numbers_on(axes, FASTEST.name))
    if slowest > fastest:
        raise InputError(
            f"slowest_speed_kt {slowest:g} is above fastest_speed_kt {fastest:g}; swap them"
        )
    common.check_speed_scale(axes)
    if any(angle != 0 for angle in axes["angle_deg"]):  # on one track, only w matters
        common.check_speed_limit(axes, SLOWEST.name)
    check_pairs(axes)
    tracks.check(axes)


def _scan_step(points: Points, name: str) -> Floats:
    slowest = _at_speed(points, np.zeros(points.size))
    nm_per_min = points.numbers(FASTEST.name) / 60
    return scan_steps.on_any_tracks(slowest, MODEL.parameter(name), nm_per_min)


MODEL = Model(
    name="time_based",
    summary="Time-based longitudinal separation on the same or crossing tracks (Circular 343)",
    parameters=(
        SEPARATION,
        common.RNP,
        common.SPEED_LAW,
        SPEED_SCALE,
        common.SPEED_LIMIT,
        common.OFFSET,
        common.TAU_MODEL,
        replace(tracks.ANGLE, earlier=0.0),
        common.INTERVAL,
        common.ONP,
        common.ONP_LADDER,
        common.PAIRS,
        replace(tracks.INTERSECTION, earlier="circular"),
        SLOWEST,
        FASTEST,
        common.OVERTAKE_SPEED,
        SEPARATION_LAW,
        SEPARATION_SPAN,
        common.AIRCRAFT_LENGTH,
        common.AIRCRAFT_HEIGHT,
        common.VERTICAL_SPEED,
        common.VERTICAL_OVERLAP,
    ),
    outputs=(*common.OUTPUTS, tracks.GOVERNING_ANGLE),
    evaluate=_evaluate,
    check=_check,
    shares=("rnp_nm", "offset_nm", "tau_model", "interval_min"),
    seconds_per_point=cost.time_based_seconds,
    across=("tau_model", "rnp_nm"),
    cautions=(*cautions.CROSSING, *cautions.NAVIGATION, *cautions.INTERVENTION, cautions.EDGES_MIN),
    idle=cautions.idle_in_level_flight(SEPARATION_SPAN.name),
    scan_step=_scan_step,
)

"""Longitudinal collision risk on the same or crossing tracks: the Anderson-Hsu model (eq. 2)."""

import numpy as np

from riskcore.models.circular343 import parameters as common
from riskcore.models.circular343.cost import seconds_per_point
from riskcore.models.circular343.integrals import same_track
from riskcore.models.circular343.laws.intervention import check_pairs
from riskcore.models.circular343.laws.navigation import worst_over_onp
from riskcore.models.model import Arrays, Axes, Model
from riskcore.models.parameter import Parameter, Range
from riskcore.models.points import Floats, Points

ANGLE = Parameter(
    "angle_deg",
    "Angle between the tracks; 0 is the same identical track",
    "degree",
    0.0,
    Range(0, 90),
)
INTERSECTION = Parameter(
    "intersection",
    "Where tracks cross: one reporting interval ahead, as in the circular, "
    "or where risk is largest",
    default="circular",
    words=("circular", "worst"),
)


def _evaluate(points: Points) -> Arrays:
    return worst_over_onp(points, _risk_at_onp)


def _risk_at_onp(points: Points) -> Floats:
    risk = np.empty(points.size)
    aligned = points.equals("angle_deg", 0.0)
    if aligned.any():
        risk[aligned] = same_track.risk(points.take(np.flatnonzero(aligned)))
    if not aligned.all():
        from riskcore.models.circular343.integrals import crossing  # numba is slow to import

        risk[~aligned] = crossing.risk(points.take(np.flatnonzero(~aligned)))
    return risk


def _check(axes: Axes) -> None:
    common.check_speed_limit(axes)
    common.check_speed_bin(axes)
    check_pairs(axes)


MODEL = Model(
    name="longitudinal",
    summary="Distance-based longitudinal separation on the same or crossing tracks (Circular 343)",
    parameters=(
        common.SEPARATION,
        common.RNP,
        common.SPEED_SCALE,
        common.SPEED_LIMIT,
        common.OFFSET,
        common.TAU_MODEL,
        ANGLE,
        common.INTERVAL,
        common.ONP,
        common.ONP_LADDER,
        common.PAIRS,
        INTERSECTION,
        common.SPEED,
        common.SPEED_BIN,
        common.SEPARATION_LAW,
        common.SEPARATION_SPAN,
        common.AIRCRAFT_LENGTH,
        common.AIRCRAFT_HEIGHT,
        common.VERTICAL_SPEED,
        common.VERTICAL_OVERLAP,
    ),
    outputs=common.OUTPUTS,
    evaluate=_evaluate,
    check=_check,
    shares=("interval_min", "rnp_nm", "tau_model", "offset_nm", "speed_limit_kt", "speed_scale_kt"),
    seconds_per_point=seconds_per_point,
    across=("tau_model", "angle_deg"),
)

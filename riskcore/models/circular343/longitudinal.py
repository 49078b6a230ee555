"""Longitudinal collision risk on the same or crossing tracks: the Anderson-Hsu model (eq. 2)."""

from functools import partial

from riskcore.models.circular343 import cautions, cost, scan_steps, tracks
from riskcore.models.circular343 import parameters as common
from riskcore.models.circular343.laws.intervention import check_pairs
from riskcore.models.circular343.laws.speed_mixture import mean_over_scales
from riskcore.models.model import Arrays, Axes, Model
from riskcore.models.points import Floats, Points


def _evaluate(points: Points) -> Arrays:
    return tracks.worst_case(points, partial(mean_over_scales, tracks.risk))


def _check(axes: Axes) -> None:
    common.check_speed_scale(axes)
    common.check_speed_limit(axes)
    common.check_speed_bin(axes)
    check_pairs(axes)
    tracks.check(axes)


def _scan_step(points: Points, name: str) -> Floats:
    return scan_steps.on_any_tracks(points, MODEL.parameter(name))


MODEL = Model(
    name="longitudinal",
    summary="Distance-based longitudinal separation on the same or crossing tracks (Circular 343)",
    parameters=(
        common.SEPARATION,
        common.RNP,
        common.SPEED_LAW,
        common.SPEED_SCALE,
        common.SPEED_LIMIT,
        common.OFFSET,
        common.TAU_MODEL,
        tracks.ANGLE,
        common.INTERVAL,
        common.ONP,
        common.ONP_LADDER,
        common.PAIRS,
        tracks.INTERSECTION,
        tracks.INTERSECTION_SEARCH,
        common.SPEED,
        common.OVERTAKE_SPEED,
        common.SPEED_BIN,
        common.SEPARATION_LAW,
        common.SEPARATION_SPAN,
        common.AIRCRAFT_LENGTH,
        common.AIRCRAFT_HEIGHT,
        common.VERTICAL_SPEED,
        common.VERTICAL_OVERLAP,
    ),
    outputs=(*common.OUTPUTS, tracks.GOVERNING_ANGLE),
    evaluate=_evaluate,
    check=_check,
    shares=("interval_min", "rnp_nm", "tau_model", "offset_nm", "speed_limit_kt", "speed_scale_kt"),
    seconds_per_point=cost.longitudinal_seconds,
    across=("tau_model", "angle_deg"),
    cautions=(
        *cautions.CROSSING,
        *cautions.NAVIGATION,
        *cautions.INTERVENTION,
        *cautions.SPEED_BINS,
        cautions.EDGES_NM,
    ),
    idle=(
        *cautions.idle_in_level_flight("separation_span_nm"),
        cautions.idle_on_same_track("speed_kt"),
        cautions.IDLE_SEARCH,
    ),
    scan_step=_scan_step,
)

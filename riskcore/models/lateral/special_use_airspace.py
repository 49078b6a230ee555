"""An RNAV route beside special use airspace: DOT-FAA-AFS-440-26, Tables 2.1.5 to 2.1.8."""

import numpy as np
from scipy.special import ndtr, ndtri

from riskcore.models.lateral import along_turn, cautions, fly_by, turns
from riskcore.models.lateral.as_published import penetration as published
from riskcore.models.lateral.as_published import settings
from riskcore.models.lateral.flags import Flags
from riskcore.models.lateral.parameters import GROUND_SPEED, INDEPENDENCE_LENGTH, METHOD, separation
from riskcore.models.lateral.scan_steps import scan_step
from riskcore.models.model import Arrays, Model, Output
from riskcore.models.parameter import Parameter, Range, Search
from riskcore.models.points import Floats, Points

# A convex corner of the airspace is an inner path of no radius.
_CORNER_RADIUS_NM = np.zeros(())
_REASONS = {**turns.REASONS, **settings.REASONS}


def _tail(points: Points, distance_nm: Floats) -> Floats:
    """Q(D/σ), for the normal law that holds the stated share within ± containment_nm."""
    score = -ndtri((100 - points.numbers("containment_percent")) / 200)
    return ndtr(-score * distance_nm / points.numbers("containment_nm"))


def _distance_in_turn(turn: turns.Turn, flags: Flags) -> Floats:
    distance_nm = turn.distance(turn.points.numbers("separation_nm"), _CORNER_RADIUS_NM)
    return turns.possible_distance(distance_nm, flags)


def _mean_distance_in_sharpest_turn(points: Points) -> Floats:
    nearest_nm = points.numbers("separation_nm")
    for turn in turns.each_turn(points, flown_only=False):
        gap_nm = turn.points.numbers("separation_nm")
        mean_nm = fly_by.mean_distance(turn.angle_deg, turn.radius_nm, _CORNER_RADIUS_NM, gap_nm)
        nearest_nm[turn.index] = np.minimum(nearest_nm[turn.index], mean_nm)
    return nearest_nm


def _tail_in_turn(turn: turns.Turn, flags: Flags) -> Floats:
    """Q as a mean along the turn, where the arc may cut the corner, or at one distance."""
    gap_nm, tail = turn.points.numbers("separation_nm"), np.zeros(turn.index.size)
    fits = gap_nm < turn.radius_nm
    flags.mark("inner_arc_does_not_fit", ~fits)
    if (at := np.flatnonzero(~turn.is_integrated)).size:
        part = turn.take(at)
        tail[at] = _tail(part.points, _distance_in_turn(part, flags.take(at)))
    if (at := np.flatnonzero(turn.is_integrated & fits)).size:
        paths = gap_nm[at], np.full(at.size, _CORNER_RADIUS_NM)
        tail[at] = along_turn.mean_along(turn.take(at), *paths, along_turn.to_corner, _tail)
    return tail


def _sound_probability(points: Points, flags: Flags) -> Floats:
    """(1 - f) Q(D/σ) + f (Q in the turn), where turns take f of the hour."""
    straight = _tail(points, points.numbers("separation_nm"))
    return turns.hour_mean(points, flags, straight, _tail_in_turn)


def _evaluate(points: Points) -> Arrays:
    flags = Flags.clear(_REASONS, points.size)
    points = settings.with_reports_settings(points, flags)
    probability = np.empty(points.size)
    for (method,), index in points.groups("method"):
        part = points.take(index), flags.take(index)
        if method == "sound":
            probability[index] = _sound_probability(*part)
        else:
            probability[index] = published.airspace_probability(*part, _tail, _distance_in_turn)
    draws_per_hour = points.numbers("ground_speed_kt") / points.numbers("independence_length_nm")
    return {
        "risk": draws_per_hour * probability,
        "penetration_probability": probability,
        "mean_distance_nm": _mean_distance_in_sharpest_turn(points),
        "reason": flags.codes,
    }


MODEL = Model(
    name="special_use_airspace",
    summary="Penetrations of special use airspace from an RNAV route beside it (FAA 440-26)",
    parameters=(
        METHOD,
        Parameter(
            "containment_percent",
            "Share of the time spent within containment_nm of the path",
            "percent",
            95.0,
            Range(50, 99.99999),
            search=Search("high", 50, 99, 1),
        ),
        Parameter(
            "containment_nm",
            "Distance either side of the path that holds that share",
            "nautical_mile",
            1.0,
            Range(0.01, 50),
            search=Search("low", 0.1, 5, 0.1),
        ),
        separation("Distance from the track to the boundary of the airspace"),
        *turns.SCHEDULE,
        GROUND_SPEED,
        INDEPENDENCE_LENGTH,
        *turns.SETTINGS,
    ),
    outputs=(
        Output("risk", "Penetrations per flight hour", "h-1"),
        Output("penetration_probability", "Chance of being inside the airspace"),
        Output(
            "mean_distance_nm",
            "Mean distance to the boundary in the sharpest turn",
            "nautical_mile",
        ),
    ),
    evaluate=_evaluate,
    reasons=_REASONS,
    check=turns.check,
    seconds_per_point=lambda axes: 1e-6,
    across=("turns_per_hour", "containment_percent"),
    cautions=(cautions.AS_PUBLISHED, cautions.NORMAL_BESIDE_AIRSPACE, *cautions.TURNS_AT_A_CORNER),
    idle=turns.IDLE,
    scan_step=scan_step,
)

"""RNAV routes side by side: DOT-FAA-AFS-450-51 (no radar) and 440-25 (radar, with turns)."""

import numpy as np

from riskcore.models.caution import Idle
from riskcore.models.lateral import cautions, traffic, turns
from riskcore.models.lateral.as_published import parallel as published
from riskcore.models.lateral.as_published import settings
from riskcore.models.lateral.flags import Flags
from riskcore.models.lateral.navigation import OWN_LAWS
from riskcore.models.lateral.parameters import (
    DISTANCE,
    METHOD,
    RADAR,
    RNP,
    RNP_SEARCH,
    refuse_if_set,
    separation,
)
from riskcore.models.lateral.rnav_pair import RnavPair
from riskcore.models.lateral.route_risk import Method, collision_rate
from riskcore.models.lateral.scan_steps import scan_step
from riskcore.models.model import Arrays, Axes, Model, Output
from riskcore.models.parameter import Parameter, Search
from riskcore.models.points import Column, Floats, Points

_SECOND_SEPARATION = Parameter(
    "second_separation_nm",
    "Distance to the second of two neighbours. A number stays fixed while separation_nm is "
    "solved for; `same` moves with it",
    "nautical_mile",
    "same",
    DISTANCE,
    ("same",),
    search=Search("high", 1, 20, 0.5),
)
_SECOND_RNP = Parameter(
    "second_rnp",
    "RNP or error law on the second of two neighbours; `same` is that of the first",
    default="same",
    numbers=RNP,
    words=("same",),
    structures=OWN_LAWS,
    search=RNP_SEARCH,
)
_SECOND = (_SECOND_SEPARATION, _SECOND_RNP)
_REASONS = {
    **turns.REASONS,
    **published.REASONS,
    "no_second_neighbour": "second_separation_nm and second_rnp need exactly two neighbouring "
    "tracks; leave them out or change the numbers of tracks",
    **settings.REASONS,
}


def _not_two_tracks(same_direction_tracks: float, opposite_direction_tracks: float) -> bool:
    return same_direction_tracks + opposite_direction_tracks != 2


def _only_own_laws(method: str, own_rnp: object, other_rnp: object, second_rnp: object) -> bool:
    built_in = any(isinstance(law, float) for law in (own_rnp, other_rnp, second_rnp))
    return method == "sound" and not built_in


_IDLE = (
    *turns.IDLE,
    *traffic.IDLE,
    *(Idle(parameter.name, "without a second neighbour", _not_two_tracks) for parameter in _SECOND),
    Idle(RADAR.name, "on your own error laws", _only_own_laws),
    Idle(
        "tcv_factor",
        "on the risk of as_published without radar",
        lambda method, radar: method == "as_published" and radar == "no",
    ),
)


def _check(axes: Axes) -> None:
    traffic.check(axes)
    turns.check(axes, *traffic.INNER_PATH)
    same, opposite = (axes[tracks.name] for tracks in traffic.TRACKS)
    if not any((a, b) in ((2, 0), (1, 1), (0, 2)) for a in same for b in opposite):
        refuse_if_set(axes, *_SECOND, because="without a second neighbour; give two tracks in all")
    laws = (*axes["own_rnp"], *axes["other_rnp"], *axes["second_rnp"])
    if not any(isinstance(law, float) for law in laws):
        refuse_if_set(axes, RADAR, because="on your own error laws; give an RNP")


def _method(method: str, radar: str) -> Method:
    if method == "sound":
        return RnavPair()
    return published.WithRadar() if radar == "yes" else published.WithoutRadar()


def _evaluate(points: Points) -> Arrays:
    flags = Flags.clear(_REASONS, points.size)
    points = settings.with_reports_settings(points, flags)
    alike = points.equals("second_separation_nm", "same") & points.equals("second_rnp", "same")
    tracks = sum(points.numbers(parameter.name) for parameter in traffic.TRACKS)
    flags.mark("no_second_neighbour", ~alike & (tracks != 2))
    first, second = traffic.neighbours(points)
    first_rate, first_overlap = collision_rate(points, flags, first, _method)
    second_rate, second_overlap = collision_rate(_facing_second(points), flags, second, _method)
    return {
        "risk": first_rate + second_rate,
        "overlap_probability": first_overlap,
        "second_overlap_probability": second_overlap,
        "tcv_probability": points.numbers("tcv_factor") * first_overlap,
        "exposures_per_hour": first.exposures_per_hour + second.exposures_per_hour,
        "first_exposures_per_hour": first.exposures_per_hour,
        "second_exposures_per_hour": second.exposures_per_hour,
        "initiation_distance_nm": _longest_initiation(points),
        "reason": flags.codes,
    }


def _facing_second(points: Points) -> Points:
    """The same points, with the second neighbour's distance and law in place of the first's."""
    columns = dict(points.columns)
    for name, parameter in zip(("separation_nm", "other_rnp"), _SECOND, strict=True):
        first, second = columns[name], columns[parameter.name]
        same = points.equals(parameter.name, "same")
        codes = np.where(same, first.codes, len(first.values) + second.codes)
        columns[name] = Column([*first.values, *second.values], codes)
    return Points(columns, points.size)


def _longest_initiation(points: Points) -> Floats:
    longest = np.zeros(points.size)
    for turn in turns.each_turn(points, flown_only=False):
        longest[turn.index] = np.maximum(longest[turn.index], turn.initiation_nm)
    return longest


MODEL = Model(
    name="parallel_routes",
    summary="Collisions between RNAV routes side by side, with turns (FAA 450-51 and 440-25)",
    parameters=(
        METHOD,
        RADAR,
        Parameter(
            "own_rnp",
            "RNP or error law on the route",
            "1",
            2.0,
            RNP,
            (),
            OWN_LAWS,
            search=RNP_SEARCH,
        ),
        Parameter(
            "other_rnp",
            "RNP or error law on the first neighbour, which is the opposite-direction one if any",
            default=2.0,
            numbers=RNP,
            structures=OWN_LAWS,
            search=RNP_SEARCH,
        ),
        _SECOND_RNP,
        *traffic.TRACKS,
        separation("Distance from the route to its neighbours, track to track"),
        _SECOND_SEPARATION,
        traffic.SPACING,
        *turns.SCHEDULE,
        *traffic.ENCOUNTERS,
        *turns.SETTINGS,
        *traffic.INNER_PATH,
    ),
    outputs=(
        Output("risk", "Collisions per flight hour", "h-1"),
        Output("overlap_probability", "Py with the first neighbour, on straight tracks"),
        Output("second_overlap_probability", "Py with the second neighbour, on straight tracks"),
        Output("tcv_probability", "K Py: chance of a collision in passing the first neighbour"),
        Output("exposures_per_hour", "Passings with all neighbours", "h-1"),
        Output("first_exposures_per_hour", "Passings with the first neighbour", "h-1"),
        Output("second_exposures_per_hour", "Passings with the second neighbour", "h-1"),
        Output(
            "initiation_distance_nm",
            "Distance before its fix at which the sharpest turn begins on the outer path",
            "nautical_mile",
        ),
    ),
    evaluate=_evaluate,
    reasons=_REASONS,
    check=_check,
    shares=(
        "separation_nm",
        "second_separation_nm",
        "turn_angle_deg",
        "turns_per_hour",
        "spacing_nm",
    ),
    seconds_per_point=lambda axes: 3e-6,
    across=("turns_per_hour", "spacing_nm"),
    cautions=(cautions.AS_PUBLISHED, *cautions.TURNS_ON_ROUTES),
    idle=_IDLE,
    scan_step=scan_step,
)

"""An RNAV route beside a VOR route: DOT-FAA-AFS-440-26 (radar) and 450-54 (no radar)."""

import math
from typing import Any

from riskcore.errors import InputError, NoEffectError
from riskcore.models.caution import Idle
from riskcore.models.lateral import cautions, traffic, turns
from riskcore.models.lateral.as_published import settings
from riskcore.models.lateral.as_published import vor as published
from riskcore.models.lateral.flags import Flags
from riskcore.models.lateral.navigation import OWN_LAWS
from riskcore.models.lateral.parameters import METHOD, RADAR, refuse_if_set, separation
from riskcore.models.lateral.route_risk import Method, collision_rate
from riskcore.models.lateral.scan_steps import scan_step
from riskcore.models.lateral.vor_error import JohnsonVorError, NormalVorError
from riskcore.models.lateral.vor_pair import LEG_PARAMETERS, VorPair
from riskcore.models.model import Arrays, Axes, Model, Output
from riskcore.models.parameter import Parameter, Range, Search
from riskcore.models.points import Points

_SECONDS_PER_LEG = 0.05
_LEG_LENGTHS = Range(1, 300)
_SIDE = Parameter(
    "rnav_side",
    "Side of a turn that the RNAV route is on",
    default="inside",
    words=("inside", "outside"),
)
_BUFFER = Parameter(
    "outside_buffer_nm",
    "Separation lost in a turn with the RNAV route outside",
    "nautical_mile",
    1.0,
    Range(0, 10),
    search=Search("low", 0, 5, 0.5),
)
_RADAR_LIMIT = Parameter(
    "radar_changeover_limit_nm",
    "Under radar, a longer changeover distance counts as this, which understates the risk. `auto` "
    "is no limit, except that as_published has the reports' 80",
    "nautical_mile",
    "auto",
    _LEG_LENGTHS,
    ("auto",),
    earlier=80.0,
)
_SPLAY = (
    Parameter(
        "splay_angle_deg",
        "Angle at which the VOR route's boundary splays",
        "degree",
        4.5,
        Range(0, 15),
        search=Search("high", 0, 15, 1.5),
    ),
    Parameter(
        "vor_half_width_nm",
        "Half the width of the VOR route before it splays",
        "nautical_mile",
        4.0,
        Range(0, 20),
        search=Search("low", 0, 10, 1),
    ),
)
_REASONS = {
    **turns.REASONS,
    **published.REASONS,
    "forbidden_layout": "without radar, a straight layout allows a changeover distance of at most "
    "5 times the separation plus 40 NM; give a larger separation or use layout: splayed",
    **settings.REASONS,
}


def _leg_within_limit(method: str, changeover_nm: float, radar_changeover_limit_nm: Any) -> bool:
    limit_nm = radar_changeover_limit_nm
    return method == "sound" and limit_nm != "auto" and changeover_nm <= limit_nm


_IDLE = (
    *turns.IDLE,
    *traffic.IDLE,
    *(Idle(parameter.name, "without turns", turns.none_flown) for parameter in (_SIDE, _BUFFER)),
    Idle(_BUFFER.name, "on the inside of a turn", lambda rnav_side: rnav_side == "inside"),
    *(
        Idle(parameter.name, "on a straight layout", lambda layout: layout == "straight")
        for parameter in _SPLAY
    ),
    Idle(_RADAR_LIMIT.name, "without radar", lambda radar: radar == "no"),
    Idle(_RADAR_LIMIT.name, "on a leg that is no longer", _leg_within_limit),
)


def _check(axes: Axes) -> None:
    traffic.check(axes)
    turns.check(axes, _SIDE, *traffic.INNER_PATH)
    if "outside" not in axes["rnav_side"]:
        refuse_if_set(axes, _BUFFER, because="on the inside of a turn; give rnav_side: outside")
    if "splayed" not in axes["layout"]:
        refuse_if_set(axes, *_SPLAY, because="on a straight layout; give layout: splayed")
    if "yes" not in axes["radar"]:
        refuse_if_set(axes, _RADAR_LIMIT, because="without radar; give radar: yes")
        if any(getattr(error, "radar_limit_nm", None) for error in axes["vor_error"]):
            raise NoEffectError(
                "vor_error: radar_limit_nm has no effect without radar; give radar: yes, or leave "
                "it out"
            )
    if "sound" not in axes["method"] and not {"auto", "normal"} & set(axes["vor_error"]):
        raise InputError(f"vor_error: {_REASONS['not_the_published_law']}")


def _method(method: str, radar: str) -> Method:
    if method == "sound":
        return VorPair()
    return published.WithRadar() if radar == "yes" else published.WithoutRadar()


def _evaluate(points: Points) -> Arrays:
    flags = Flags.clear(_REASONS, points.size)
    points = settings.with_reports_settings(points, flags)
    # Inferred: this staircase matches the dashes in the tables of 450-54.
    too_long = points.numbers("changeover_nm") > 5 * points.numbers("separation_nm") + 40
    straight = points.equals("layout", "straight") & points.equals("radar", "no")
    flags.mark("forbidden_layout", straight & too_long)
    first, second = traffic.neighbours(points)
    first_rate, overlap = collision_rate(points, flags, first, _method)
    second_rate, _ = collision_rate(points, flags, second, _method)
    return {"risk": first_rate + second_rate, "overlap_probability": overlap, "reason": flags.codes}


def _seconds_per_point(axes: Axes) -> float:
    """Each leg is tabulated once, and the points that share it then cost little."""
    legs = math.prod(len(axes[name]) for name in LEG_PARAMETERS)
    size = math.prod(map(len, axes.values()))
    step_nm = min(step if isinstance(step, float) else 5 for step in axes["sample_step_nm"])
    return 1e-4 / step_nm + _SECONDS_PER_LEG * legs / size


MODEL = Model(
    name="vor_routes",
    summary="Collisions between an RNAV route and a VOR route beside it (FAA 440-26 and 450-54)",
    parameters=(
        METHOD,
        RADAR,
        Parameter(
            "navigation",
            "Navigation or error law on the RNAV route",
            default="rnav2",
            words=("rnav2", "gps"),
            structures=OWN_LAWS,
        ),
        Parameter(
            "vor_error",
            "Error law on the VOR route. `auto` is `johnson_su`, the law of the reports' text, "
            "except that as_published has `normal`, the law of their tables",
            default="auto",
            words=("auto", "johnson_su", "normal"),
            structures=(NormalVorError, JohnsonVorError),
        ),
        Parameter(
            "layout",
            "Whether the RNAV route stays straight or follows the VOR route's splayed boundary",
            default="straight",
            words=("straight", "splayed"),
        ),
        _SIDE,
        *traffic.TRACKS,
        # The Johnson SU law often needs more than 20 NM. At 40, turns of 45 degrees still nest.
        separation("Distance between the routes at the VOR, track to track", search_from_nm=40),
        Parameter(
            "changeover_nm",
            "Distance from the VOR to the changeover point",
            "nautical_mile",
            numbers=_LEG_LENGTHS,
            search=Search("low", 10, 130, 10),
        ),
        traffic.SPACING,
        *turns.SCHEDULE,
        *traffic.ENCOUNTERS,
        Parameter(
            "sample_step_nm",
            "Step between the distances from the VOR at which overlap is sampled, which "
            "misses the worst end of the leg. `auto` integrates over the leg, except that "
            "as_published has the reports' 5",
            "nautical_mile",
            "auto",
            Range(0.25, 10),
            ("auto",),
            earlier=5.0,
        ),
        _RADAR_LIMIT,
        *_SPLAY,
        _BUFFER,
        *turns.SETTINGS,
        *traffic.INNER_PATH,
    ),
    outputs=(
        Output("risk", "Collisions per flight hour", "h-1"),
        Output("overlap_probability", "Py, as a mean over the leg, away from turns"),
    ),
    evaluate=_evaluate,
    reasons=_REASONS,
    check=_check,
    shares=("changeover_nm", "separation_nm", "turn_angle_deg", "turns_per_hour", "spacing_nm"),
    seconds_per_point=_seconds_per_point,
    across=("turns_per_hour", "changeover_nm"),
    cautions=(cautions.AS_PUBLISHED, *cautions.TURNS_ON_ROUTES, *cautions.VOR_LEG, cautions.GPS),
    idle=_IDLE,
    scan_step=scan_step,
)

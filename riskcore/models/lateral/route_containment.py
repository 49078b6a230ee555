"""A route on its own: tail areas (DOT-FAA-AFS-450-51) and impromptu routes (450-54)."""

import numpy as np

from riskcore.errors import InputError
from riskcore.models.caution import Idle
from riskcore.models.lateral import cautions
from riskcore.models.lateral.as_published import penetration as published
from riskcore.models.lateral.navigation import OWN_LAWS, error_law
from riskcore.models.lateral.parameters import (
    DISTANCE,
    GROUND_SPEED_SEARCH,
    INDEPENDENCE_LENGTH,
    METHOD,
    RADAR,
    RNP,
    RNP_SEARCH,
    SPEED,
    is_set,
    refuse_if_set,
)
from riskcore.models.model import Arrays, Axes, Model, Output
from riskcore.models.parameter import Parameter, Search
from riskcore.models.points import Points

_NAVIGATION = Parameter(
    "navigation",
    "Navigation or error law, in place of rnp. Without either it is `rnav2`, which is RNP 2",
    default="none",
    words=("none", "rnav2", "gps"),
    structures=OWN_LAWS,
)
_RNP = Parameter(
    "rnp", "RNP, in place of navigation", "1", "none", RNP, ("none",), search=RNP_SEARCH
)
_WIDTH = Parameter(
    "route_width_nm",
    "Width of the route, boundary to boundary. Give this or distance_nm",
    "nautical_mile",
    "none",
    DISTANCE,
    ("none",),
    search=Search("high", 1, 40, 1),
)
_DISTANCE = Parameter(
    "distance_nm",
    "Distance from the track to each boundary. Give this or route_width_nm",
    "nautical_mile",
    "none",
    DISTANCE,
    ("none",),
    search=Search("high", 0.5, 20, 0.5),
)


def _check(axes: Axes) -> None:
    for one, other in ((_WIDTH, _DISTANCE), (_NAVIGATION, _RNP)):
        if is_set(axes, one) and is_set(axes, other):
            raise InputError(f"{one.name} and {other.name} set the same thing; give only one")
    if "none" in axes[_WIDTH.name] and "none" in axes[_DISTANCE.name]:
        raise InputError(f"'route_width_nm' is missing; give it, or distance_nm, as {DISTANCE}")
    if not {"none", "rnav2"} & set(axes[_NAVIGATION.name]):
        refuse_if_set(axes, RADAR, because="on GPS or your own error law; give rnp or rnav2")


def _evaluate(points: Points) -> Arrays:
    distance_nm = np.fmin(points.numbers("distance_nm"), points.numbers("route_width_nm") / 2)
    tail, outside = np.empty(points.size), np.empty(points.size)
    for (method, radar, *given), index in points.groups("method", "radar", "navigation", "rnp"):
        navigation = next((value for value in given if value != "none"), "rnav2")
        tail[index] = error_law(navigation, radar).tail(distance_nm[index])
        outside[index] = 2 * tail[index]
        if method == "as_published":
            outside[index] = published.impromptu_probability(
                navigation, radar, distance_nm[index], outside[index]
            )
    draws_per_hour = points.numbers("speed_kt") / points.numbers("independence_length_nm")
    return {"risk": draws_per_hour * outside, "tail_one_side": tail, "tail_both_sides": 2 * tail}


MODEL = Model(
    name="route_containment",
    summary="Penetrations of a route's own boundaries, and tail areas (FAA 450-54 and 450-51)",
    parameters=(
        METHOD,
        RADAR,
        _NAVIGATION,
        _RNP,
        _WIDTH,
        _DISTANCE,
        Parameter("speed_kt", "Ground speed", "knot", 500.0, SPEED, search=GROUND_SPEED_SEARCH),
        INDEPENDENCE_LENGTH,
    ),
    outputs=(
        Output("risk", "Penetrations of either boundary per flight hour", "h-1"),
        Output("tail_one_side", "The error law's chance of being beyond one given boundary"),
        Output("tail_both_sides", "The error law's chance of being beyond either boundary"),
    ),
    evaluate=_evaluate,
    check=_check,
    seconds_per_point=lambda axes: 2e-7,
    across=("speed_kt", "radar"),
    cautions=(cautions.AS_PUBLISHED, cautions.GPS),
    idle=(
        Idle(
            RADAR.name,
            "on GPS or your own error law",
            lambda navigation: navigation not in ("none", "rnav2"),
        ),
    ),
)

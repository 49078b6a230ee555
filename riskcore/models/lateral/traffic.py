"""The neighbouring tracks of a route: how often their aircraft pass, and how they turn."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np

from riskcore.errors import InputError
from riskcore.models.caution import Idle
from riskcore.models.lateral import fly_by
from riskcore.models.lateral.flags import Mask
from riskcore.models.lateral.parameters import GROUND_SPEED, SPEED, is_set
from riskcore.models.lateral.turns import BANKS, Turn, none_flown
from riskcore.models.model import Axes
from riskcore.models.parameter import Parameter, Range, Search
from riskcore.models.points import Floats, Points

_TRACKS = Range(0, 4, whole=True)
_FEWER_TRACKS = Search("low", 0, 4, 1)
# A wider inner arc keeps farther from the outer one.
_WIDER_INNER_ARC = Search("high", 100, 600, 25)
TRACKS = (
    Parameter(
        "same_direction_tracks",
        "Neighbouring tracks flown the same way",
        "1",
        0.0,
        _TRACKS,
        search=_FEWER_TRACKS,
    ),
    Parameter(
        "opposite_direction_tracks",
        "Neighbouring tracks flown the other way",
        "1",
        0.0,
        _TRACKS,
        search=_FEWER_TRACKS,
    ),
)
SPACING = Parameter(
    "spacing_nm",
    "In-trail spacing of the aircraft on each neighbouring track",
    "nautical_mile",
    5.0,
    Range(0.1, 10_000),
    search=Search("high", 1, 200, 1),
)
ENCOUNTERS = (
    GROUND_SPEED,
    Parameter(
        "overtake_speed_kt",
        "Relative speed of aircraft that fly the same way",
        "knot",
        100.0,
        Range(0, 1000, above=True),
        search=Search("low", 10, 300, 10),
    ),
    # Beside a VOR route, overlap is a density times the width, which holds only for a small width.
    Parameter(
        "aircraft_width_nm",
        "Width of an aircraft",
        "nautical_mile",
        0.03,
        Range(0.001, 0.1),
        search=Search("low", 0.01, 0.1, 0.01),
    ),
    Parameter(
        "tcv_factor",
        "K: the chance of a collision (a test criteria violation) in a passing, over Py",
        default=1 + 1 / math.sqrt(2),
        numbers=Range(0, 100, above=True),
        search=Search("low", 0.5, 5, 0.5),
    ),
)
INNER_PATH = (
    Parameter(
        "inner_same_speed_kt",
        "Ground speed on the inner path of a turn, flying the same way",
        "knot",
        483.0,
        SPEED,
        search=_WIDER_INNER_ARC,
    ),
    Parameter(
        "inner_opposite_speed_kt",
        "Ground speed on the inner path of a turn, flying the other way",
        "knot",
        243.0,
        SPEED,
        search=_WIDER_INNER_ARC,
    ),
    Parameter(
        "inner_bank_limit_deg",
        "The inner aircraft banks by half the turn angle, up to this (inferred)",
        "degree",
        23.0,
        BANKS,
        search=Search("low", 10, 45, 2.5),
    ),
)


def _only_overtaking(
    opposite_direction_tracks: float, turn_angle_deg: Any, turns_per_hour: Any, turn_angles_deg: Any
) -> bool:
    straight = none_flown(turn_angle_deg, turns_per_hour, turn_angles_deg)
    return straight and opposite_direction_tracks == 0


IDLE = (
    *(Idle(parameter.name, "without turns", none_flown) for parameter in INNER_PATH),
    *(
        Idle(
            name,
            "without same-direction tracks",
            lambda same_direction_tracks: same_direction_tracks == 0,
        )
        for name in ("overtake_speed_kt", "inner_same_speed_kt")
    ),
    Idle(
        "inner_opposite_speed_kt",
        "without opposite-direction tracks",
        lambda opposite_direction_tracks: opposite_direction_tracks == 0,
    ),
    Idle(GROUND_SPEED.name, "with neither opposite-direction tracks nor turns", _only_overtaking),
)


def check(axes: Axes) -> None:
    if not any(is_set(axes, tracks) for tracks in TRACKS):
        raise InputError(
            "the route has no neighbour; set same_direction_tracks or opposite_direction_tracks "
            "to 1 or more. For a route on its own, use the model route_containment"
        )


@dataclass(frozen=True)
class Neighbour:
    """Tracks that are alike, at each point of a batch. There may be none."""

    opposite: Mask
    exposures_per_hour: Floats


def neighbours(points: Points) -> tuple[Neighbour, Neighbour]:
    """The first neighbour and the second. Opposite-direction tracks come first.

    A track at in-trail spacing d gives 2V/d passings an hour if opposite, and ΔV/d if not.
    """
    same, opposite = (points.numbers(tracks.name) for tracks in TRACKS)
    first = np.where((same > 0) & (opposite > 0), opposite, np.minimum(same + opposite, 1))

    def neighbour(tracks: Floats, is_opposite: Mask) -> Neighbour:
        closing_kt = np.where(
            is_opposite, 2 * points.numbers("ground_speed_kt"), points.numbers("overtake_speed_kt")
        )
        return Neighbour(is_opposite, tracks * closing_kt / points.numbers("spacing_nm"))

    return neighbour(first, opposite > 0), neighbour(same + opposite - first, same == 0)


def inner_radius(turn: Turn, opposite: Mask) -> Floats:
    """The radius that a neighbour flies on the inside of `turn`."""
    same_kt, opposite_kt, bank_limit_deg = (turn.points.numbers(p.name) for p in INNER_PATH)
    radius_nm, _ = fly_by.arc(
        turn.angle_deg,
        np.where(opposite, opposite_kt, same_kt),
        np.minimum(turn.angle_deg / 2, bank_limit_deg),
        turn.points.numbers("initiation_limit_nm"),
    )
    return radius_nm

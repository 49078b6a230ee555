"""The neighbouring tracks of a route: how often their aircraft pass, and how they turn."""

import math
from dataclasses import dataclass

import numpy as np

from riskcore.errors import InputError
from riskcore.models.lateral import fly_by
from riskcore.models.lateral.flags import Mask
from riskcore.models.lateral.parameters import GROUND_SPEED, SPEED, is_set
from riskcore.models.lateral.turns import BANKS, Turn
from riskcore.models.model import Axes
from riskcore.models.parameter import Parameter, Range, Search
from riskcore.models.points import Floats, Points

_TRACKS = Range(0, 4, whole=True)
TRACKS = (
    Parameter("same_direction_tracks", "Neighbouring tracks flown the same way", "1", 0.0, _TRACKS),
    Parameter(
        "opposite_direction_tracks", "Neighbouring tracks flown the other way", "1", 0.0, _TRACKS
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
    ),
    # Beside a VOR route, overlap is a density times the width, which holds only for a small width.
    Parameter(
        "aircraft_width_nm", "Width of an aircraft", "nautical_mile", 0.03, Range(0.001, 0.1)
    ),
    Parameter(
        "tcv_factor",
        "K: the chance of a collision (a test criteria violation) in a passing, over Py",
        default=1 + 1 / math.sqrt(2),
        numbers=Range(0, 100, above=True),
    ),
)
INNER_PATH = (
    Parameter(
        "inner_same_speed_kt",
        "Ground speed on the inner path of a turn, flying the same way",
        "knot",
        483.0,
        SPEED,
    ),
    Parameter(
        "inner_opposite_speed_kt",
        "Ground speed on the inner path of a turn, flying the other way",
        "knot",
        243.0,
        SPEED,
    ),
    Parameter(
        "inner_bank_limit_deg",
        "The inner aircraft banks by half the turn angle, up to this (inferred)",
        "degree",
        23.0,
        BANKS,
    ),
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

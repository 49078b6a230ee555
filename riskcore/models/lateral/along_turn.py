"""The mean of a quantity along a turn, where it depends on the distance to what lies inside.

The outer arc has radius R, and p runs round it from 0 at its start to A at its middle. The other
half is its mirror image. The straight tracks are S apart, and the inner arc has radius r.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from riskcore.models.lateral.quadrature import integrate
from riskcore.models.lateral.turns import Turn
from riskcore.models.points import Floats, Indices, Points

# Shares of A. With a narrow error law, all of the integral lies close to the nearest approach.
_ROUND_THE_PEAK = np.array([-1 / 8, -1 / 64, -1 / 512, 0, 1 / 512, 1 / 64, 1 / 8])
# Points that differ only in these have the same integral, given the same arcs.
_OUTSIDE_THE_INTEGRAL = {
    "turns_per_hour",
    "same_direction_tracks",
    "opposite_direction_tracks",
    "spacing_nm",
    "ground_speed_kt",
    "overtake_speed_kt",
    "tcv_factor",
    "independence_length_nm",
}


class Arcs(NamedTuple):
    """A, R, r and S. The inner arc must fit: r ≤ R - S."""

    half_angle: Floats
    outer_nm: Floats
    inner_nm: Floats
    gap_nm: Floats

    def inner_centre(self) -> tuple[Floats, Floats]:
        """C, seen from the outer arc's centre: along the inbound track, and towards it."""
        towards_nm = self.outer_nm - self.gap_nm - self.inner_nm
        return towards_nm * np.tan(self.half_angle), towards_nm


def to_inner_path(arcs: Arcs, p: Floats) -> Floats:
    """D(p), to the nearest point of the inner path. With q = R (sin p, cos p) - C, it is

    q_y - r while the inner path is straight (q_x ≤ 0), and then |q| - r.
    """
    centre_x, centre_y = arcs.inner_centre()
    q_x, q_y = arcs.outer_nm * np.sin(p) - centre_x, arcs.outer_nm * np.cos(p) - centre_y
    return np.where(q_x <= 0, q_y, np.hypot(q_x, q_y)) - arcs.inner_nm


def to_corner(arcs: Arcs, p: Floats) -> Floats:
    """d(p) = R - (R - S)/cos p, across the path to the boundary. It is negative inside."""
    return arcs.outer_nm - (arcs.outer_nm - arcs.gap_nm) / np.cos(p)


def mean_along(
    turn: Turn,
    gap_nm: Floats,
    inner_nm: Floats,
    distance: Callable[[Arcs, Floats], Floats],
    quantity: Callable[[Points, Floats], Floats],
) -> Floats:
    """(1/A) ∫ quantity(distance(p)) dp over 0..A, at each of the turn's points."""
    points = turn.points
    every = Arcs(np.radians(turn.angle_deg) / 2, turn.radius_nm, inner_nm, gap_nm)
    for name, numbers in every._asdict().items():
        points = points.with_numbers(name, numbers)
    points, spread = points.distinct(*(n for n in points.columns if n not in _OUTSIDE_THE_INTEGRAL))
    arcs = Arcs(*(points.numbers(name)[:, None] for name in Arcs._fields))

    def integrand(owner: Indices, p: Floats) -> Floats:
        distance_nm = distance(Arcs(*(part[owner] for part in arcs)), p)
        at_nodes = points.take(np.repeat(owner, p.shape[1]))
        return quantity(at_nodes, distance_nm.ravel()).reshape(p.shape)

    return (integrate(integrand, _cuts(arcs)) / arcs.half_angle.ravel())[spread]


def _cuts(arcs: Arcs) -> Floats:
    """The ends, where the inner arc begins, and round the place where the paths are nearest."""
    half, outer_nm, inner_nm, gap_nm = arcs
    centre_x, centre_y = arcs.inner_centre()
    bend = np.arcsin(np.minimum(centre_x / outer_nm, 1))
    # The paths meet on the inner one's straight part, on its arc (by the cosine rule) or nowhere.
    on_straight = np.arccos(np.minimum(1 - gap_nm / outer_nm, 1))
    centres_nm = np.hypot(centre_x, centre_y)
    with np.errstate(divide="ignore"):  # concentric arcs
        cosine = (outer_nm**2 + centres_nm**2 - inner_nm**2) / (2 * outer_nm * centres_nm)
    nearest = np.where(on_straight <= bend, on_straight, half - np.arccos(np.minimum(cosine, 1)))
    near = np.minimum(nearest, half) + half * _ROUND_THE_PEAK
    return np.hstack([0 * half, half, bend, near]).clip(0, half)

"""The collision rate of a route with its neighbours, for any way of computing overlap."""

from collections.abc import Callable

import numpy as np

from riskcore.models.lateral import traffic, turns
from riskcore.models.lateral.flags import Flags, Mask
from riskcore.models.points import Floats, Points


class Method:
    """The sound steps from a pair of tracks to a collision rate, short of the overlap itself."""

    def overlap(self, points: Points, flags: Flags, distance_nm: Floats) -> Floats:
        """Py for tracks `distance_nm` apart."""
        raise NotImplementedError

    def overlap_in_turn(self, points: Points, flags: Flags, distance_nm: Floats) -> Floats:
        return self.overlap(points, flags, distance_nm)

    def distance_in_turn(self, turn: turns.Turn, opposite: Mask) -> Floats:
        return traffic.distance_in_turn(turn, turn.points.numbers("separation_nm"), opposite)

    def initiation(self, turn: turns.Turn) -> Floats:
        return turns.true_initiation(turn)

    def collisions_per_overlap(self, points: Points) -> Floats:
        return points.numbers("tcv_factor")


def collision_rate(
    points: Points,
    flags: Flags,
    neighbour: traffic.Neighbour,
    method_of: Callable[[str, str], Method],
) -> tuple[Floats, Floats]:
    """E K Py with one neighbour, as a mean over the hour (440-25, eq. 4 and 6-8), and Py itself.

    `method_of` takes the values of `method` and `radar`. Py is that of the straight tracks, and
    NaN where there is no such neighbour.
    """
    rate, overlap = np.zeros(points.size), np.full(points.size, np.nan)
    present = np.flatnonzero(neighbour.exposures_per_hour > 0)
    for words, group in points.take(present).groups("method", "radar"):
        index = present[group]
        per_passing, overlap[index] = _per_passing(
            points.take(index), flags.take(index), neighbour.opposite[index], method_of(*words)
        )
        rate[index] = neighbour.exposures_per_hour[index] * per_passing
    return rate, overlap


def _per_passing(
    points: Points, flags: Flags, opposite: Mask, method: Method
) -> tuple[Floats, Floats]:
    def in_turn(turn: turns.Turn, flags: Flags) -> Floats:
        distance_nm = method.distance_in_turn(turn, opposite[turn.index])
        return method.overlap_in_turn(
            turn.points, flags, turns.possible_distance(distance_nm, flags)
        )

    straight = method.overlap(points, flags, points.numbers("separation_nm"))
    mean = turns.hour_mean(points, flags, straight, in_turn, method.initiation)
    return method.collisions_per_overlap(points) * mean, straight

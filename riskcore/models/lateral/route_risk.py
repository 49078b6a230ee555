"""The collision rate of a route with its neighbours, for any way of computing overlap."""

from collections.abc import Callable

import numpy as np

from riskcore.models.lateral import along_turn, traffic, turns
from riskcore.models.lateral.flags import Flags, Mask
from riskcore.models.points import Floats, Points


class Method:
    """The sound steps from a pair of tracks to a collision rate, short of the overlap itself."""

    def overlap(self, points: Points, flags: Flags, distance_nm: Floats) -> Floats:
        """Py for tracks `distance_nm` apart."""
        raise NotImplementedError

    def overlap_in_turn(self, points: Points, flags: Flags, distance_nm: Floats) -> Floats:
        return self.overlap(points, flags, distance_nm)

    def gap_in_turn(self, points: Points) -> Floats:
        """Distance between the straight tracks that a turn joins."""
        return points.numbers("separation_nm")

    def distance_in_turn(self, turn: turns.Turn, opposite: Mask) -> Floats:
        return turn.distance(self.gap_in_turn(turn.points), traffic.inner_radius(turn, opposite))

    def half_length(self, turn: turns.Turn) -> Floats:
        return turns.true_half_length(turn)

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
        return _overlap_in_turn(turn, flags, opposite[turn.index], method)

    straight = method.overlap(points, flags, points.numbers("separation_nm"))
    mean = turns.hour_mean(points, flags, straight, in_turn, method.half_length)
    return method.collisions_per_overlap(points) * mean, straight


def _overlap_in_turn(turn: turns.Turn, flags: Flags, opposite: Mask, method: Method) -> Floats:
    """Py as a mean along the turn, or at the one distance that stands for the turn."""

    def sound_overlap(points: Points, distance_nm: Floats) -> Floats:
        return method.overlap(points, Flags.clear({}, points.size), distance_nm)

    distance_nm = method.distance_in_turn(turn, opposite)
    harmless_nm = turns.possible_distance(distance_nm, flags)
    overlap = np.zeros(turn.index.size)
    if (at := np.flatnonzero(~turn.is_integrated)).size:
        overlap[at] = method.overlap_in_turn(turn.points.take(at), flags.take(at), harmless_nm[at])
    if (at := np.flatnonzero(turn.is_integrated & (distance_nm > 0))).size:
        part = turn.take(at)
        paths = method.gap_in_turn(part.points), traffic.inner_radius(part, opposite[at])
        overlap[at] = along_turn.mean_along(part, *paths, along_turn.to_inner_path, sound_overlap)
    return overlap

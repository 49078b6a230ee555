"""Two aircraft on tracks that cross at an angle θ (eq. 2).

The first starts d1 before the intersection and the second d1 + S. With an offset o, the gap
starts at S + d1 (1 − cos θ) along the second track and d1 sin θ − o across it (C1 in
docs/crossing-tracks.md).
"""

import numpy as np

from riskcore.models.circular343.integrals import averaged, crossing_kernel, laplace, same_track
from riskcore.models.circular343.integrals.intersection import largest_over_distance
from riskcore.models.circular343.integrals.intersection_scan import largest_by_scan
from riskcore.models.circular343.integrals.strip import Cases
from riskcore.models.circular343.laws.aircraft import collision_rate
from riskcore.models.circular343.laws.intervention import hourly_risk
from riskcore.models.circular343.laws.navigation import RANDOM_OFFSETS
from riskcore.models.circular343.laws.separation import mean_over_separation, narrowest_bin_nm
from riskcore.models.circular343.laws.speed import SpeedLaws
from riskcore.models.points import Column, Floats, Indices, Points

_DEPENDS_ON = (
    *same_track.DEPENDS_ON,
    "angle_deg",
    "offset_nm",
    "intersection",
    "intersection_search",
    "speed_kt",
)
_TIME_TOLERANCE = 3e-4
_SPEED_TOLERANCE = 2e-3  # on the kernel's bound for each cell, which is well above its error
_LEAST_ANGLE = 1e-12


def risk(points: Points) -> Floats:
    """Accidents per flight hour, for points whose `onp` is a number.

    An assigned offset counts on its worse side. A random one falls on either side alike.
    """
    quick = Column(["quick"], np.zeros(points.size, dtype=np.intp))  # if a model offers no choice
    points = Points({"intersection_search": quick, **points.columns}, points.size)
    offset = points.numbers("offset_nm")
    result = np.zeros(points.size)
    assigned = np.flatnonzero(~np.isnan(offset))
    if assigned.size:
        result[assigned] = np.maximum(*_on_each_side(points.take(assigned), offset[assigned]))
    mixed = np.flatnonzero(np.isnan(offset))
    if mixed.size:
        for each, share in RANDOM_OFFSETS.items():
            left, right = _on_each_side(points.take(mixed), np.full(mixed.size, each))
            result[mixed] += share * (left + right) / 2
    return result


def _on_each_side(points: Points, offset_nm: Floats) -> tuple[Floats, Floats]:
    def at(some: Points, signed_nm: Floats) -> Floats:
        shifted = some.with_numbers("offset_nm", signed_nm)
        return hourly_risk(shifted, _window_risk, _DEPENDS_ON, _TIME_TOLERANCE)

    left = at(points, offset_nm)
    right, apart = left.copy(), np.flatnonzero(offset_nm)
    if apart.size:
        right[apart] = at(points.take(apart), -offset_nm[apart])
    return left, right


def _window_risk(points: Points, window_h: Floats) -> Floats:
    points, spread = points.with_numbers("window_h", window_h).distinct(
        "window_h", "interval_min", *_DEPENDS_ON
    )
    result = np.empty(points.size)
    for (place,), index in points.groups("intersection"):
        result[index] = _AT_INTERSECTION[place](points.take(index))
    return result[spread]


def _as_in_the_circular(points: Points) -> Floats:
    # An offset moves the place where the paths cross.
    shift_nm = points.numbers("offset_nm") / np.sin(_angle(points))
    ahead_nm = points.numbers("speed_kt") * points.numbers("interval_min") / 60 - shift_nm
    return risk_at_distance(points, ahead_nm)


def _at_the_worst_place(points: Points) -> Floats:
    windows, spread = points.distinct("window_h", *_DEPENDS_ON)  # however T and τ share them
    largest = np.empty(windows.size)
    for (name,), index in windows.groups("intersection_search"):
        search = largest_by_scan if name == "scan" else largest_over_distance
        largest[index] = search(windows.take(index), risk_at_distance)
    return np.maximum(largest[spread], _as_in_the_circular(points))


_AT_INTERSECTION = {
    "circular": _as_in_the_circular,
    "averaged": averaged.window_risk,
    "worst": _at_the_worst_place,
}


def _angle(points: Points) -> Floats:
    return np.maximum(np.radians(points.numbers("angle_deg")), _LEAST_ANGLE)


def risk_at_distance(points: Points, ahead_nm: Floats) -> Floats:
    """One pair's risk if the first aircraft starts `ahead_nm` before the paths cross."""
    angle, window_h = _angle(points), points.numbers("window_h")
    offset_nm, leader_kt = points.numbers("offset_nm"), points.numbers("speed_kt")
    scale_nm, laws = laplace.error_scale_nm(points.numbers("onp")), SpeedLaws.of(points)
    across_nm = ahead_nm * np.sin(angle)
    along_nm = (across_nm + offset_nm) * np.tan(angle / 2)
    decay_nm = np.maximum(1.5 * scale_nm, (laws.scale_kt + laws.bin_kt / 20) * window_h)
    overtaken_nm = np.maximum(laws.overtake_kt, 0) * window_h
    # A bin's risk is a difference of two half-lines, so narrow bins need more digits.
    narrowest_nm = narrowest_bin_nm(points)
    sharpness = np.minimum(1, narrowest_nm / (4 * decay_nm + 2 * overtaken_nm))
    cases = Cases(
        angle,
        along_nm / scale_nm,
        across_nm / scale_nm,
        window_h / scale_nm,
        np.ones(points.size),
        leader_kt,
        leader_kt + laws.overtake_kt,
        laws.bin_kt,
        laws.scale_kt,
        laws.limit_kt,
        *collision_rate(points),
        _SPEED_TOLERANCE * sharpness,
    )

    def half_line(index: Indices, edge_nm: Floats, side: Indices | int) -> Floats:
        some = Cases(*(column[index] for column in cases))
        along = some.along + edge_nm / scale_nm[index]
        return crossing_kernel.integrate(some._replace(along=along, side=side))

    # Pairs this far apart meet with no error at all. The half-lines from lower edges all hold
    # them, and their differences would drown in the error of that. So each is taken as one and
    # the same whole line, less what lies below its edge.
    meeting_h = np.clip(ahead_nm / leader_kt, 0, window_h)
    meeting_nm = (laws.overtake_kt + leader_kt * (1 - np.cos(angle))) * meeting_h - along_nm
    among_edges = meeting_nm > points.numbers("separation_nm") + narrowest_nm
    whole_line, index = np.zeros(points.size), np.flatnonzero(among_edges)
    if index.size:
        whole_line[index] = sum(half_line(index, meeting_nm[index], side) for side in (1, -1))

    def beyond(index: Indices, edge_nm: Floats) -> Floats:
        below = among_edges[index] & (edge_nm < meeting_nm[index])
        part = half_line(index, edge_nm, np.where(below, -1, 1))
        return np.where(below, whole_line[index] - part, part)

    return mean_over_separation(points, beyond, decay_nm + (np.abs(offset_nm) + overtaken_nm) / 20)

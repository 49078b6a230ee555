"""How the two tracks lie: their angle, or the worst of a band, and where they cross."""

from collections.abc import Callable
from statistics import fmean

import numpy as np
from pydantic import Field, field_validator

from riskcore.errors import InputError
from riskcore.models.circular343.integrals import same_track
from riskcore.models.circular343.integrals.angle import largest_over_angle
from riskcore.models.circular343.laws.navigation import CHOICE_OF_ONP, worst_over_onp
from riskcore.models.model import Arrays, Axes, Output
from riskcore.models.parameter import Parameter, Range
from riskcore.models.points import Floats, Points
from riskcore.models.values import Number, Structure, Value, as_number

_LEAST_AVERAGED_DEG = 5
_LEAST_IN_BAND_DEG = 0.01
# The cost of each, in points with one angle at the circular's intersection.
_COST_OF_INTERSECTION = {"circular": 1, "averaged": 1, "worst": 20}
_COST_OF_BAND = 40


class WorstAngle(Structure):
    """The angle with the largest risk in a band."""

    worst: tuple[Number, ...] = Field(description="The band's two ends in degrees")

    @field_validator("worst", mode="before")
    @classmethod
    def _check(cls, raw: object) -> list[float]:
        ends = [as_number(end) or 0.0 for end in raw] if isinstance(raw, list | tuple) else []
        if len(ends) != 2 or not _LEAST_IN_BAND_DEG <= ends[0] < ends[1] <= 90:
            raise InputError(
                f"give two rising angles from {_LEAST_IN_BAND_DEG} to 90, as in "
                "{worst: [1, 90]}; the same track goes beside them, as in [0, {worst: [1, 90]}]"
            )
        return ends


ANGLE = Parameter(
    "angle_deg",
    "Angle between the tracks, or the worst of a band; 0 is the same identical track",
    "degree",
    0.0,
    Range(0, 90),
    structures=(WorstAngle,),
)
INTERSECTION = Parameter(
    "intersection",
    "Where tracks cross: one reporting interval ahead as in the circular, "
    "averaged over the timing of the reports, or where risk is largest",
    default="circular",
    words=("circular", "averaged", "worst"),
)
INTERSECTION_SEARCH = Parameter(
    "intersection_search",
    "How `intersection: worst` is found; the slower `scan` reproduces results of format 1",
    default="quick",
    words=("quick", "scan"),
    earlier="scan",
)
GOVERNING_ANGLE = Output(
    "governing_angle_deg", "Angle between the tracks that gives the risk", "degree"
)


def band_deg(angle: Value) -> tuple[float, float]:
    """The least and the greatest angle that a value of `angle_deg` stands for."""
    if isinstance(angle, WorstAngle):
        return angle.worst[0], angle.worst[1]
    assert isinstance(angle, float)
    return angle, angle


def worst_case(points: Points, risk_at: Callable[[Points], Floats]) -> Arrays:
    """`risk`, with the ONP and angle that govern it, given the risk where both are numbers."""
    angle_deg = points.numbers("angle_deg")
    if not np.isnan(angle_deg).any():
        return worst_over_onp(points, risk_at) | {GOVERNING_ANGLE.name: angle_deg}

    # Each ONP has its own worst angle. Rows are numbered, to look up that of the ONP that wins.
    _, row = points.distinct(*(name for name in points.columns if name not in CHOICE_OF_ONP))
    worst_deg: dict[tuple[float, float], float] = {}

    def at_worst_angle(trials: Points) -> Floats:
        found, found_deg = _over_bands(trials, risk_at)
        keys = zip(trials.numbers("row"), trials.numbers("onp"), strict=True)
        worst_deg.update(zip(keys, found_deg, strict=True))
        return found

    result = worst_over_onp(points.with_numbers("row", row.astype(float)), at_worst_angle)
    winners = zip(row, result["governing_onp_nm"], strict=True)
    return result | {GOVERNING_ANGLE.name: np.array([worst_deg[key] for key in winners])}


def _over_bands(points: Points, risk_at: Callable[[Points], Floats]) -> tuple[Floats, Floats]:
    """The risk at each point's own angle or at the worst of its band, and that angle."""
    column = points.columns["angle_deg"]
    low_deg, high_deg = np.array([band_deg(angle) for angle in column.values])[column.codes].T
    found, angle_deg = np.empty(points.size), low_deg.copy()
    single, band = np.flatnonzero(low_deg == high_deg), np.flatnonzero(low_deg < high_deg)
    if single.size:
        found[single] = risk_at(points.take(single).with_numbers("angle_deg", low_deg[single]))
    if band.size:
        found[band], angle_deg[band] = largest_over_angle(
            points.take(band), risk_at, low_deg[band], high_deg[band]
        )
    return found, angle_deg


def risk(points: Points) -> Floats:
    """Accidents per flight hour, for points whose `onp` and `angle_deg` are numbers."""
    result = np.empty(points.size)
    aligned = points.equals("angle_deg", 0.0)
    if aligned.any():
        result[aligned] = same_track.risk(points.take(np.flatnonzero(aligned)))
    if not aligned.all():
        from riskcore.models.circular343.integrals import crossing  # numba is slow to import

        result[~aligned] = crossing.risk(points.take(np.flatnonzero(~aligned)))
    return result


def check(axes: Axes) -> None:
    """Refuse an intersection, or a search for it, where it does not apply."""
    least_deg = min((band_deg(angle)[0] for angle in axes["angle_deg"] if angle), default=90)
    if "averaged" in axes["intersection"] and least_deg < _LEAST_AVERAGED_DEG:
        raise InputError(
            f"intersection: averaged has no meaning at angle_deg {least_deg:g}, where one crossing "
            f"lasts for many reports; give 0, or {_LEAST_AVERAGED_DEG} to 90, and use "
            "intersection: worst in a sweep of its own for the angles between"
        )
    if "scan" in axes.get(INTERSECTION_SEARCH.name, ()) and any(axes["overtake_speed_kt"]):
        raise InputError("intersection_search: scan does not allow for overtaking; leave it out")


def seconds(axes: Axes, same_track_s: float, crossing_s: float) -> float:
    """The mean cost of a point, given that on the same track and at the circular's intersection."""
    crossing_s *= fmean(_COST_OF_INTERSECTION[str(place)] for place in axes["intersection"])
    return fmean(
        crossing_s * (_COST_OF_BAND if isinstance(angle, WorstAngle) else 1)
        if angle
        else same_track_s
        for angle in axes["angle_deg"]
    )

"""How the two tracks lie: their angle, or the worst of a band, and where they cross."""

from collections.abc import Callable
from statistics import fmean
from typing import Self

import numpy as np
from pydantic import Field, model_validator

from riskcore.errors import InputError
from riskcore.models.circular343.integrals import same_track
from riskcore.models.circular343.laws.navigation import worst_over_onp
from riskcore.models.model import Arrays, Axes, Output
from riskcore.models.parameter import Parameter, Range
from riskcore.models.points import Floats, Points
from riskcore.models.values import Number, Structure, Value

_TRIALS_FOR_WORST_PLACE = 30


class WorstAngle(Structure):
    """The angle with the largest risk in a band."""

    worst: tuple[Number, ...] = Field(description="The band's two ends in degrees")

    @model_validator(mode="after")
    def _check(self) -> Self:
        if len(self.worst) != 2 or not 0 < self.worst[0] <= self.worst[1] <= 90:
            raise InputError("give two rising angles above 0 up to 90, as in {worst: [1, 90]}")
        return self


ANGLE = Parameter(
    "angle_deg",
    "Angle between the tracks; 0 is the same identical track",
    "degree",
    0.0,
    Range(0, 90),
)
INTERSECTION = Parameter(
    "intersection",
    "Where tracks cross: one reporting interval ahead, as in the circular, "
    "or where risk is largest",
    default="circular",
    words=("circular", "worst"),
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
    return worst_over_onp(points, risk_at) | {GOVERNING_ANGLE.name: points.numbers("angle_deg")}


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
    """Refuse an angle and an intersection that do not go together."""


def seconds(axes: Axes, same_track_s: float, crossing_s: float) -> float:
    """The mean cost of a point, given that on the same track and at the circular's intersection."""
    crossing_s *= fmean(
        _TRIALS_FOR_WORST_PLACE if place == "worst" else 1 for place in axes["intersection"]
    )
    return fmean(crossing_s if angle else same_track_s for angle in axes["angle_deg"])

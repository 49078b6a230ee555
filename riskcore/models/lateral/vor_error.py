"""The cross-track error on a VOR route, which grows in step with the distance from the VOR."""

import math
from dataclasses import dataclass
from typing import Annotated

import numpy as np
from pydantic import Field

from riskcore.models.lateral.laws import Density, JohnsonSU, Normal
from riskcore.models.lateral.navigation import Scale, Shape
from riskcore.models.lateral.overlap import sum_density
from riskcore.models.points import Floats
from riskcore.models.values import Number, Structure

_METRES_PER_NM = 1852
Distance = Annotated[Number, Field(ge=1, le=500)]


class NormalVorError(Structure):
    sigma_nm: Scale = Field(description="Standard deviation of the normal part")
    at_distance_nm: Distance = Field(description="Distance from the VOR at which the sizes hold")
    radar_limit_nm: Distance | None = Field(
        default=None, description="Distance from which radar stops the growth; none if left out"
    )

    def law(self, distance_nm: float, radar: str) -> Density:
        return self._scaled(min(distance_nm, self.growth_end_nm(radar)) / self.at_distance_nm)

    def growth_end_nm(self, radar: str) -> float:
        return self.radar_limit_nm if radar == "yes" and self.radar_limit_nm else math.inf

    def _scaled(self, factor: float) -> Density:
        return Normal(self.sigma_nm * factor)


class JohnsonVorError(NormalVorError):
    """The sum of a Johnson SU error and a normal one. The RNAV route is on the positive side."""

    su_skew: Annotated[Number, Field(ge=-3, le=3)] = Field(description="γ of the Johnson SU part")
    su_shape: Shape = Field(description="η of the Johnson SU part")
    su_shift_nm: Annotated[Number, Field(ge=-10, le=10)] = Field(description="ε of that part")
    su_scale_nm: Scale = Field(description="λ of that part")

    def _scaled(self, factor: float) -> Density:
        signal = JohnsonSU(self.su_skew, self.su_shape, self.su_shift_nm, self.su_scale_nm)
        return _ScaledSum(signal, Normal(self.sigma_nm), factor)


@dataclass(frozen=True)
class _ScaledSum:
    """`factor` times the sum of two errors. One table serves every factor."""

    signal: JohnsonSU
    steering: Normal
    factor: float

    def density(self, y: Floats) -> Floats:
        return sum_density(self.steering, self.signal)(y / self.factor) / self.factor

    def landmarks(self) -> Floats:
        signal = np.sort(self.signal.landmarks())
        centre = signal[signal.size // 2]
        return self.factor * np.union1d(signal, centre + self.steering.landmarks())


VOR_ERRORS = {
    # As the text of 440-26 and 450-54 states it.
    "johnson_su": JohnsonVorError.model_construct(
        sigma_nm=1939.8 / _METRES_PER_NM,
        at_distance_nm=40.0,
        radar_limit_nm=63.26,
        su_skew=-0.28539,
        su_shape=1.6796,
        su_shift_nm=-300.094 / _METRES_PER_NM,
        su_scale_nm=1893.1183 / _METRES_PER_NM,
    ),
    # Inferred from their tables: sigma is 1/32 of the distance, and at most 2 NM under radar.
    "normal": NormalVorError.model_construct(
        sigma_nm=1.0, at_distance_nm=32.0, radar_limit_nm=64.0
    ),
}

"""The separation minimum in use: a distance or a time."""

from dataclasses import dataclass
from typing import Literal, cast

import pandas as pd

from riskcore.models.circular343.parameters import SPEED

NOMINAL_SPEED_KT = cast(float, SPEED.default)
# Risk falls steeply with separation, so the histogram's bins are narrowest at the minimum.
_EDGES_NM = (0.0, 1.0, 2.0, 5.0, 10.0, 15.0, 20.0, 30.0, 50.0, 100.0, 250.0)


@dataclass(frozen=True)
class Minimum:
    value: float
    unit: Literal["NM", "min"] = "NM"

    def __str__(self) -> str:
        return f"{self.value:g} {self.unit}"

    @property
    def is_time(self) -> bool:
        return self.unit == "min"

    def nm_per_unit(self, speed_kt: pd.Series | float) -> pd.Series | float:
        return speed_kt / 60 if self.is_time else 1.0

    def minutes(self, speed_kt: float) -> float:
        return self.value if self.is_time else 60 * self.value / speed_kt

    @property
    def edges(self) -> tuple[float, ...]:
        """Of the histogram, above the minimum and in its unit. The last is the model's span."""
        return tuple(edge_nm / self.nm_per_unit(NOMINAL_SPEED_KT) for edge_nm in _EDGES_NM)

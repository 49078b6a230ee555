"""How closely a reading reproduces a set of printed cells."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import TypeAlias

import numpy as np

from riskcore.models.points import Floats
from riskcore.published import icao
from riskcore.published.comparison import Comparison, Outcome
from riskcore.published.family import Family, Reading


@dataclass(frozen=True)
class Score:
    """`differences` are those of the scored cells, as `Comparison.difference` gives them."""

    differences: Floats
    agreeing: int
    unscored: int

    @property
    def count(self) -> int:
        return self.differences.size

    @property
    def within_factor_of_2(self) -> int:
        return int(np.count_nonzero((self.differences >= -0.5) & (self.differences <= 1)))


def score(comparisons: Iterable[Comparison], reading: Reading) -> Score:
    outcomes = [(c, c.outcome(reading)) for c in comparisons if reading.name in c.answers]
    differences = [c.difference(reading) for c, kind in outcomes if kind is not Outcome.NOT_SCORED]
    agreeing = sum(kind is Outcome.AGREES for _, kind in outcomes)
    return Score(np.array(differences), agreeing, len(outcomes) - len(differences))


def _usual_speed_limit(found: Comparison) -> bool:
    return found.cell.number("speed_limit_kt") >= 50


def is_number(found: Comparison) -> bool:
    """Whether an interval is printed as one, and not as never or always met."""
    return 0 < found.cell.value < (found.family.ceiling_min or 0) and not found.cell.at_least


Subsets: TypeAlias = dict[str, Callable[[Comparison], bool]]
# The circular's own limits are 50 and 75 kt. At 25 kt its coarse speed grid shows most.
SPEED_LIMIT_SUBSETS: Subsets = {
    "speed limit ≥ 50 kt": _usual_speed_limit,
    "those printed as a number": lambda found: _usual_speed_limit(found) and is_number(found),
}
_NUMBERS: Subsets = {"those printed as a number": is_number}
# The parts of a family that are also scored on their own.
SUBSETS: dict[Family, Subsets] = {
    icao.SAME_TRACK: SPEED_LIMIT_SUBSETS,
    icao.CROSSING: SPEED_LIMIT_SUBSETS,
    **dict.fromkeys(icao.OUT_OF_SAMPLE, _NUMBERS),
}

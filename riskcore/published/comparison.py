"""Each published cell that a study covers, beside its computed value."""

import math
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from enum import StrEnum
from functools import cached_property
from pathlib import Path
from typing import TypeAlias

from riskcore.published import faa, icao
from riskcore.published.family import DASH, Cell, Family, Reading
from riskcore.published.lookup import Answer, look_up
from riskcore.published.wanted import Query
from riskcore.study.study import Study
from riskcore.study.sweep import Sweep

FAMILIES = (*icao.FAMILIES, *faa.FAMILIES)
TOLERANCE_MIN = 1.0
TOLERANCE_SHARE = 0.1
# The circular prints intervals to a tenth of a minute, so less than that proves nothing.
RESOLUTION_MIN = 0.1
_DASH_REFUSAL = "forbidden_layout"
# Columns that every query takes as they stand.
_ALWAYS_AS_PRINTED = ("separation_nm", "rnp_nm", "speed_scale_kt", "speed_limit_kt", "tau_model")

# By the names of a family and a reading, then by the cell's place among the family's cells.
Coverage: TypeAlias = Mapping[tuple[str, str], Mapping[int, Answer]]


class Outcome(StrEnum):
    AGREES = "agrees"
    OUTLIER = "outlier"
    NOT_SCORED = "not scored"


@dataclass(frozen=True)
class Comparison:
    """A cell with its answer under each reading that the study covers."""

    family: Family
    cell: Cell
    answers: Mapping[str, Answer]

    @cached_property
    def readings(self) -> list[Reading]:
        return [reading for reading in self.family.readings if reading.name in self.answers]

    @cached_property
    def sound(self) -> Answer | None:
        return next((self.answers[r.name] for r in self.readings if r.sound), None)

    @cached_property
    def why_unscored(self) -> str:
        """Why no reading of this cell is scored, if that is so."""
        if self.cell.status in ("erratum", "quoted"):
            return self.cell.note
        if self.family.ceiling_min is None and self.cell.value == 0:
            return "a printed zero is underflow or round-off"
        if self.cell.printed == DASH and all(
            answer.refusal == _DASH_REFUSAL for answer in self.answers.values()
        ):
            return "a dash is a layout that is not allowed, and the model refuses it too"
        return ""

    def difference(self, reading: Reading) -> float:
        """Computed less printed: in minutes for an interval, else as a share of the print."""
        return self._verdicts[reading.name][0]

    def outcome(self, reading: Reading) -> Outcome:
        return self._verdicts[reading.name][1] if reading.scored else Outcome.NOT_SCORED

    @cached_property
    def _verdicts(self) -> dict[str, tuple[float, Outcome]]:
        """Worked out once, since every table of scores and findings asks again."""
        tolerance = TOLERANCE_MIN if self.family.ceiling_min else TOLERANCE_SHARE
        verdicts = {}
        for name, answer in self.answers.items():
            difference = self._difference(answer.value)
            outcome = Outcome.AGREES if abs(difference) <= tolerance else Outcome.OUTLIER
            verdicts[name] = difference, Outcome.NOT_SCORED if self.why_unscored else outcome
        return verdicts

    def _difference(self, computed: float) -> float:
        printed = self.cell.value
        if self.family.ceiling_min:
            return round((min(computed, printed) if self.cell.at_least else computed) - printed, 6)
        return computed / printed - 1 if printed else math.nan

    def reason(self, reading: Reading) -> str:
        """Why a cell is an outlier or is not scored."""
        if self.why_unscored:
            return self.why_unscored
        if refusal := self.answers[reading.name].refusal:
            return f"the model refuses the point: {refusal}"
        if not reading.scored:
            return "this reading is not meant to reproduce the print"
        if self.outcome(reading) is Outcome.AGREES:
            return ""
        agreeing = [r.name for r in self.readings if self.outcome(r) is Outcome.AGREES]
        if agreeing:
            return f"depends on the speed grid: agrees under '{agreeing[0]}'"
        return self.family.explain(self.cell)

    @cached_property
    def excess_min(self) -> float:
        """By how much a printed interval is longer than the sound one, or 0."""
        if not self.family.ceiling_min or not self.sound:
            return 0.0
        excess = round(self.cell.value - self.sound.value, 6)
        return excess if excess > RESOLUTION_MIN else 0.0

    @property
    def printed_targets(self) -> list[float]:
        """The targets that the cell meets as printed, if it is a rate."""
        if self.cell.quantity not in ("risk", *faa.RATES):
            return []
        return [target for target in self.family.targets if self.cell.value <= target]

    @property
    def failed_targets(self) -> list[float]:
        """Those of them that the sound rate does not meet. A refused point meets none."""
        return [t for t in self.printed_targets if self.sound and not self.sound.value <= t]


def compare(study: Study, out: Path) -> list[Comparison]:
    """The cells that the study's results in `out` cover, in the order of the publications."""
    return merge(covered(sweep, out / name) for name, sweep in study.sweeps.items())


def covered(sweep: Sweep, folder: Path) -> Coverage:
    """What one sweep's results in `folder` say of the published cells."""
    coverage, axes = {}, sweep.model_axes
    for family in (family for family in FAMILIES if family.model == sweep.model.name):
        # Most cells are ruled out by their own columns, which keeps a small sweep quick.
        cells = dict(enumerate(family.cells()))
        for name in _ALWAYS_AS_PRINTED:
            held = {None, *axes.get(name, ())}
            cells = {n: cell for n, cell in cells.items() if cell.inputs.get(name) in held}
        plain = {number: family.query(cell) for number, cell in cells.items()}
        for reading in family.readings:
            queries = {
                number: Query(query.output, {**query.where, **reading.changes(cells[number])})
                for number, query in plain.items()
            }
            if answers := look_up(family, queries, sweep, folder):
                coverage[family.name, reading.name] = answers
    return coverage


def merge(coverages: Iterable[Coverage]) -> list[Comparison]:
    """Sweeps differ only in how many angles of a band they hold, so the lowest answer counts."""
    found: dict[str, dict[int, dict[str, Answer]]] = {family.name: {} for family in FAMILIES}
    for coverage in coverages:
        for (family_name, reading), answers in coverage.items():
            for number, answer in answers.items():
                known = found[family_name].setdefault(number, {})
                if reading not in known or answer.value < known[reading].value:
                    known[reading] = answer
    return [
        Comparison(family, family.cells()[number], answers)
        for family in FAMILIES
        for number, answers in sorted(found[family.name].items())
    ]

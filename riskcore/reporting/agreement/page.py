"""The parts of the comparison as plain text, and the table that lists published cells."""

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from decimal import ROUND_FLOOR, Decimal
from typing import TypeAlias

from riskcore.models.values import label
from riskcore.published.comparison import Comparison
from riskcore.published.family import DASH, NEVER_MET, Family, Reading
from riskcore.reporting import wording
from riskcore.reporting.numbers import risk_text
from riskcore.reporting.tables.table import NEVER

Found: TypeAlias = Mapping[Family, Sequence[Comparison]]
Columns: TypeAlias = Mapping[str, Callable[[Comparison], str]]

_LONGEST_UNFOLDED = 12
# Columns of the published tables that are no model's parameters.
_HEADINGS = {"angle_band_deg": "Band (°)", "scenario": "Scenario", "direction": "Direction"}


@dataclass(frozen=True)
class Table:
    caption: str
    header: list[str]
    rows: list[list[str]]
    folded: bool = False


@dataclass(frozen=True)
class Section:
    title: str
    paragraphs: list[str]
    tables: list[Table]


def count_text(count: int, noun: str = "cell") -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def share_text(part: int, whole: int) -> str:
    """Rounded down, so that 100% means all."""
    return f"{1000 * part // whole / 10:g}%"


def printed_text(found: Comparison) -> str:
    printed = found.cell.printed
    if printed in NEVER_MET:
        return NEVER
    return "dash" if printed == DASH else printed.replace(">=", "≥ ").replace(">", "> ")


def computed_text(found: Comparison, reading: str) -> str:
    """An interval rounded down, or a value on the same side of each target as it really is."""
    if not (answer := found.answers.get(reading)):
        return ""
    if math.isnan(answer.value):
        return f"refused: {answer.refusal.replace('_', ' ')}"
    if not (ceiling := found.family.ceiling_min):
        return max((risk_text(answer.value, tls, 3) for tls in found.family.targets), key=len)
    if answer.value in (0, ceiling):
        return f"≥ {ceiling:g}" if answer.value else NEVER
    return str(Decimal(repr(answer.value)).quantize(Decimal("0.01"), ROUND_FLOOR))


def cell_tables(
    found: Found,
    listed: Callable[[Comparison], object],
    columns: Columns,
    shown: Callable[[Reading], bool] = lambda reading: True,
) -> list[Table]:
    """For each family, its `listed` cells: inputs, print, `shown` readings, then `columns`."""
    tables = []
    for family, comparisons in found.items():
        if chosen := [comparison for comparison in comparisons if listed(comparison)]:
            names = (reading.name for reading in family.readings if shown(reading))
            covered = [name for name in names if any(name in c.answers for c in chosen)]
            tables.append(_cell_table(family, chosen, covered, columns))
    return tables


def _cell_table(
    family: Family, chosen: Sequence[Comparison], readings: Sequence[str], columns: Columns
) -> Table:
    sweep = next(iter(chosen[0].answers.values())).sweep
    inputs = list(dict.fromkeys(name for found in chosen for name in found.cell.inputs))
    mixed = len({found.cell.quantity for found in chosen}) > 1
    header = [
        "Table",
        *(_HEADINGS.get(name) or wording.heading(sweep, name) for name in inputs),
        *["Quantity"] * mixed,
        "Printed",
        *(name if "_" in name else wording.capital(name) for name in readings),
        *columns,
    ]
    rows = [
        [
            found.cell.table,
            *(label(found.cell.inputs.get(name, "")) for name in inputs),
            *[_quantity_text(found)] * mixed,
            printed_text(found),
            *(computed_text(found, name) for name in readings),
            *(text_of(found) for text_of in columns.values()),
        ]
        for found in chosen
    ]
    caption = f"{family.name}: {count_text(len(rows))}"
    if not mixed:
        caption += f", {_quantity_text(chosen[0])}"
    return Table(caption, header, rows, folded=len(rows) > _LONGEST_UNFOLDED)


def _quantity_text(found: Comparison) -> str:
    return "in minutes" if found.family.ceiling_min else found.cell.quantity.replace("_", " ")

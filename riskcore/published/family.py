"""Published cells, in families that are computed and scored alike."""

import csv
import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import cache, cached_property
from importlib.resources import files

from riskcore.models.values import Value, as_number
from riskcore.published.wanted import Query, Wanted

DASH = "--"
NEVER_MET = ("nan", "<0")


@dataclass(frozen=True, eq=False)
class Cell:
    """One row of a file in data/, whose README explains `printed` and `status`."""

    table: str
    inputs: Mapping[str, Value]
    quantity: str
    printed: str
    status: str
    note: str

    @cached_property
    def value(self) -> float:
        """An interval that is never met counts as 0, and a dash is NaN."""
        if self.printed == DASH:
            return math.nan
        return 0.0 if self.printed in NEVER_MET else float(self.printed.lstrip(">="))

    @property
    def at_least(self) -> bool:
        """Whether the print says only that the interval is this long or longer."""
        return self.printed.startswith(">")

    def number(self, name: str) -> float:
        value = self.inputs[name]
        assert isinstance(value, float)
        return value


@dataclass(frozen=True, eq=False)
class Reading:
    """One way to compute a family's cells: `changes` gives the parameters that set it apart.

    A `scored` reading should reproduce the print. A `sound` one decides whether the print is safe.
    """

    name: str
    changes: Callable[[Cell], Mapping[str, Wanted]] = lambda cell: {}
    scored: bool = False
    sound: bool = False


@dataclass(frozen=True, eq=False)
class Family:
    """`ceiling_min` marks cells that are reporting intervals, and is the longest one told apart.

    `targets` are the publication's levels of safety. `explain` says what is known of a cell that
    a scored reading misses.
    """

    publication: str
    title: str
    model: str
    files: tuple[str, ...]
    query: Callable[[Cell], Query]
    readings: tuple[Reading, ...]
    targets: tuple[float, ...]
    ceiling_min: float | None = None
    keep: Callable[[Cell], bool] = lambda cell: True
    explain: Callable[[Cell], str] = lambda cell: "unexplained"

    @property
    def name(self) -> str:
        return f"{self.publication}, {self.title}"

    def cells(self) -> list[Cell]:
        return self._cells

    @cached_property
    def _cells(self) -> list[Cell]:
        quantity = "interval_min" if self.ceiling_min else "risk"
        return [cell for name in self.files for cell in _read(name, quantity) if self.keep(cell)]


def setting(**parameters: Wanted) -> Callable[[Cell], Mapping[str, Wanted]]:
    """The `changes` of a reading that are the same for every cell."""
    return lambda cell: parameters


@cache
def _read(name: str, quantity: str) -> list[Cell]:
    text = (files(__package__) / "data" / f"{name}.csv").read_text(encoding="utf-8")
    cells = []
    for row in csv.DictReader(text.splitlines()):
        table, printed, status = (row.pop(key) for key in ("table", "printed", "status"))
        own_quantity, note = row.pop("quantity", quantity), row.pop("note", "")
        inputs = {key: _value(entry) for key, entry in row.items() if entry}
        cells.append(Cell(table, inputs, own_quantity, printed, status, note))
    return cells


@cache
def _value(text: str) -> Value:
    if " " in text:
        return tuple(map(float, text.split()))
    number = as_number(text)
    return text if number is None else number

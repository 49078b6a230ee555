"""A view as rows and columns of text, with the legend that they need."""

import math
from dataclasses import astuple, dataclass, replace
from functools import cached_property
from pathlib import Path
from string import ascii_lowercase

import numpy as np

from riskcore.engine.solver import Status
from riskcore.reporting import wording
from riskcore.reporting.cells import Cells, Searched, read_cells, result_file
from riskcore.reporting.numbers import exact_text, limit_text, number_text, risk_text
from riskcore.study.view import LIMIT, Entry, View

NEVER, MISSING, NOT_APPLICABLE, ABOVE_TLS = "never", "missing", "n/a", "†"
_MAX_LISTED = 25


@dataclass(frozen=True)
class Table:
    """`cells` is by row and column. `view` may be only the first of the layout's `all_rows`."""

    title: str
    view: View
    cells: Cells
    all_rows: int

    @cached_property
    def rows(self) -> list[tuple[Entry, ...]]:
        return self.view.combinations(self.view.down)

    @cached_property
    def columns(self) -> list[tuple[Entry, ...]]:
        return self.view.combinations(self.view.across)

    @property
    def row_headings(self) -> list[str]:
        return [wording.heading(self.view.sweep, name) for name in self.view.down]

    @property
    def column_headings(self) -> list[str]:
        view = self.view
        return [wording.entries_text(view, column) for column in self.columns if column] or [
            wording.quantity_heading(view)
        ]

    def values(self, digits: int) -> list[list[str]]:
        """Each cell without its marks. `digits` is for anything but a limit."""
        rows = self.cells[["value", "status", "reason"]].tolist()
        return [[self._value(digits, *cell) for cell in row] for row in rows]

    @cached_property
    def texts(self) -> list[list[str]]:
        """Each cell as a reader sees it."""
        texts = self.values(3 if self.view.quantity == "risk" else 4)
        for row, column in np.argwhere(self.cells["reason"]):
            texts[row][column] += f" ({ascii_lowercase[self.cells['reason'][row, column] - 1]})"
        for row, column in np.argwhere(self.above_tls):
            texts[row][column] += ABOVE_TLS
        return texts

    @property
    def above_tls(self) -> np.ndarray:
        return (self.cells["value"] > self.view.sweep.tls) & (self.view.quantity == "risk")

    @property
    def cut_notice(self) -> str | None:
        if len(self.cells) == self.all_rows:
            return None
        return (
            f"Only the first {len(self.cells):,} of {self.all_rows:,} rows are shown. "
            f"Every value is in {result_file(self.view)}; 'select' or 'bands' shorten a table."
        )

    @property
    def legend(self) -> list[str]:
        bands = map(self._band_legend, self.view.banded)
        return [*self.marks, *bands, *wording.definitions(self.view)]

    @property
    def marks(self) -> list[str]:
        """The meaning of each mark that occurs."""
        view, cells = self.view, self.cells
        lines = self._limit_legend() if view.quantity == LIMIT else []
        if self.above_tls.any():
            lines.append(f"{ABOVE_TLS} Above the TLS.")
        if view.quantity != LIMIT and (np.isnan(cells["value"]) & (cells["reason"] == 0)).any():
            lines.append(f"{NOT_APPLICABLE}: the quantity does not apply to this case.")
        for code, message in enumerate(view.sweep.model.reasons.values(), 1):
            if (cells["reason"] == code).any():
                lines.append(f"({ascii_lowercase[code - 1]}) Outside the model: {message}.")
        return lines

    @cached_property
    def _searched(self) -> Searched:
        return Searched.of(self.view.sweep)

    @property
    def _throughout(self) -> str:
        return f"{'≥' if self._searched.upwards else '≤'} {exact_text(self._searched.far_end)}"

    def _value(self, digits: int, value: float, status: int, reason: int) -> str:
        if math.isnan(value):
            return MISSING if reason else NEVER if status == Status.NEVER_MET else NOT_APPLICABLE
        if status == Status.MET_THROUGHOUT:
            return self._throughout
        if self.view.quantity == LIMIT:
            return limit_text(value, self._searched.safe_end, self._searched.upwards)
        if self.view.quantity == "risk":
            return risk_text(value, self.view.sweep.tls, digits)
        return number_text(value, digits)

    def _limit_legend(self) -> list[str]:
        sweep, status, flagged = self.view.sweep, self.cells["status"], self.cells["reason"] > 0
        ends, upwards = astuple(self._searched), self._searched.upwards
        safe, far = (wording.with_unit(sweep, str(sweep.solve), exact_text(end)) for end in ends)
        low, high = (safe, far) if upwards else (far, safe)
        solved, never = status == Status.SOLVED, status == Status.NEVER_MET
        lines = {
            f"Limits are rounded {'down' if upwards else 'up'}, to the safe side.": solved,
            f"{self._throughout}: the TLS is met throughout the range searched, {low} to {high}.": (
                status == Status.MET_THROUGHOUT
            ),
            f"{NEVER}: the TLS is not met even at {safe}, the safe end of the range searched.": (
                never & ~flagged
            ),
            f"{MISSING}: the search cannot start, for the lettered reason at {safe}.": (
                never & flagged
            ),
            "A limit with a letter is set by where the model ends, not by the TLS.": solved
            & flagged,
        }
        return [line for line, occurs in lines.items() if occurs.any()]

    def _band_legend(self, name: str) -> str:
        sweep, members = self.view.sweep, []
        labels = sweep.labels(name)
        for band in self.view.axes[name]:
            listed = [labels[position] for position in band.positions]
            if len(listed) > _MAX_LISTED:
                listed = [*listed[:3], "...", f"{listed[-1]} ({len(listed):,} values)"]
            members.append(f"“{band.label}” has {', '.join(listed)}")
        shown = "worst" if self.view.quantity in (LIMIT, "risk") else "value at the highest risk"
        return (
            f"{wording.heading(sweep, name)}: each band shows the {shown} over its computed "
            f"values. {'; '.join(members)}."
        )


def read_table(title: str | None, view: View, out: Path, max_rows: int, max_cells: int) -> Table:
    """The view's table, or as many of its first rows as the bounds allow."""
    width = view.count(view.across)
    room = max(1, min(max_rows, max_cells // width))
    # Whole runs of the inner axes, so that the first rows are themselves a box.
    axes = dict(view.axes)
    for name in reversed(view.down):
        axes[name] = axes[name][:room]
        room //= len(axes[name])
    first = replace(view, axes=axes)
    title = title or f"{view.sweep.name}: {wording.quantity_noun(view)}"
    return Table(title, first, read_cells(first, out).reshape(-1, width), view.count(view.down))

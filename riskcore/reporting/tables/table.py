"""A view as rows and columns of text, with the legend that they need."""

import itertools
import math
from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path
from string import ascii_lowercase

import numpy as np

from riskcore.engine.archive import RISK_FILE
from riskcore.engine.solving.solver import Status
from riskcore.reporting import wording
from riskcore.reporting.assumptions import held_fixed
from riskcore.reporting.cells import Cells, Searched, read_cells, result_file, skips_safe_end
from riskcore.reporting.numbers import exact_text, number_text, risk_text, window_text
from riskcore.reporting.tables.printed import Cell, Printed, cut_notice
from riskcore.study.view import LIMIT, Entry, View

NEVER, MISSING, NOT_APPLICABLE, ONLY, ABOVE_TLS = "never", "missing", "n/a", "only", "†"
_MAX_LISTED = 25


@dataclass(frozen=True)
class Table:
    """`cells` is by row and column. `view` may be only the first rows of `whole`."""

    title: str
    view: View
    cells: Cells
    whole: View
    skips_safe_end: bool
    more_places: int = 0

    @cached_property
    def rows(self) -> list[tuple[Entry, ...]]:
        return self.view.combinations(self.view.down)

    @cached_property
    def columns(self) -> list[tuple[Entry, ...]]:
        return self.view.combinations(self.view.across)

    @property
    def all_rows(self) -> int:
        return self.whole.count(self.whole.down)

    def first(self, max_rows: int, max_cells: int) -> "Table":
        view = _first_rows(self.view, max_rows, max_cells)
        count = view.count(view.down)
        return (
            self if count == len(self.cells) else replace(self, view=view, cells=self.cells[:count])
        )

    def printed(self, with_sweep: bool = True) -> Printed:
        """`with_sweep` also states the values that the sweep itself holds fixed."""
        view, sweep = self.view, self.view.sweep
        top = wording.capital(wording.across_text(view)) or wording.quantity_heading(view)
        paths = [
            [wording.entry_text(view, *place) for place in zip(view.across, column, strict=True)]
            for column in self.columns
        ]
        stubs = ([wording.entry_label(view, n, entry) for entry in view.axes[n]] for n in view.down)
        columns = f" Columns: {wording.across_text(view)}." if view.across else ""
        introduction = [wording.description(view) + columns, held_fixed(view, with_sweep)]
        nominal = [f"These are nominal values. See also the uncertainty of {sweep.name}."]
        return Printed(
            title=self.title,
            introduction=[text for text in introduction if text],
            row_headings=[wording.heading(sweep, name) for name in view.down],
            columns=[[top, *path] for path in paths],
            flat_columns=[" / ".join(path) or top for path in paths],
            labels=list(itertools.product(*stubs)),
            cells=self._printed_cells,
            all_rows=self.all_rows,
            notice=self.cut_notice,
            notes=[
                *self.marks,
                *map(self._band_legend, view.banded),
                *nominal * bool(sweep.uncertain),
            ],
            cautions=self.cautions,
        )

    def values(self, digits: int) -> list[list[str]]:
        """Each cell without its marks. `digits` is for anything but a limit."""
        return [[self._value(digits, *cell) for cell in row] for row in self.cells.tolist()]

    @cached_property
    def cautions(self) -> list[str]:
        return self.whole.cautions()

    @property
    def cut_notice(self) -> str:
        notice = cut_notice(len(self.cells), self.all_rows, result_file(self.view))
        return notice and f"{notice} 'select' or 'bands' shorten a table."

    @property
    def marks(self) -> list[str]:
        """The meaning of each mark that occurs."""
        view, cells = self.view, self.cells
        lines = self._limit_legend() if view.quantity == LIMIT else []
        if self._above_tls.any():
            lines.append(f"{ABOVE_TLS} Above the TLS.")
        if view.quantity != LIMIT and (np.isnan(cells["value"]) & (cells["reason"] == 0)).any():
            lines.append(f"{NOT_APPLICABLE}: the quantity does not apply to this case.")
        for code, message in enumerate(view.sweep.model.reasons.values(), 1):
            if (cells["reason"] == code).any():
                lines.append(f"({ascii_lowercase[code - 1]}) Outside the model: {message}.")
        return lines

    @cached_property
    def _tls(self) -> float:
        return self.view.targets[0]

    @property
    def _above_tls(self) -> np.ndarray:
        return (self.cells["value"] > self._tls) & (self.view.quantity == "risk")

    @cached_property
    def _searched(self) -> Searched:
        return Searched.of(self.view.sweep)

    @cached_property
    def _printed_cells(self) -> list[list[Cell]]:
        texts = self.values(3 if self.view.quantity == "risk" else 4)
        values, reasons = self.cells["value"], self.cells["reason"]
        numbers = values.astype(object)
        numbers[~np.isfinite(values)] = None
        if self.view.quantity == LIMIT:  # as rounded, or a spreadsheet would round to the nearest
            for row, column in np.argwhere(self.cells["status"] == Status.SOLVED):
                numbers[row, column] = float(texts[row][column])
        for row, column in np.argwhere(reasons):
            texts[row][column] += f" ({ascii_lowercase[reasons[row, column] - 1]})"
        for row, column in np.argwhere(self._above_tls):
            texts[row][column] += ABOVE_TLS
        fails = (self._above_tls | np.isnan(values)).tolist()
        return [list(map(Cell, *row)) for row in zip(texts, numbers.tolist(), fails, strict=True)]

    def _value(
        self, digits: int, value: float, status: int, reason: int, low: float, high: float
    ) -> str:
        if status == Status.WINDOW:
            return f"{ONLY} {window_text(low, high, self._searched.parameter)}"
        if math.isnan(value):
            return MISSING if reason else NEVER if status == Status.NEVER_MET else NOT_APPLICABLE
        if status == Status.MET_THROUGHOUT:
            return self._searched.throughout_text
        if self.view.quantity == LIMIT:
            return self._searched.limit_text(value, self.more_places)
        if self.view.quantity == "risk":
            return risk_text(value, self._tls, digits)
        return number_text(value, digits)

    def _limit_legend(self) -> list[str]:
        search, status, flagged = self._searched, self.cells["status"], self.cells["reason"] > 0
        safe, widest = self._end_text(search.safe_end), self._end_text(search.widest_end)
        far = self._end_text(search.far_end)
        usual, whole = (
            f"{end} to {far}" if search.upwards else f"{far} to {end}" for end in (safe, widest)
        )
        solved, never = status == Status.SOLVED, status == Status.NEVER_MET
        by_all = " by a whole band" if self.view.banded else ""
        lines = {
            f"Limits are rounded {'down' if search.upwards else 'up'}, to the safe side.": solved,
            f"{search.throughout_text}: the TLS is met throughout the range searched, {usual}.": (
                status == Status.MET_THROUGHOUT
            ),
            f"{ONLY}: the TLS is met{by_all} between these values, but not at the safe end of the "
            "range searched. This is no limit: both ends bind.": status == Status.WINDOW,
            f"{NEVER}: the TLS is met{by_all} nowhere in the range searched, {whole}.": (
                never & ~flagged
            ),
            f"{MISSING}: no value meets the TLS, and the lettered reason rules out {safe}.": (
                never & flagged
            ),
            "A limit with a letter is set by where the model ends, not by the TLS.": (
                solved & flagged
            ),
            f"A limit holds only where the geometry is possible, which for some it is not at {safe}"
            f". See the risks in {self.view.sweep.name}/{RISK_FILE}.": np.array(
                self.skips_safe_end
            ),
        }
        return [line for line, occurs in lines.items() if occurs.any()]

    def _end_text(self, end: float) -> str:
        return wording.with_unit(self.view.sweep, self.view.measured, exact_text(end))

    def _band_legend(self, name: str) -> str:
        sweep, members = self.view.sweep, []
        for band in self.view.axes[name]:
            listed = [wording.value_label(sweep.axis(name)[i]) for i in band.positions]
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
    first = _first_rows(view, max_rows, max_cells)
    title = title or f"{view.sweep.name}: {wording.quantity_noun(view)}"
    cells = read_cells(first, out)
    by_row = cells.reshape(-1, view.count(view.across))
    return Table(title, first, by_row, view, skips_safe_end(first, cells, out))


def _first_rows(view: View, max_rows: int, max_cells: int) -> View:
    """Whole runs of the inner axes, so that the first rows are themselves a box."""
    room = max(1, min(max_rows, max_cells // view.count(view.across)))
    axes = dict(view.axes)
    for name in reversed(view.down):
        axes[name] = axes[name][:room]
        room //= len(axes[name])
    return replace(view, axes=axes)

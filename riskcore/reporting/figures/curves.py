"""A view as curves: one quantity against one axis, with a line for each value of the others."""

from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.lines import Line2D

from riskcore.engine.solving.solver import Status
from riskcore.models.points import Floats
from riskcore.reporting import wording
from riskcore.reporting.cells import Cells, Searched, read_cells
from riskcore.reporting.figures.canvas import Picture, picture
from riskcore.reporting.figures.framing import (
    closing_note,
    frame_risk,
    is_wide,
    lay_out,
    log_y,
    risk_scale,
)
from riskcore.reporting.figures.style import COLOURS
from riskcore.reporting.numbers import exact_text
from riskcore.study.sweep import TLS
from riskcore.study.view import LIMIT, View

_MARKERS = "osDP*hp<>"
_MAX_MARKED_POINTS = 25
_LEAP = 1000  # as a ratio of two neighbouring risks


def curves_picture(name: str, title: str | None, view: View, out: Path) -> Picture:
    sweep, (x,) = view.sweep, view.down
    cells = read_cells(view, out).reshape(len(view.axes[x]), -1)
    title = title or f"{sweep.name}: {wording.quantity_noun(view)} against {wording.noun(sweep, x)}"
    legend_title = wording.capital(wording.across_text(view))
    return picture(name, title, _note(view, cells), legend_title, partial(_draw, view, cells))


def _note(view: View, cells: Cells) -> str:
    values, flagged = cells["value"], cells["reason"] > 0
    sentences = []
    if view.quantity == LIMIT:
        if TLS.name not in view.axes:
            sentences.append(f"TLS {exact_text(view.targets[0])} per flight hour.")
        if (flagged & ~np.isnan(values)).any():
            sentences.append("Some limits are set by geometry, not by the TLS; see the table.")
    elif view.quantity == "risk":
        if (values < risk_scale(view, values)[0]).any():
            sentences.append("Lower risks are off the scale.")
        if _leaps_over_tls(view, values):
            sentences.append("Lines join the computed points, and may flatter near the TLS.")
    is_missing = flagged & (cells["status"] != Status.WINDOW) if view.quantity == LIMIT else True
    if missing := np.count_nonzero(np.isnan(values) & is_missing):
        sentences.append(f"{missing:,} of {values.size:,} points have no value; see the table.")
    return " ".join([*sentences, closing_note(view)])


def _leaps_over_tls(view: View, risk: Floats) -> bool:
    """Log risk is far from straight over such a step, so the line crosses in the wrong place."""
    if not all(isinstance(value, float) for value in view.sweep.axis(view.down[0])):
        return False
    low, high = np.minimum(risk[:-1], risk[1:]), np.maximum(risk[:-1], risk[1:])
    return any(((low <= tls) & (tls < high) & (high > _LEAP * low)).any() for tls in view.targets)


def _draw(view: View, cells: Cells, axes: Axes) -> list[Line2D]:
    x, is_continuous = lay_out(view, view.down[0], axes)
    is_marked = not is_continuous or len(x) <= _MAX_MARKED_POINTS
    lines = []
    for i, entries in enumerate(view.combinations(view.across)):
        (line,) = axes.plot(
            x,
            cells["value"][:, i],
            label=wording.entries_text(view, entries),
            marker=_MARKERS[i % len(_MARKERS)] if is_marked else "",
            markersize=3.5 if is_continuous else 5,
            linewidth=1.4 if is_continuous else 0,
        )
        if i >= len(COLOURS):  # the colours and dashes start again
            line.set_dashes([6, 1.5, 1, 1.5, 1, 1.5])
        lines.append(line)
    axes.set_ylabel(wording.quantity_heading(view))

    marks = []
    if view.quantity == LIMIT:
        marks = _mark_range_ends(view, cells, x, lines, axes) + _mark_windows(cells, x, lines, axes)
    elif view.quantity == "risk":
        marks = frame_risk(view, cells["value"], axes)
    elif (positive := cells["value"][cells["value"] > 0]).size and is_wide(positive):
        log_y(axes, max(positive.min() / 2, np.finfo(float).tiny), positive.max() * 2)
    return (lines if view.across else []) + marks


def _mark_range_ends(
    view: View, cells: Cells, x: Floats, lines: list[Line2D], axes: Axes
) -> list[Line2D]:
    """Show the cases whose limit is not within the range searched, at its two ends."""
    search = Searched.of(view.sweep)
    kinds = {
        "met throughout": (
            cells["status"] == Status.MET_THROUGHOUT,
            search.far_end,
            "^" if search.upwards else "v",
        ),
        "never met": (
            (cells["status"] == Status.NEVER_MET) & (cells["reason"] == 0),
            search.safe_end,
            "x",
        ),
    }
    keys = []
    for label, (occurs, y, marker) in kinds.items():
        look: dict[str, Any] = {
            "linestyle": "",
            "marker": marker,
            "markersize": 7,
            "markerfacecolor": "white",
        }
        for i in np.flatnonzero(occurs.any(axis=0)):
            at = x[occurs[:, i]]
            at = at[np.unique(np.linspace(0, at.size - 1, 4 * _MAX_MARKED_POINTS).astype(int))]
            axes.plot(at, np.full(at.size, y), color=lines[i].get_color(), **look)
        if occurs.any():
            keys.append(Line2D([], [], color="black", label=label, **look))
    return keys


def _mark_windows(cells: Cells, x: Floats, lines: list[Line2D], axes: Axes) -> list[Line2D]:
    """A bar between the two ends of each window."""
    occurs = cells["status"] == Status.WINDOW
    for i in np.flatnonzero(occurs.any(axis=0)):
        ends = cells["window_from"][:, i], cells["window_to"][:, i]
        axes.vlines(x, *ends, lines[i].get_color(), "-", lw=5, alpha=0.45)
    key = Line2D([], [], color="black", ls="-", lw=5, alpha=0.45, label="met only in this window")
    return [key] if occurs.any() else []

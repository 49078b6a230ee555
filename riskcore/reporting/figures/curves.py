"""A view as curves: one quantity against one axis, with a line for each value of the others."""

import math
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.lines import Line2D

from riskcore.engine.solver import Status
from riskcore.models.points import Floats
from riskcore.reporting import wording
from riskcore.reporting.cells import Cells, Searched, read_cells
from riskcore.reporting.figures.canvas import Picture, label_decades, picture, shortened
from riskcore.reporting.figures.style import COLOURS
from riskcore.reporting.numbers import exact_text
from riskcore.study.view import LIMIT, View

_MARKERS = "osDP*hp<>"
_MAX_MARKED_POINTS = 25
_MAX_NAMED_TICKS = 12
_TICK_CHARACTERS = 56
# Risk can fall by hundreds of decades, which would flatten the part near the TLS.
_DECADES_BELOW_TLS = 8
_WIDE_RATIO = 100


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
        sentences.append(f"TLS {exact_text(view.sweep.tls)} per flight hour.")
        if (flagged & ~np.isnan(values)).any():
            sentences.append("Some limits are set by geometry, not by the TLS; see the table.")
    elif view.quantity == "risk" and (values < _risk_scale(values, view.sweep.tls)[0]).any():
        sentences.append("Lower risks are off the scale.")
    if missing := np.count_nonzero(np.isnan(values) & (flagged | (view.quantity != LIMIT))):
        sentences.append(f"{missing:,} of {values.size:,} points have no value; see the table.")
    return " ".join([*sentences, wording.held_fixed(view), "Others at their defaults."])


def _draw(view: View, cells: Cells, axes: Axes) -> list[Line2D]:
    x, is_continuous = _lay_out_x(view, axes)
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
        marks = _mark_range_ends(view, cells, x, lines, axes)
    elif view.quantity == "risk":
        tls = view.sweep.tls
        _log_y(axes, *_risk_scale(cells["value"], tls))
        marks = [axes.axhline(tls, c="black", ls=(0, (8, 3)), lw=1, label=f"TLS {exact_text(tls)}")]
    elif (positive := cells["value"][cells["value"] > 0]).size and _is_wide(positive):
        _log_y(axes, max(positive.min() / 2, np.finfo(float).tiny), positive.max() * 2)
    return (lines if view.across else []) + marks


def _lay_out_x(view: View, axes: Axes) -> tuple[Floats, bool]:
    """Where each entry lies, and whether lines may join them. Words are evenly spaced."""
    (name,) = view.down
    entries = view.axes[name]
    values = [view.sweep.values[name][entry.positions[0]] for entry in entries]
    axes.set_xlabel(wording.heading(view.sweep, name))
    if all(isinstance(value, float) for value in values):
        x = np.array(values)
        # Only for a grid that is itself spread over decades, such as the ONP ladder.
        if x[0] > 0 and _is_wide(x) and np.median(x) < x[-1] / 3:
            axes.set_xscale("log")
            label_decades(axes.xaxis)
        else:
            axes.locator_params("x", steps=[1, 2, 5, 10], integer=bool((x % 1 == 0).all()))
        axes.update_datalim([(x[0], 0), (x[-1], 0)], updatey=False)
        return x, True
    ticks = range(0, len(entries), math.ceil(len(entries) / _MAX_NAMED_TICKS))
    width = max(5, _TICK_CHARACTERS // len(ticks))
    axes.set_xticks(ticks, [shortened(entries[i].label, width) for i in ticks], size=8)
    axes.set_xlim(-0.5, len(entries) - 0.5)
    return np.arange(float(len(entries))), False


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


def _risk_scale(risks: Floats, tls: float) -> tuple[float, float]:
    """Whole decades that take in the TLS, the highest risk and as much below as is useful."""
    decades = np.log10(np.append(risks[risks > 0], tls))
    highest_risk = decades[:-1].max(initial=-np.inf)
    floor = min(decades[-1], highest_risk) - _DECADES_BELOW_TLS
    low = max(np.floor(max(decades.min() - 0.05, floor)), -300)
    return 10.0**low, 10.0 ** np.ceil(max(decades.max() + 0.05, low + 1))


def _log_y(axes: Axes, low: float, high: float) -> None:
    axes.set_ylim(low, high)
    axes.set_yscale("log", nonpositive="mask")
    label_decades(axes.yaxis)


def _is_wide(positive: Floats) -> bool:
    return bool(positive.max() >= _WIDE_RATIO * positive.min())

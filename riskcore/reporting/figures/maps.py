"""Where the TLS is met, over two axes."""

from dataclasses import replace
from functools import partial
from pathlib import Path

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.lines import Line2D
from matplotlib.patches import Patch

from riskcore.engine.solving.solver import Status
from riskcore.models.points import Floats
from riskcore.reporting import wording
from riskcore.reporting.cells import Cells, Searched, read_cells
from riskcore.reporting.figures.canvas import Picture, picture
from riskcore.reporting.figures.framing import TLS_DASHES, closing_note, lay_out
from riskcore.reporting.numbers import exact_text
from riskcore.study.cases import CASE
from riskcore.study.selection import axis_entries
from riskcore.study.sweep import TLS
from riskcore.study.view import LIMIT, View

# In decades above the TLS. Raising lower risks to the first level moves a contour to the safe side.
_LEVELS = (-8, -2, 0, 2, 330)
_SHADES = {
    "met 100 times over": "#92C5DE",
    "met": "#D1E5F0",
    "not met": "#FDDBC7",
    "over 100 times the TLS": "#F4A582",
}
_NO_VALUE = "#C8C8C8"
_MAX_DOTS, _MAX_MARKED_LIMITS, _MAX_LABELLED_LIMITS = 600, 40, 8
# A short axis has ticks only at its computed values.
_MAX_TICKS = 14


def map_picture(name: str, title: str | None, view: View, out: Path) -> Picture:
    sweep, (x, y) = view.sweep, view.down
    risk = read_cells(view, out)["value"]
    nouns = f"{wording.noun(sweep, x)} and {wording.noun(sweep, y)}"
    case = f" ({view.held[CASE.name].label})" if CASE.name in view.held else ""
    title = title or f"{sweep.name}: where the TLS is met, by {nouns}{case}"
    note = f"Between computed points the map is interpolated, and may flatter. {closing_note(view)}"
    return picture(name, title, note, "", partial(_draw, view, risk, _limits(view, out)))


def _limits(view: View, out: Path) -> Cells | None:
    """Along the map's other axis, if one of the two is solved for."""
    sweep = view.sweep
    if sweep.solve not in view.axes:
        return None
    strictest = axis_entries(sweep, TLS.name)[sweep.targets.index(view.targets[0])]
    axes = {name: entries for name, entries in view.axes.items() if name != sweep.solve}
    held = {**view.held, TLS.name: strictest}
    return read_cells(replace(view, quantity=LIMIT, axes=axes, held=held), out)


def _draw(view: View, risk: Floats, limits: Cells | None, axes: Axes) -> list[Artist]:
    x, y = (lay_out(view, name, axes, side)[0] for name, side in zip(view.down, "xy", strict=True))
    with np.errstate(divide="ignore"):
        decades = np.maximum(np.log10(risk.T) - np.log10(view.targets[0]), _LEVELS[0])
    decades = np.ma.masked_invalid(decades)
    axes.grid(False)
    keys: list[Artist] = [Patch(color=colour, label=text) for text, colour in _SHADES.items()]
    if np.isnan(risk).any():
        axes.set_facecolor(_NO_VALUE)
        keys.append(Patch(color=_NO_VALUE, label="no value"))
    if decades.count():
        axes.contourf(x, y, decades, _LEVELS, colors=list(_SHADES.values()), corner_mask=False)
    for i, tls in enumerate(view.targets):
        level, dashes = np.log10(tls / view.targets[0]), TLS_DASHES[(i - 1) % 3] if i else "-"
        if decades.count() and decades.min() < level < decades.max():
            axes.contour(x, y, decades, [level], colors="k", linestyles=[dashes], corner_mask=False)
            keys.append(Line2D([], [], c="k", ls=dashes, label=f"TLS {exact_text(tls)}"))
    for axis, at in ((axes.xaxis, x), (axes.yaxis, y)):
        if axis.get_scale() == "linear" and np.diff(at).min() >= np.ptp(at) / _MAX_TICKS:
            axis.set_ticks(at, [exact_text(value) for value in at.tolist()])
    axes.set(xlim=(x[0], x[-1]), ylim=(y[0], y[-1]))
    if risk.size <= _MAX_DOTS:
        grid = [at.ravel() for at in np.meshgrid(x, y)]
        keys += axes.plot(*grid, ".", c="#555555", ms=1.5, clip_on=False, label="computed")
    if limits is not None and limits.size <= _MAX_MARKED_LIMITS:
        keys += _mark_limits(view, limits, x, y, axes)
    return keys


def _mark_limits(view: View, limits: Cells, x: Floats, y: Floats, axes: Axes) -> list[Line2D]:
    search, is_upright = Searched.of(view.sweep), view.down[1] == view.sweep.solve
    other, along = (x, y) if is_upright else (y, x)
    value = limits["value"]
    shown = (limits["status"] == Status.SOLVED) & (along[0] <= value) & (value <= along[-1])
    places = np.array([other[shown], value[shown]])[:: 1 if is_upright else -1]
    if shown.sum() <= _MAX_LABELLED_LIMITS:
        for place, limit in zip(places.T, value[shown].tolist(), strict=True):
            right, top = axes.transLimits.transform(axes.transScale.transform(place)) > 0.92
            axes.annotate(
                search.limit_text(limit),
                tuple(place),
                (-5 if right else 5, -5 if top else 5),
                textcoords="offset points",
                ha="right" if right else "left",
                va="top" if top else "bottom",
                size=8,
                bbox={"boxstyle": "round,pad=0.12", "fc": "white", "ec": "none", "alpha": 0.8},
            )
    marks = axes.plot(*places, "o", c="k", mfc="white", ms=5, clip_on=False, label="solved limit")
    return marks if shown.any() else []

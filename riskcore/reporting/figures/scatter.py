"""Computed values against printed ones."""

import re
from collections.abc import Mapping
from functools import partial
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.lines import Line2D

from riskcore.reporting.figures.canvas import Picture, label_decades, picture

_MARKERS = "oxs+^d"
# Beyond this, dots are drawn as an image, which keeps the file small and the page quick.
_MAX_VECTOR_POINTS = 300
# A few rates computed far below all printed ones would squeeze the rest into a corner.
_LOWEST_OVER_PRINTED = 1e-3


def scatter_picture(scatter: Mapping[str, Any]) -> Picture:
    """`scatter` is an entry of that list in agreement.json."""
    every = {
        series["label"]: np.array([series["printed"], series["computed"]], dtype=float)
        for series in scatter["series"]
    }
    floor = -np.inf
    if scatter["log"]:
        printed = np.concatenate([[], *(pairs[0] for pairs in every.values())])
        floor = printed[printed > 0].min(initial=np.inf) * _LOWEST_OVER_PRINTED
    points = {label: pairs[:, (pairs > floor).all(axis=0)] for label, pairs in every.items()}
    left_out = sum(every[label].shape[1] - points[label].shape[1] for label in every)
    note = f"Points that are missing or below the scale: {left_out:,}." if left_out else ""
    name = "computed.printed." + re.sub(r"[^\w-]", "-", scatter["name"], flags=re.ASCII)
    return picture(name, scatter["title"], note, "", partial(_draw, scatter, points))


def _draw(scatter: Mapping[str, Any], points: Mapping[str, Any], axes: Axes) -> list[Line2D]:
    unit = f" ({scatter['unit']})" if scatter["unit"] else ""
    axes.set(xlabel=f"Printed{unit}", ylabel=f"Computed{unit}")
    every_value = np.concatenate([[], *(pairs.ravel() for pairs in points.values())])
    if not every_value.size:
        return []
    low, high = every_value.min(), every_value.max()
    if scatter["log"]:
        # Set first: automatic margins over hundreds of decades would underflow.
        limits = (max(low / 10, np.finfo(float).tiny), high * 10)
        axes.set(xlim=limits, ylim=limits)
        axes.set(xscale="log", yscale="log")
        label_decades(axes.xaxis)
        label_decades(axes.yaxis)
    is_dense = every_value.size > 2 * _MAX_VECTOR_POINTS
    lines = [
        axes.plot(
            *pairs,
            label=label,
            linestyle="",
            marker=_MARKERS[i % len(_MARKERS)],
            markersize=3 if is_dense else 4.5,
            markerfacecolor="none",
            markeredgewidth=0.6 if is_dense else 1,
            rasterized=is_dense,
        )[0]
        for i, (label, pairs) in enumerate(points.items())
    ]
    return lines + axes.plot([low, high], [low, high], "-", c="black", lw=0.7, label="equal")

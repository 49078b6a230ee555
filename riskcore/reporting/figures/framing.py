"""The axes and the note of a figure that shows a view."""

import math

import numpy as np
from matplotlib.axes import Axes
from matplotlib.lines import Line2D
from matplotlib.ticker import MaxNLocator

from riskcore.models.points import Floats
from riskcore.reporting import wording
from riskcore.reporting.assumptions import held_fixed
from riskcore.reporting.figures.canvas import label_decades, shortened
from riskcore.reporting.numbers import exact_text
from riskcore.study.sweep import TLS
from riskcore.study.view import View

_MAX_NAMED_TICKS = 12
_TICK_CHARACTERS = 56
# Risk can fall by hundreds of decades, which would flatten the part near the TLS.
_DECADES_BELOW_TLS = 8
_WIDE_RATIO = 100
TLS_DASHES = ((0, (8, 3)), (0, (3, 2)), (0, (1, 2)))


def closing_note(view: View, is_sampled: bool = False) -> str:
    """A figure may be pasted on its own, so it says what it holds and whether it is in doubt."""
    in_doubt = view.cautions() or (is_sampled and view.sweep.uncertainty_cautions())
    sentences = [
        "Cautions apply: see the report." if in_doubt else "",
        held_fixed(view, is_sampled=is_sampled),
    ]
    return " ".join(filter(None, [*sentences, "Others at their defaults."]))


def lay_out(view: View, name: str, axes: Axes, side: str = "x") -> tuple[Floats, bool]:
    """Where each entry lies, and whether lines may join them. Words are evenly spaced."""
    entries, axis = view.axes[name], axes.xaxis if side == "x" else axes.yaxis
    values = [view.sweep.axis(name)[entry.positions[0]] for entry in entries]
    axis.set_label_text(wording.heading(view.sweep, name))
    if name != TLS.name and all(isinstance(value, float) for value in values):
        at = np.array(values)
        # Only for a grid that is itself spread over decades, such as the ONP ladder.
        if at[0] > 0 and is_wide(at) and np.median(at) < at[-1] / 3:
            axes.set(**{f"{side}scale": "log"})
            label_decades(axis)
        else:
            axis.set_major_locator(
                MaxNLocator("auto", steps=[1, 2, 5, 10], integer=not (at % 1).any())
            )
        axes.update_datalim([(at[0], at[0]), (at[-1], at[-1])], side == "x", side == "y")
        return at, True
    ticks = range(0, len(entries), math.ceil(len(entries) / _MAX_NAMED_TICKS))
    width = max(5, _TICK_CHARACTERS // len(ticks))
    labels = [shortened(wording.entry_label(view, name, entries[i]), width) for i in ticks]
    axis.set_ticks(ticks, labels, size=8)
    axes.set(**{f"{side}lim": (-0.5, len(entries) - 0.5)})
    return np.arange(float(len(entries))), False


def frame_risk(view: View, risks: Floats, axes: Axes) -> list[Line2D]:
    """A logarithmic scale of risk. Returns its lines, one for each TLS."""
    axes.set_ylabel(wording.RISK_HEADING)
    log_y(axes, *risk_scale(view, risks))
    return [
        axes.axhline(tls, c="black", ls=TLS_DASHES[i % 3], lw=1, label=f"TLS {exact_text(tls)}")
        for i, tls in enumerate(view.targets)
    ]


def risk_scale(view: View, risks: Floats) -> tuple[float, float]:
    """Whole decades that take in each TLS, the highest risk and as much below as is useful."""
    of_risks, of_targets = np.log10(risks[risks > 0]), np.log10(view.targets)
    decades = np.append(of_risks, of_targets)
    floor = min(of_targets[0], of_risks.max(initial=-np.inf)) - _DECADES_BELOW_TLS
    low = max(np.floor(max(decades.min() - 0.05, floor)), -300)
    return 10.0**low, 10.0 ** np.ceil(max(decades.max() + 0.05, low + 1))


def log_y(axes: Axes, low: float, high: float) -> None:
    axes.set_ylim(low, high)
    axes.set_yscale("log", nonpositive="mask")
    label_decades(axes.yaxis)


def is_wide(positive: Floats) -> bool:
    return bool(positive.max() >= _WIDE_RATIO * positive.min())

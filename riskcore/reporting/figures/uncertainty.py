"""A sweep's uncertainty: the band on its risk curve, and its parameters ranked by effect."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.lines import Line2D
from matplotlib.patches import Patch

from riskcore.models.points import Floats
from riskcore.reporting import wording
from riskcore.reporting.cells import read_cells
from riskcore.reporting.figures.automatic import with_hint
from riskcore.reporting.figures.canvas import Picture, picture
from riskcore.reporting.figures.framing import closing_note, frame_risk, lay_out
from riskcore.reporting.figures.style import COLOURS
from riskcore.reporting.numbers import exact_text
from riskcore.reporting.uncertainty import Sampled, read_sampled
from riskcore.study.layout import FigureLayout, usual_entry
from riskcore.study.sweep import Sweep
from riskcore.study.view import Entry, View

_MAX_BANDS = 4
_BAND_ALPHA = 0.2
_LABEL_INCHES = 1.6


def uncertainty_pictures(sweep: Sweep, out: Path, hints: Sequence[View]) -> list[Picture]:
    if sweep.uncertain is None:
        return []
    sampled, view = read_sampled(sweep, out), View(sweep, "risk", {}, {})
    pictures = []
    if x := sweep.solve or max(sweep.dims, key=lambda name: len(sweep.axis(name)), default=None):
        layout = FigureLayout(sweep=sweep.name, quantity="risk", x=x)
        if (view := layout.view(sweep)).count(view.across) > _MAX_BANDS:
            view = layout.model_copy(update={"lines": []}).view(sweep)
        view = with_hint(view, hints)
        pictures.append(_band_picture(sampled, view, out))
        # Effects have no solved axis. Any other axis along the bottom is held.
        held = {} if sweep.solve else {x: usual_entry(view, x)}
        view = replace(
            view, axes={n: view.axes[n] for n in view.across}, held={**view.held, **held}
        )
    effects, errors = (
        np.array([sampled.at(name, place) for place in _places(view)])
        for name in ("total_effect", "total_effect_error")
    )
    if np.isfinite(effects).any():
        title = f"{sweep.name}: which uncertainty matters"
        note = f"{_taken_at(sampled, view)}Whiskers are one standard error of the sampling. "
        note += _note(view)
        draw = partial(_draw_effects, sampled, view, effects, errors)
        legend = wording.capital(wording.across_text(view))
        name = f"{sweep.name}.uncertainty-effects"
        pictures.append(picture(name, title, note, legend, draw, left_in=_LABEL_INCHES))
    return pictures


def _band_picture(sampled: Sampled, view: View, out: Path) -> Picture:
    sweep, (x,) = view.sweep, view.down
    nominal = read_cells(view, out)["value"].reshape(len(view.axes[x]), -1).T
    # By line, then along the bottom.
    mean, quantiles = (
        np.array([[sampled.at(name, p | {x: e}) for e in view.axes[x]] for p in _places(view)])
        for name in ("mean_risk", "risk_quantile")
    )
    title = f"{sweep.name}: risk against {wording.noun(sweep, x)}, with its uncertainty"
    legend = wording.capital(wording.across_text(view))
    note = (
        "Where samples are impossible, the band runs off the top. "
        * np.isnan(quantiles).any().item()
    )
    note += _note(view)
    draw = partial(_draw_bands, view, nominal, mean, quantiles)
    return picture(f"{sweep.name}.uncertainty-by-{x}", title, note, legend, draw)


def _places(view: View) -> list[dict[str, Entry]]:
    """Where each line lies on the sweep's other axes."""
    lines = view.combinations(view.across)
    return [{**view.held, **dict(zip(view.across, line, strict=True))} for line in lines]


def _taken_at(sampled: Sampled, view: View) -> str:
    """Without a nominal limit, effects are taken elsewhere; so the values themselves are given."""
    sweep = view.sweep
    if not sweep.solve:
        return ""
    at = ", ".join(exact_text(float(sampled.at("effect_at", place))) for place in _places(view))
    where = f"{wording.noun(sweep, sweep.solve)} = {wording.with_unit(sweep, sweep.solve, at)}"
    return f"Taken at {where}, for a TLS of {exact_text(sweep.tls)}. "


def _note(view: View) -> str:
    return f"{wording.uncertain_text(view.sweep)} {closing_note(view, is_sampled=True)}"


def _draw_bands(
    view: View, nominal: Floats, mean: Floats, quantiles: Floats, axes: Axes
) -> list[Artist]:
    x, is_continuous = lay_out(view, view.down[0], axes)
    targets = frame_risk(view, np.concatenate([nominal, mean, quantiles], axis=None), axes)
    # A quantile that falls among impossible samples is worse than any risk.
    low, _, high = np.moveaxis(np.nan_to_num(quantiles, nan=axes.get_ylim()[1]).clip(1e-300), -1, 0)
    nominal_look, mean_look = ("-", ":") if is_continuous else ("o", "x")
    lines: list[Artist] = []
    for i, entries in enumerate(view.combinations(view.across)):
        colour, label = COLOURS[i], wording.entries_text(view, entries)
        if is_continuous:
            axes.fill_between(x, low[i], high[i], color=colour, alpha=_BAND_ALPHA, lw=0)
        else:
            axes.vlines(x, low[i], high[i], colour, "-", alpha=_BAND_ALPHA, lw=10)
        axes.plot(x, mean[i], mean_look, c=colour, lw=1.4)
        lines += axes.plot(x, nominal[i], nominal_look, c=colour, lw=1.4, label=label)
    key_colour = "black" if view.across else COLOURS[0]
    keys: list[Line2D] = [
        *axes.plot([], [], nominal_look, c=key_colour, label="nominal"),
        *axes.plot([], [], mean_look, c=key_colour, label="mean"),
    ]
    band = Patch(color=key_colour, alpha=_BAND_ALPHA, lw=0, label="5% to 95%")
    return [*(lines if view.across else []), *keys, band, *targets]


def _draw_effects(
    sampled: Sampled, view: View, effects: Floats, errors: Floats, axes: Axes
) -> list[Artist]:
    """`effects` and `errors` are by line and parameter."""
    order = np.argsort(-np.nan_to_num(effects).mean(axis=0), kind="stable")
    names = [wording.capital(wording.noun(view.sweep, n)) for n in sampled.uncertain.distributions]
    height, keys = 0.7 / len(effects), list[Artist]()
    for i, entries in enumerate(view.combinations(view.across)):
        y = np.arange(order.size) + (i - (len(effects) - 1) / 2) * height
        bars = axes.barh(y, effects[i, order], height, xerr=errors[i, order], color=COLOURS[i])
        axes.bar_label(bars, fmt="%.2f", padding=3, size=8)
        keys.append(Patch(color=COLOURS[i], label=wording.entries_text(view, entries)))
    axes.set_yticks(range(order.size), [names[i] for i in order])
    axes.set(ylim=(order.size - 0.4, -0.6), xlim=(0, max(1, np.nanmax(effects)) + 0.15))
    axes.set_xlabel("Total effect on log risk")
    axes.grid(False, axis="y")
    axes.set_axisbelow(True)
    return keys if view.across else []

"""The plots of an assessment."""

from collections.abc import Callable

import numpy as np
import pandas as pd
from matplotlib.axes import Axes

from riskcore.monitoring.analysis.assessment import Assessment
from riskcore.monitoring.analysis.criteria import ASSUMED_SCALES_KT
from riskcore.monitoring.analysis.separations import measured_weights
from riskcore.monitoring.analysis.speed_fit import closing_tail
from riskcore.reporting.figures.style import COLOURS, encode, styled_figure

_DATA, _FIT, _STUDY, _REFERENCE = COLOURS[0], COLOURS[1], COLOURS[2], COLOURS[-1]
_BINS = 50


def draw_figures(assessment: Assessment) -> dict[str, bytes]:
    """Each PNG file by name. One with nothing to show says so, and so replaces an earlier one."""
    files = {}
    for name, plot in PLOTS.items():
        with styled_figure() as figure:
            axes = figure.subplots()
            plot(axes, assessment)
            if axes.has_data():
                figure.legend(loc="outside lower center", ncols=2, frameon=False)
            else:
                axes.text(0.5, 0.5, "Too little data", ha="center", transform=axes.transAxes)
            files[name] = encode(figure, "png")
    return files


def _speed_fit(axes: Axes, assessment: Assessment) -> None:
    axes.set(
        title="Closing speeds of the pairs nearest the minimum",
        xlabel=f"Closing speed{', net of planned' * assessment.uses_net} (kt)",
        ylabel="Share of closing pairs at least this fast",
    )
    near = assessment.profile.near
    if near is None:
        return
    closing = pd.DataFrame(assessment.profile.near_closing)
    weight = closing.groupby("closing_kt")["weight"].sum()
    share = weight[::-1].cumsum() / weight.sum()
    blurred = ", blurred by whole minutes" if closing["step_kt"].any() else ""
    axes.semilogy(
        share, ".", color=_DATA, ms=4, label=f"Observed{blurred} ({len(closing):,} pairs)"
    )
    speed_kt = np.linspace(0, max(1.1 * share.index.max(), 8 * near.high_kt), 200)
    for scale_kt, colour, dashes, name in (
        (near.scale_kt, _FIT, "-", "Fit"),
        (near.upper_kt, _STUDY, "--", "Upper end of its interval"),
    ):
        label = f"{name}: {scale_kt:.2f} kt"
        axes.plot(speed_kt, closing_tail(speed_kt, scale_kt), dashes, color=colour, label=label)
    if tail := assessment.tail:
        law = tail.bound.law_of_pairs(near.upper_kt)
        mixed = sum(weight * closing_tail(speed_kt, kt) for kt, weight in law.items())
        label = f"With the study's tail: {tail.bound.scale_kt:.1f} kt"
        axes.plot(speed_kt, mixed, ":", color=_REFERENCE, label=label)
    axes.set(xlim=(0, speed_kt[-1]), ylim=(share.min() / 5, 1.3))


def _scale_by_separation(axes: Axes, assessment: Assessment) -> None:
    axes.set(
        title="Speed scale against separation",
        xlabel="Time between the two flights (min)",
        ylabel="Speed scale (kt)",
    )
    slices, curve = assessment.profile.slices, assessment.profile.curve
    if curve is None:
        return
    gap_min, scale_kt, low_kt, high_kt = np.transpose(
        [(s.gap_min, s.fit.scale_kt, s.fit.low_kt, s.fit.high_kt) for s in slices]
    )
    bars = (scale_kt - low_kt, high_kt - scale_kt)
    axes.errorbar(gap_min, scale_kt, bars, fmt="o", ms=4, color=_DATA, label="Slices, 95% interval")
    along_min = np.linspace(gap_min[0], slices[-1].to_min, 200)
    name = "Smoothed (eq. 38)" if curve.a2_kt else "Constant (no trend shown)"
    axes.plot(along_min, curve.scale_kt(along_min), "-", color=_FIT, label=name)
    for (case, assumed_kt), dashes in zip(ASSUMED_SCALES_KT.items(), ("--", ":"), strict=True):
        label = f"Circular, {case}: {assumed_kt:g} kt"
        axes.axhline(assumed_kt, ls=dashes, lw=1, color=_REFERENCE, label=label)
    axes.set(xlim=(0, None), ylim=(0, 1.1 * max(*ASSUMED_SCALES_KT.values(), high_kt.max())))


def _separations(axes: Axes, assessment: Assessment) -> None:
    minimum = assessment.minimum
    span, unit = minimum.edges[-1], minimum.unit
    width = span / _BINS
    axes.set(
        title=f"Separations up to {span:g} {unit} above the minimum",
        xlabel=f"Separation ({unit})",
        ylabel=f"Share of these pairs in {width:g} {unit} (%)",
    )
    weights = measured_weights(assessment.pairs, minimum)
    if weights is None:
        return
    edges = minimum.value + width * np.arange(-np.ceil(minimum.value / width), _BINS + 1)
    counts, _ = np.histogram((minimum.value + assessment.pairs["counted"]).clip(lower=0), edges)
    label = f"Observed ({counts.sum():,} of {len(assessment.pairs):,} pairs)"
    axes.stairs(100 * counts / counts.sum(), edges, fill=True, fc=_DATA, alpha=0.5, label=label)
    measured = weights / np.diff(minimum.edges)
    for density, above, colour, dashes, name in (
        (measured, minimum.edges, _FIT, "-", "Measured law, erring towards closer pairs"),
        (np.array([1 / span]), (0, span), _STUDY, "--", "Uniform law"),
    ):
        percent, at = 100 * width * density, minimum.value + np.array(above)
        axes.stairs(percent, at, color=colour, ls=dashes, lw=1.5, baseline=None, label=name)
    axes.axvline(minimum.value, ls=":", color=_REFERENCE, label=f"Minimum: {minimum}")
    # The law's narrow first bin can be tall enough to flatten everything else.
    axes.set(xlim=(0, minimum.value + span), ylim=(0, 150 * counts.max() / counts.sum()))


PLOTS: dict[str, Callable[[Axes, Assessment], None]] = {
    "speed_fit.png": _speed_fit,
    "scale_by_separation.png": _scale_by_separation,
    "separations.png": _separations,
}

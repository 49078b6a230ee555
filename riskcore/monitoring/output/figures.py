"""The plots of an assessment."""

from collections.abc import Callable

import numpy as np
from matplotlib.axes import Axes

from riskcore.monitoring.analysis.assessment import Assessment
from riskcore.monitoring.analysis.criteria import ASSUMED_SCALES_KT
from riskcore.monitoring.analysis.separations import EDGES_NM, SPAN_NM, measured_weights
from riskcore.monitoring.analysis.speed_fit import closing_side, closing_tail
from riskcore.reporting.figures.style import COLOURS, encode, styled_figure

_DATA, _FIT, _STUDY, _REFERENCE = COLOURS[0], COLOURS[1], COLOURS[2], COLOURS[-1]
_BIN_NM = 5.0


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
        xlabel="Closing speed (kt)",
        ylabel="Share of closing pairs at least this fast",
    )
    near = assessment.profile.near
    if near is None:
        return
    closing = closing_side(assessment.profile.near_pairs)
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
    axes.set(
        title=f"Separations up to {SPAN_NM:g} NM above the minimum",
        xlabel="Separation (NM)",
        ylabel=f"Share of these pairs in {_BIN_NM:g} NM (%)",
    )
    minimum_nm = assessment.minimum_nm
    weights = measured_weights(assessment.pairs, minimum_nm)
    if weights is None:
        return
    edges_nm = minimum_nm + _BIN_NM * np.arange(
        -np.ceil(minimum_nm / _BIN_NM), SPAN_NM / _BIN_NM + 1
    )
    counts, _ = np.histogram(assessment.pairs["separation_nm"], edges_nm)
    label = f"Observed ({counts.sum():,} of {len(assessment.pairs):,} pairs)"
    axes.stairs(100 * counts / counts.sum(), edges_nm, fill=True, fc=_DATA, alpha=0.5, label=label)
    for density, bins_nm, colour, dashes, name in (
        (
            weights / np.diff(EDGES_NM),
            EDGES_NM,
            _FIT,
            "-",
            "Measured law, erring towards closer pairs",
        ),
        (np.array([1 / SPAN_NM]), (0, SPAN_NM), _STUDY, "--", "Uniform law"),
    ):
        percent, at_nm = 100 * _BIN_NM * density, minimum_nm + np.array(bins_nm)
        axes.stairs(percent, at_nm, color=colour, ls=dashes, lw=1.5, baseline=None, label=name)
    axes.axvline(minimum_nm, ls=":", color=_REFERENCE, label=f"Minimum: {minimum_nm:g} NM")
    # The law's narrow first bin can be tall enough to flatten everything else.
    axes.set(xlim=(0, minimum_nm + SPAN_NM), ylim=(0, 150 * counts.max() / counts.sum()))


PLOTS: dict[str, Callable[[Axes, Assessment], None]] = {
    "speed_fit.png": _speed_fit,
    "scale_by_separation.png": _scale_by_separation,
    "separations.png": _separations,
}

"""The highest peak of each of many risk curves, from few of their values.

The logarithm of risk is concave around a peak, so the chord through two samples passes above all
that lies just beyond them. That gives a ceiling between each pair of samples. Each round samples
under every curve's highest ceiling, until none is much above the best sample.
"""

from collections.abc import Callable
from typing import TypeAlias

import numpy as np

from riskcore.models.points import Floats, Indices

# The risk on some curves, at a place on each.
Curves: TypeAlias = Callable[[Indices, Floats], Floats]

_HEADROOM = 5e-4  # of a ceiling over the best sample, as a share of risk
_NO_RISK = 1e-22  # below this, rounding and not the model shapes a curve
_MARGIN = 0.15  # a new sample keeps this share of its gap from either end
_MOST_ROUNDS = 60


def highest(
    risk_at: Curves, curve: Indices, x: Floats, low: Floats, high: Floats
) -> tuple[Floats, Floats]:
    """Each curve's largest risk from `low` to `high`, and where it lies.

    The search starts from the places `x` on the curves numbered `curve`. Three or more on each
    must touch every rival peak, though the highest may lie beyond them.
    """
    places = np.unique(curve + 1j * np.clip(x, low[curve], high[curve]))  # pairs, sorted
    curve, x = places.real.astype(np.intp), places.imag
    risk = risk_at(curve, x)
    largest, where = np.zeros(low.size), np.zeros(low.size)
    for _ in range(_MOST_ROUNDS):
        best = _first_largest(curve, risk)
        largest[curve[best]], where[curve[best]] = risk[best], x[best]
        open_, trial = _next_trials(curve, x, np.log(risk + _NO_RISK), best, low, high)
        if not open_.size:
            break
        keep = np.isin(curve, open_)
        curve, x = np.append(curve[keep], open_), np.append(x[keep], trial)
        risk = np.append(risk[keep], risk_at(open_, trial))
        order = np.lexsort((x, curve))
        curve, x, risk = curve[order], x[order], risk[order]
    return largest, where


def _first_largest(curve: Indices, values: Floats) -> Indices:
    """The position of each curve's largest value."""
    return np.lexsort((-values, curve))[np.flatnonzero(np.diff(curve, prepend=-1))]


def _next_trials(
    curve: Indices, x: Floats, height: Floats, best: Indices, low: Floats, high: Floats
) -> tuple[Indices, Floats]:
    """The curves that need another sample, and its place. Samples are sorted by curve and place."""
    # Gap n runs from sample n to the next. What does not exist, at a curve's ends, is NaN.
    width = np.where(np.diff(curve, append=-1) == 0, np.diff(x, append=np.nan), np.nan)
    slope = np.diff(height, append=np.nan) / width
    width_before, width_after = np.roll(width, 1), np.roll(width, -1)
    # How far each neighbouring chord overshoots the gap's other end. It bounds nothing if it dips.
    from_left, from_right = (
        (np.roll(slope, 1) - slope) * width,
        (slope - np.roll(slope, -1)) * width,
    )
    from_left[from_left < 0] = from_right[from_right < 0] = np.nan
    with np.errstate(invalid="ignore"):
        meeting = from_right / (from_left + from_right)
    meeting = np.where(np.isnan(from_right), 1, np.nan_to_num(meeting))
    bulge = np.where(np.isnan(from_left), from_right, from_left * meeting)
    ceiling = np.nan_to_num(height + slope * width * meeting + bulge, nan=-np.inf)

    # The top of a parabola through the gap's ends and the nearer of their neighbours.
    left_is_nearer = np.isnan(from_right) | (~np.isnan(from_left) & (width_before < width_after))
    sag = np.where(
        left_is_nearer, from_left / (width + width_before), from_right / (width + width_after)
    )
    with np.errstate(divide="ignore", invalid="ignore"):
        share = np.clip(0.5 + slope / (2 * sag), _MARGIN, 1 - _MARGIN)

    gap = _first_largest(curve, ceiling)
    trial = np.where(ceiling[gap] > height[best] + _HEADROOM, (x + share * width)[gap], np.nan)

    # A curve that still rises at its first or last sample is followed, in growing steps.
    rises_left = np.isnan(width_before[best]) & (slope[best] < 0)
    rises_right = np.isnan(width[best])
    onward = x[best] + 1.5 * np.where(rises_left, -width[best], width_before[best])
    onward = np.clip(onward, low[curve[best]], high[curve[best]])
    trial = np.where((rises_left | rises_right) & (onward != x[best]), onward, trial)
    return curve[best][~np.isnan(trial)], trial[~np.isnan(trial)]

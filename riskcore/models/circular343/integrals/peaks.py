"""The highest peak of each of many risk curves, from few of their values.

The logarithm of risk is concave around a peak, so the chord through two samples passes above all
that lies just beyond them. That gives a ceiling between each pair of samples. Each round samples
under every curve's highest ceiling, until none is much above the best sample.
"""

from collections.abc import Callable
from typing import TypeAlias, TypeVar

import numpy as np
from numpy.typing import NDArray

from riskcore.models.points import Floats, Indices

# The risk on some curves, at a place on each.
Curves: TypeAlias = Callable[[Indices, Floats], Floats]
_T = TypeVar("_T", bound=np.generic)

_TOLERANCE = 5e-4  # of a ceiling over the best sample, as a share of risk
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
    # Gap n runs from sample n to the next. What does not exist, past a curve's ends, is NaN.
    width = np.where(np.diff(curve, append=-1) == 0, np.diff(x, append=np.nan), np.nan)
    rise = np.diff(height, append=np.nan)
    # How far the chord on each side of a gap passes above the gap's other end.
    slope = rise / width
    from_left, from_right = (_before(slope) - slope) * width, (slope - _after(slope)) * width
    with np.errstate(divide="ignore", invalid="ignore"):
        ceiling = height + _headroom(rise, from_left, from_right)
        top = x + width * _top_of_parabola(rise, width, from_left, from_right)
    gap = _first_largest(curve, ceiling)
    trial = np.where(ceiling[gap] > height[best] + _TOLERANCE, top[gap], np.nan)

    # A curve that is best at its first or last sample is followed onward, in growing steps.
    searched, before, after = curve[best], _before(width)[best], width[best]
    first, last = np.isnan(before) & (rise[best] < 0), np.isnan(after)
    onward = np.clip(x[best] + 1.5 * np.where(first, -after, before), low[searched], high[searched])
    trial = np.where((first | last) & (onward != x[best]), onward, trial)
    return searched[~np.isnan(trial)], trial[~np.isnan(trial)]


def _before(values: NDArray[_T]) -> NDArray[_T]:
    return np.roll(values, 1)


def _after(values: NDArray[_T]) -> NDArray[_T]:
    return np.roll(values, -1)


def _headroom(rise: Floats, from_left: Floats, from_right: Floats) -> Floats:
    """The ceiling over a gap's start, which is where the two chords meet.

    A chord that passes below the gap's other end shows a valley between two peaks, and bounds
    nothing. One that leads out of a valley may be too flat. There, the higher chord counts alone.
    """
    concave = (
        (from_left >= 0) & (from_right > 0) & ~_before(from_left < 0) & ~_after(from_right < 0)
    )
    meeting = (rise + from_left) * from_right / (from_left + from_right)
    alone = np.fmax(rise + from_left, from_right)
    return np.nan_to_num(np.where(concave, meeting, alone), nan=-np.inf)


def _top_of_parabola(rise: Floats, width: Floats, from_left: Floats, from_right: Floats) -> Floats:
    """As a share of the gap, for the parabola through its ends and the nearer next sample."""
    left, right = from_left / (width + _before(width)), from_right / (width + _after(width))
    use_left = ~(right > 0) | ((left > 0) & (_before(width) < _after(width)))
    bend = np.where(use_left, left, right) * width
    return np.clip(0.5 + rise / (2 * bend), _MARGIN, 1 - _MARGIN)

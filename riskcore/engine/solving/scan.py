"""Looking between a grid's values for what the grid passes over.

Positions are in ticks, the solver's unit, and ascend from the safe end of the axis. Only the first
stretch that meets the TLS is of interest, so nothing is kept beyond the failure that ends it.
"""

from collections.abc import Callable
from dataclasses import dataclass, fields
from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

from riskcore.models.model import Arrays
from riskcore.models.points import Floats, Indices

Ask: TypeAlias = Callable[[Indices, Floats], Arrays]
StepAt: TypeAlias = Callable[[Indices, Floats], Floats]
Mask: TypeAlias = NDArray[np.bool_]

# Ripples of rounding on a level stretch would multiply without end. So a peak or dip is followed
# only if growing this many times, in log risk, would take it to the TLS.
_MOST_GROWTH = 1000
_ROUNDING = 1e-9
_LEAST_RISK = 1e-300

_FAR_ABOVE = 2


@dataclass(frozen=True)
class Samples:
    """What is known of risk along the axis, ordered by row and then by position."""

    row: Indices
    tick: Floats
    risk: Floats
    reason: NDArray[np.int8]

    def take(self, index: Indices | Mask) -> "Samples":
        return Samples(*(getattr(self, field.name)[index] for field in fields(self)))

    def with_new(self, before: Indices, new: "Samples") -> "Samples":
        parts = ((getattr(self, field.name), getattr(new, field.name)) for field in fields(self))
        return Samples(*(np.insert(old, before, added) for old, added in parts))

    def meets(self, tls: Floats) -> Mask:
        """False for NaN: a missing value is never safe."""
        return self.risk <= tls[self.row]

    def starts(self) -> Mask:
        return np.diff(self.row, prepend=-1) != 0

    def any_earlier(self, marked: Mask) -> Mask:
        """Whether a sample nearer the safe end of the same row is marked."""
        earlier: Indices = np.cumsum(marked) - marked
        return earlier > np.maximum.accumulate(np.where(self.starts(), earlier, 0))


def scan(samples: Samples, ask: Ask, tls: Floats, step_at: StepAt, usual_step: float) -> Samples:
    """Add samples until no gap is wider than the model's step, and each peak and dip is found.

    A peak among samples that meet the TLS may hide a failure, and a dip among those that fail may
    hide a window.
    """
    while True:
        meets = samples.meets(tls)
        samples = samples.take(~samples.any_earlier(~meets & samples.any_earlier(meets)))
        step_ticks = step_at(samples.row, samples.tick)
        # Far above the TLS only a window could hide, and to miss one errs on the safe side.
        far = samples.risk > _FAR_ABOVE * tls[samples.row]
        step_ticks = np.where(
            far & np.roll(far, -1), np.maximum(step_ticks, usual_step), step_ticks
        )
        gap, tick = _across_wide_gaps(samples, step_ticks)
        # A row turns to its peaks once it has no wide gap, whatever the other rows have.
        peak_gap, peak_tick = _beside_extremes(samples, tls, np.isfinite(step_ticks))
        ready = ~np.isin(samples.row[peak_gap], samples.row[gap])
        gap, tick = np.append(gap, peak_gap[ready]), np.append(tick, peak_tick[ready])
        if not gap.size:
            return samples
        answer = ask(samples.row[gap], tick)
        new = Samples(samples.row[gap], tick, answer["risk"], answer["reason"])
        samples = samples.with_new(gap + 1, new)


def _gaps(samples: Samples) -> tuple[Floats, Floats, Mask]:
    """The whole ticks at or just outside each gap's ends, and whether another lies between."""
    low, high = np.floor(samples.tick[:-1]), np.ceil(samples.tick[1:])
    return low, high, (np.diff(samples.row) == 0) & (high - low > 1)


def _across_wide_gaps(samples: Samples, step_ticks: Floats) -> tuple[Indices, Floats]:
    """Even steps across each gap that is too wide. Gap i follows sample i."""
    low, high, has_room = _gaps(samples)
    pieces = np.ceil(np.diff(samples.tick) / np.maximum(step_ticks[:-1], 1) - 1e-9)
    count = np.where(has_room, np.maximum(pieces - 1, 0), 0).astype(np.intp)
    gap = np.repeat(np.arange(count.size), count)
    number = np.arange(gap.size) - np.repeat(np.cumsum(count) - count, count) + 1
    return gap, low[gap] + np.floor(number * (high - low)[gap] / pieces[gap])


def _beside_extremes(samples: Samples, tls: Floats, may_turn: Mask) -> tuple[Indices, Floats]:
    """The middle of the gaps on both sides of each peak and dip.

    At an end of the axis, one tick inwards shows whether risk turns within the last gap.
    """
    low, high, has_room = _gaps(samples)
    first = samples.starts()
    last = np.roll(first, -1)
    with np.errstate(all="ignore"):
        # Log risk above the TLS, and how much nearer to the TLS that is than at each neighbour:
        # NaN where there is no neighbour, or an impossible one.
        level = np.log(np.maximum(samples.risk, _LEAST_RISK) / tls[samples.row])
        towards_tls = np.where(samples.meets(tls), 1, -1)
        over_previous = np.where(first, np.nan, towards_tls * (level - np.roll(level, 1)))
        over_next = np.where(last, np.nan, towards_tls * (level - np.roll(level, -1)))
    # Strict on one side, so that two equal samples count once.
    extreme = ~np.isnan(level) & ~(over_previous <= 0) & ~(over_next < 0)
    extreme &= may_turn | ~(first | last)
    height = np.maximum(np.where(first, 0, over_previous), np.where(last, 0, over_next))
    extreme &= ~(_MOST_GROWTH * height < np.maximum(np.abs(level), _ROUNDING * _MOST_GROWTH))
    gap = np.flatnonzero(has_room & (extreme[:-1] | extreme[1:]))
    at_start, at_end = (extreme & first)[gap], (extreme & last)[gap + 1]
    middle = np.floor((low[gap] + high[gap]) / 2)
    return gap, np.select([at_start, at_end], [low[gap] + 1, high[gap] - 1], middle)

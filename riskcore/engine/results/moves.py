"""Which way a result moved.

A limit stands for the stretch of values that meet the TLS. A result is less safe when a value of
the old stretch is outside the new one, since whoever works to the old limit no longer meets the
TLS. That is also the way in which a higher risk moves a limit.
"""

from dataclasses import dataclass
from enum import IntEnum

import numpy as np
from numpy.typing import NDArray

from riskcore.engine.solving.solver import Status
from riskcore.models.model import Arrays
from riskcore.models.points import Floats
from riskcore.models.values import label
from riskcore.study.sweep import Sweep

# Another processor or library may change the last digits of a risk.
RELATIVE_TOLERANCE = 1e-6


class Direction(IntEnum):
    """In the order in which they are reported."""

    LESS_SAFE = 0
    MORE_PERMISSIVE = 1
    SEARCHED_DIFFERENTLY = 2  # the results differ, and yet both can be right
    UNMOVED = 3


@dataclass(frozen=True)
class Stretch:
    """What meets the TLS at each point, with the axis turned to ascend from its safe end.

    `start` and `end` are NaN where nothing does. `closed` is false where the stretch ends only
    because the search did.
    """

    start: Floats
    end: Floats
    closed: NDArray[np.bool_]

    @classmethod
    def of(cls, limits: Arrays, sweep: Sweep) -> "Stretch":
        """From the variables of limits.nc. Those of a window may be absent."""
        sign, status = safe_sign(sweep), limits["status"]
        window = status == Status.WINDOW
        absent = np.full(status.shape, np.nan)
        low, high = (sign * limits.get(name, absent) for name in ("window_from", "window_to"))
        end = np.where(window, np.fmax(low, high), sign * limits["limit"])
        start = np.where(window, np.fmin(low, high), np.where(np.isnan(end), np.nan, -np.inf))
        open_ = np.where(window, end >= sign * sweep.searched[1], status == Status.MET_THROUGHOUT)
        return cls(start, end, ~open_)

    def loses_to(self, other: "Stretch", margin: float = 0.0) -> NDArray[np.bool_]:
        """Where `other` rules out a value of this stretch."""
        starts_later = other.start > self.start + margin
        ends_sooner = other.closed & (other.end < self.end - margin)
        return ~np.isnan(self.end) & (starts_later | ends_sooner | np.isnan(other.end))


@dataclass(frozen=True)
class Moves:
    """A `Direction` for each point, and a relative size that only orders them."""

    direction: NDArray[np.int8]
    size: Floats


def limit_moves(old: Stretch, new: Stretch, gave_up: Sweep | None = None) -> Moves:
    """`gave_up` is the old sweep, if its "never met" says only that the safe end fails."""
    gained = new.loses_to(old)
    if gave_up:
        tried = safe_sign(gave_up) * gave_up.searched[0]
        gained &= ~np.isnan(old.end) | ((new.start <= tried) & (tried <= new.end))
    size = np.maximum(relative_gap(old.end, new.end), relative_gap(old.start, new.start))
    differs = (size > 0) | (old.closed != new.closed)
    return Moves(_directions(old.loses_to(new), gained, differs), size)


def risk_moves(old: Floats, new: Floats) -> Moves:
    """A point that has become impossible is less safe: a missing value is never safe."""
    moved = relative_gap(old, new) > RELATIVE_TOLERANCE
    higher = moved & (np.isnan(new) | (new > old))
    with np.errstate(divide="ignore", invalid="ignore"):
        size = np.nan_to_num(np.abs(np.log(new) - np.log(old)), nan=np.inf, posinf=np.inf)
    return Moves(_directions(higher, moved, moved), size)


def relative_gap(first: Floats, second: Floats) -> Floats:
    """Infinite where only one is missing or infinite."""
    with np.errstate(invalid="ignore"):
        # The floor keeps underflow from counting as a difference.
        scale = np.maximum(np.maximum(np.abs(first), np.abs(second)), 1e-300)
        gap = np.nan_to_num(np.abs(first - second) / scale, nan=np.inf)
    return np.where((first == second) | (np.isnan(first) & np.isnan(second)), 0.0, gap)


def describe_limit(sweep: Sweep, limits: Arrays, point: int) -> str:
    """One limit in a few words, unrounded."""
    value = {name: label(float(array[point])) for name, array in limits.items()}
    bound = "up to" if safe_sign(sweep) > 0 else "from"
    if limits["status"][point] == Status.WINDOW:
        return f"only from {value.get('window_from')} to {value.get('window_to')}"
    if np.isnan(limits["limit"][point]):
        return "never met"
    throughout = limits["status"][point] == Status.MET_THROUGHOUT
    return f"{bound} {value['limit']}{', the end of the search' if throughout else ''}"


def safe_sign(sweep: Sweep) -> int:
    """1 where the safe end of the solved axis is the low one, else -1."""
    return sweep.parameter(str(sweep.solve)).sign_from_safe_end


def _directions(*masks: NDArray[np.bool_]) -> NDArray[np.int8]:
    return np.select(masks, list(Direction)[:-1], Direction.UNMOVED).astype(np.int8)

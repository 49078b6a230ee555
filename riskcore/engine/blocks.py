"""Cutting a grid into blocks: the unit of a task, of the point store and of NetCDF compression."""

import itertools
import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass

from riskcore.models.model import Axes
from riskcore.models.values import label

MAX_BLOCK_POINTS = 200_000
# Long enough to hide a task's overhead, short enough that a crash loses little.
BLOCK_SECONDS = 2.0


@dataclass(frozen=True)
class Block:
    """A box within a grid. Its arrays are flat, in C order over `axes`."""

    slices: Mapping[str, slice]
    axes: Axes

    @property
    def size(self) -> int:
        return math.prod(map(len, self.axes.values()))

    def region(self, dims: Sequence[str]) -> tuple[slice, ...]:
        return tuple(self.slices.get(name, slice(None)) for name in dims)

    def shape(self, dims: Sequence[str]) -> tuple[int, ...]:
        return tuple(len(self.axes[name]) for name in dims)

    def __str__(self) -> str:
        return ", ".join(
            f"{name}={label(values[0])}" + (f"..{label(values[-1])}" if len(values) > 1 else "")
            for name, values in self.axes.items()
        )


def block_lengths(axes: Axes, shares: Sequence[str], max_points: float) -> dict[str, int]:
    """A block's length along each axis. Axes in `shares` are cut last, the first of them least."""
    order = [name for name in shares if name in axes]
    order += [name for name in reversed(list(axes)) if name not in order]
    room = max(1, int(max_points))
    lengths = {}
    for name in order:
        count = len(axes[name])
        lengths[name] = math.ceil(count / math.ceil(count / room))
        room //= lengths[name]
    return lengths


def cut(axes: Axes, lengths: Mapping[str, int]) -> Iterator[Block]:
    pieces = [
        [slice(start, start + lengths[name]) for start in range(0, len(values), lengths[name])]
        for name, values in axes.items()
    ]
    for corner in itertools.product(*pieces):
        slices = dict(zip(axes, corner, strict=True))
        yield Block(slices, {name: axes[name][piece] for name, piece in slices.items()})

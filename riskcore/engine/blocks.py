"""Cutting a grid into chunks, the unit of a file, and chunks into blocks, the unit of a task."""

import itertools
import math
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from riskcore.models.model import Axes
from riskcore.models.points import Indices
from riskcore.models.values import label

MAX_BLOCK_POINTS = 200_000
# Long enough to hide a task's overhead, short enough that a crash loses little.
BLOCK_SECONDS = 2.0


@dataclass(frozen=True)
class Block:
    """A box within a grid. Its arrays are flat, in C order over `axes`.

    `chunk` is the larger box that it was cut from, if any.
    """

    slices: Mapping[str, slice]
    axes: Axes
    chunk: "Block | None" = None

    @property
    def size(self) -> int:
        return math.prod(map(len, self.axes.values()))

    def region(self, dims: Sequence[str]) -> tuple[slice, ...]:
        return tuple(self.slices.get(name, slice(None)) for name in dims)

    def shape(self, dims: Sequence[str]) -> tuple[int, ...]:
        return tuple(len(self.axes[name]) for name in dims)

    def rows(self) -> Indices:
        """Where the block's points lie in the arrays of its chunk."""
        chunk = self.chunk or self
        spans = [
            range(piece.start - chunk.slices[name].start, piece.stop - chunk.slices[name].start)
            for name, piece in self.slices.items()
        ]
        return flat_positions(map(len, chunk.axes.values()), spans)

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


def cut(axes: Axes, lengths: Mapping[str, int], chunk: Block | None = None) -> Iterator[Block]:
    """The blocks that cover the grid of `axes`, or only one chunk of it."""
    pieces = []
    for name, values in axes.items():
        first, end, _ = (chunk.slices[name] if chunk else slice(None)).indices(len(values))
        step = lengths[name]
        pieces.append([slice(start, min(start + step, end)) for start in range(first, end, step)])
    for corner in itertools.product(*pieces):
        slices = dict(zip(axes, corner, strict=True))
        yield Block(slices, {name: axes[name][piece] for name, piece in slices.items()}, chunk)


def flat_positions(shape: Iterable[int], spans: Iterable[Sequence[int] | Indices]) -> Indices:
    """The flat index, in a grid of this shape, of each combination of positions on its axes."""
    flat = np.zeros(1, dtype=np.intp)
    for length, span in zip(shape, spans, strict=True):
        if (length, len(span)) != (1, 1):  # most parameters are fixed
            flat = np.add.outer(flat * length, np.asarray(span, np.intp)).ravel()
    return flat

"""A computation over a grid, in the one form that the engine runs."""

import math
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import TypeAlias

import numpy as np

from riskcore.engine.blocks import BLOCK_SECONDS, Block, block_lengths, cut
from riskcore.engine.code import Code
from riskcore.engine.results.variables import Kind
from riskcore.engine.store.entries import NAME_DIGITS
from riskcore.engine.store.points import PointStore
from riskcore.fingerprint import digest
from riskcore.models.model import Arrays, Axes
from riskcore.models.points import Indices
from riskcore.study.sweep import Sweep

Task: TypeAlias = Callable[[], Arrays]


@dataclass(frozen=True)
class Work:
    """Variables to compute over a grid. `key` covers all that they depend on besides `axes`.

    A type such as "(3,)<f8" in `dtypes` gives arrays of shape (points, 3).
    """

    kind: Kind
    sweep: Sweep
    code: Code
    key: str
    axes: Axes
    dims: tuple[str, ...]
    dtypes: Mapping[str, str]
    seconds_per_point: float
    max_block_points: int
    task: Callable[[Block, Indices], Task]

    @property
    def size(self) -> int:
        return math.prod(map(len, self.axes.values()))

    @property
    def bytes_per_point(self) -> int:
        return sum(np.dtype(dtype).itemsize for dtype in self.dtypes.values())

    @property
    def store_name(self) -> str:
        """The folder of a store that holds these points."""
        return f"{self.sweep.model.name}-{digest(self.key, dict(self.dtypes))[:NAME_DIGITS]}"

    def chunk_lengths(self) -> dict[str, int]:
        """Chunks depend on the grid alone, so a file is the same wherever it was computed."""
        return block_lengths(self.axes, self.sweep.model.shares, self.max_block_points)

    def chunks(self) -> Iterator[Block]:
        return cut(self.axes, self.chunk_lengths())

    def split(self, chunk: Block, seconds: float) -> Iterator[Block]:
        """The chunk as blocks that each take at most about this long."""
        points = seconds / self.seconds_per_point
        return cut(self.axes, block_lengths(chunk.axes, self.sweep.model.shares, points), chunk)

    def blocks(self, seconds: float = BLOCK_SECONDS) -> Iterator[Block]:
        for chunk in self.chunks():
            yield from self.split(chunk, seconds)

    def open_store(self, root: Path | None, reuse: bool = True) -> PointStore:
        return PointStore(root / self.store_name if root else None, self.dtypes, reuse)

"""A computation over a grid, in the one form that the engine runs."""

import math
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import TypeAlias

from riskcore.engine.blocks import BLOCK_SECONDS, Block, block_lengths, cut
from riskcore.engine.code import Code
from riskcore.engine.store import PointStore
from riskcore.models.model import Arrays, Axes
from riskcore.models.points import Indices
from riskcore.study.sweep import Sweep

Task: TypeAlias = Callable[[], Arrays]


@dataclass(frozen=True)
class Work:
    """Variables to compute over a grid. `key` covers all that they depend on besides `axes`."""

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

    def block_lengths(self) -> dict[str, int]:
        points = min(self.max_block_points, BLOCK_SECONDS / self.seconds_per_point)
        return block_lengths(self.axes, self.sweep.model.shares, points)

    def blocks(self) -> Iterator[Block]:
        return cut(self.axes, self.block_lengths())

    def open_store(self, root: Path | None) -> PointStore:
        folder = root / f"{self.sweep.model.name}-{self.key[:32]}" if root else None
        return PointStore(folder, self.dtypes)

"""Going through a grid chunk by chunk, computing only what the store lacks."""

from collections.abc import Callable, Iterator
from contextlib import closing
from dataclasses import dataclass

import numpy as np

from riskcore.engine.blocks import Block
from riskcore.engine.clusters.workers import Workers
from riskcore.engine.store.entries import Mask
from riskcore.engine.store.points import PointStore
from riskcore.engine.work import Task, Work
from riskcore.models.model import Arrays


@dataclass
class _Chunk:
    """A chunk being filled. It is open while it is being cut, and for each block in flight."""

    box: Block
    arrays: Arrays
    missing: Mask
    times_open: int = 1

    def take_stored(self, store: PointStore) -> None:
        arrays, missing = store.fetch(self.box.axes)
        for name, array in self.arrays.items():
            array[~missing] = arrays[name][~missing]
        self.missing &= missing


@dataclass(frozen=True)
class _Pending:
    chunk: _Chunk
    block: Block
    missing: Mask

    def take(self, result: Arrays) -> Arrays:
        """Put the missing points into the chunk, and return all the points of the block."""
        rows = self.block.rows()
        new_rows = rows[self.missing]
        for name, array in self.chunk.arrays.items():
            array[new_rows] = result[name]
        if new_rows.size == rows.size:
            return result
        return {name: array[rows] for name, array in self.chunk.arrays.items()}

    def __str__(self) -> str:
        return str(self.block)


def fill(
    work: Work,
    store: PointStore,
    workers: Workers,
    deliver: Callable[[Block, Arrays], None],
    advance: Callable[[int], None] = lambda count: None,
) -> int:
    """Deliver every chunk, in any order, and return the number of points computed.

    Only chunks with a block in flight are in memory. Each block is stored as soon as it arrives.
    """

    def close(chunk: _Chunk) -> None:
        chunk.times_open -= 1
        if not chunk.times_open:
            deliver(chunk.box, chunk.arrays)

    def tasks() -> Iterator[tuple[_Pending, Task]]:
        for box in work.chunks():
            workers.raise_if_cancelled()
            chunk = _Chunk(box, *store.fetch(box.axes))
            for pending in _still_to_compute(work, chunk, store, workers):
                chunk.times_open += 1
                yield pending, work.task(pending.block, np.flatnonzero(pending.missing))
            close(chunk)

    def held_bytes(pending: _Pending) -> int:
        return pending.block.size * work.bytes_per_point

    computed = 0
    with closing(workers.run(work.code, tasks(), held_bytes)) as results:
        for pending, result in results:
            whole_block = pending.take(result)
            store.keep(pending.block.axes, whole_block, pending.missing)
            close(pending.chunk)
            count = int(np.count_nonzero(pending.missing))
            computed += count
            advance(count)
    return computed


def _still_to_compute(
    work: Work, chunk: _Chunk, store: PointStore, workers: Workers
) -> Iterator[_Pending]:
    """The chunk's blocks that lack points when their turn comes; other runs may share the store."""
    if not chunk.missing.any():
        return
    for block in work.split(chunk.box, workers.block_seconds(work.size * work.seconds_per_point)):
        if store.catch_up():
            chunk.take_stored(store)
        missing = chunk.missing[block.rows()]
        if missing.any():
            yield _Pending(chunk, block, missing)

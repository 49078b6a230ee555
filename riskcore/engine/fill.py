"""Going through a grid block by block, computing only what the store lacks."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass

import numpy as np

from riskcore.engine.blocks import Block
from riskcore.engine.store import Mask, PointStore
from riskcore.engine.work import Task, Work
from riskcore.engine.workers import Workers
from riskcore.models.model import Arrays


@dataclass(frozen=True)
class _Pending:
    block: Block
    arrays: Arrays
    missing: Mask

    def __str__(self) -> str:
        return str(self.block)


def count_missing(work: Work, store: PointStore) -> int:
    return sum(int(store.fetch(block.axes)[1].sum()) for block in work.blocks())


def fill(
    work: Work,
    store: PointStore,
    workers: Workers,
    deliver: Callable[[Block, Arrays], None],
    advance: Callable[[int], None],
) -> int:
    """Deliver every block, in any order, and return the number of points computed.

    Only the blocks in flight are in memory. Each is stored as soon as it arrives.
    """

    def tasks() -> Iterator[tuple[_Pending, Task]]:
        for block in work.blocks():
            arrays, missing = store.fetch(block.axes)
            if missing.any():
                yield _Pending(block, arrays, missing), work.task(block, np.flatnonzero(missing))
            else:
                deliver(block, arrays)

    computed = 0
    for pending, result in workers.run(work.code, tasks()):
        for name, array in pending.arrays.items():
            array[pending.missing] = result[name]
        store.keep(pending.block.axes, pending.arrays, pending.missing)
        deliver(pending.block, pending.arrays)
        count = int(pending.missing.sum())
        computed += count
        advance(count)
    return computed

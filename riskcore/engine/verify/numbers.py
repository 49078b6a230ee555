"""Recomputing the points that a file holds, and comparing them."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from riskcore.engine.blocks import Block, flat_positions
from riskcore.engine.clusters.workers import Workers
from riskcore.engine.results.holding import Holding
from riskcore.engine.results.moves import RELATIVE_TOLERANCE, Stretch, describe_limit, relative_gap
from riskcore.engine.results.parts import Part
from riskcore.engine.solving.solver import TICKS_PER_UNIT, Status
from riskcore.engine.verify.format_1 import as_once_solved
from riskcore.engine.verify.outcome import Difference, Tally, Verification
from riskcore.engine.work import Task, Work
from riskcore.models.model import Arrays
from riskcore.models.points import Floats, Indices, Points
from riskcore.models.values import label

# Another processor or library may change the last digits, and so move a limit by one tick.
LIMIT_TOLERANCE = 1.5 / TICKS_PER_UNIT
_ABSOLUTE_TOLERANCES = {
    **dict.fromkeys(("limit", "limit_error", "window_from", "window_to"), LIMIT_TOLERANCE),
    "effect_at": LIMIT_TOLERANCE,
    # Shares of a whole, which may be all rounding where a parameter has no effect.
    **dict.fromkeys(("total_effect", "total_effect_error"), RELATIVE_TOLERANCE),
}


@dataclass(frozen=True)
class _Batch:
    """The file's `entries` along each axis make a box. `picked` numbers points in that box."""

    block: Block
    entries: dict[str, Indices]
    picked: Indices
    flat: Indices

    def where(self, point: int, dims: tuple[str, ...]) -> str:
        row = Points.of_grid(self.block.axes, self.flat).row(point)
        return ", ".join(f"{dim}={label(row[dim])}" for dim in dims)


class Recomputation:
    """One part of a file. What it finds goes into `outcome`."""

    def __init__(self, holding: Holding, part: Part, work: Work, outcome: Verification) -> None:
        self._holding, self._part, self._work, self._outcome = holding, part, work, outcome
        self._missed_windows = Tally()
        self.size = holding.size(work.dims)
        for name, alias in part.names.items():
            is_whole = np.dtype(part.layout.variables[name].dtype).kind == "i"
            absolute = 0.0 if is_whole else _ABSOLUTE_TOLERANCES.get(name)
            tolerance = RELATIVE_TOLERANCE if absolute is None else absolute
            outcome.differences[alias] = Difference(absolute is None, tolerance)

    def run(self, workers: Workers, count: int, random: np.random.Generator) -> Iterator[int]:
        """Check `count` random points, and yield how many more are done."""
        work = self._work
        workers.expect(count * work.seconds_per_point)
        tasks = self._tasks(list(work.blocks(workers.block_seconds())), count, random)
        for batch, fresh in workers.run(
            work.code, tasks, lambda batch: batch.flat.size * work.bytes_per_point
        ):
            self._compare(batch, fresh)
            yield batch.flat.size
        if (missed := self._missed_windows).count:
            self._outcome.notes.append(
                f'Limits that the file calls "never met", but which are met in a window away from '
                f"the safe end: {missed.count:,}. For one, {missed.example}. That is the cautious "
                "side; run the study again to get the windows."
            )

    def _tasks(
        self, blocks: list[Block], count: int, random: np.random.Generator
    ) -> Iterator[tuple[_Batch, Task]]:
        dims, positions = self._work.dims, self._holding.positions
        sizes = [math.prod(map(len, self._entries(block).values())) for block in blocks]
        counts = random.multivariate_hypergeometric(sizes, count)
        for block, size, wanted in zip(blocks, sizes, counts, strict=True):
            if wanted:
                entries = self._entries(block)
                spans = [positions[dim][entries[dim]] - block.slices[dim].start for dim in dims]
                picked = np.sort(random.choice(size, wanted, replace=False))
                flat = flat_positions(block.shape(dims), spans)[picked]
                yield _Batch(block, entries, picked, flat), self._work.task(block, flat)

    def _entries(self, block: Block) -> dict[str, Indices]:
        held = {dim: self._holding.positions[dim] for dim in self._work.dims}
        return {
            dim: np.flatnonzero((block.slices[dim].start <= at) & (at < block.slices[dim].stop))
            for dim, at in held.items()
        }

    def _compare(self, batch: _Batch, fresh: Arrays) -> None:
        part, count = self._part, batch.flat.size
        stored = {name: self._stored(name, batch) for name in part.names}
        if part.kind == "limits" and stored.keys() >= {"limit", "status"}:
            fresh = self._due_limits(batch, {n: a[:, 0] for n, a in stored.items()}, fresh)
        for name, alias in part.names.items():
            own = [self._holding.positions[dim] for dim in part.layout.variables[name].own_dims]
            due = fresh[name][np.ix_(np.arange(count), *own)].reshape(count, -1).astype(float)
            difference = self._outcome.differences[alias]
            gaps = _gaps(stored[name], due, difference.relative).max(axis=1)
            if gaps.max() > difference.largest:
                difference.largest = float(gaps.max())
                difference.where = batch.where(int(gaps.argmax()), self._work.dims)

    def _stored(self, name: str, batch: _Batch) -> Floats:
        """By point, and then along the variable's own dimensions. Flags get today's numbers."""
        alias, layout = self._part.names[name], self._part.layout
        box = self._holding.read(alias, layout.dims_of(name), batch.entries)
        own_size = self._holding.size(layout.variables[name].own_dims)
        values = box.reshape(-1, own_size)[batch.picked].astype(float)
        todays = layout.variables[name].attributes.get("flag_meanings", "").split()
        if not todays or alias in self._outcome.faults:
            return values
        meanings = self._holding.dataset[alias].flag_meanings.split()
        numbers = [todays.index(meaning) if meaning in todays else np.nan for meaning in meanings]
        return np.select([values == flag for flag in range(len(numbers))], numbers, np.nan)

    def _due_limits(self, batch: _Batch, stored: Arrays, fresh: Arrays) -> Arrays:
        """`fresh`, but for what an earlier solver is known to have given. Counts unsafe limits."""
        sweep, outcome = self._work.sweep, self._outcome
        said, found = Stretch.of(stored, sweep), Stretch.of(fresh, sweep)
        unsafe = said.loses_to(found, LIMIT_TOLERANCE)
        self._count(outcome.unsafe_limits, unsafe, batch, stored, fresh)
        if outcome.same_code:
            return fresh

        due = {name: array.copy() for name, array in fresh.items()}
        missed = (stored["status"] == Status.NEVER_MET) & (fresh["status"] == Status.WINDOW)
        self._count(self._missed_windows, missed, batch, stored, fresh)
        due["status"][missed] = Status.NEVER_MET
        due["window_from"][missed] = due["window_to"][missed] = np.nan

        doubted = np.flatnonzero(unsafe & np.isfinite(stored["limit"]))
        if outcome.format_version == 1 and doubted.size:
            rows = Points.of_grid(batch.block.axes, batch.flat[doubted]).without("tls")
            limit, status = stored["limit"][doubted], stored["status"][doubted]
            honest, reason = as_once_solved(sweep, rows, limit, status)
            for name, values in (("limit", limit), ("status", status), ("reason", reason)):
                due[name][doubted[honest]] = values[honest]
        return due

    def _count(
        self, tally: Tally, marked: NDArray[np.bool_], batch: _Batch, stored: Arrays, fresh: Arrays
    ) -> None:
        sizes = np.where(marked, relative_gap(stored["limit"], fresh["limit"]), -1)
        tally.count += int(marked.sum())
        if sizes.max() > tally.size:
            point, tally.size = int(sizes.argmax()), float(sizes.max())
            said, due = (describe_limit(self._work.sweep, side, point) for side in (stored, fresh))
            where = batch.where(point, self._work.dims)
            tally.example = f"the file has '{said}' for '{due}'" + (f" at {where}" if where else "")


def _gaps(stored: Floats, fresh: Floats, relative: bool) -> NDArray[Any]:
    """Infinite where only one side is missing."""
    gaps = relative_gap(stored, fresh)
    with np.errstate(invalid="ignore"):
        return (
            gaps if relative else np.where((gaps > 0) & (gaps < np.inf), abs(stored - fresh), gaps)
        )

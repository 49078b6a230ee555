"""Computing a sweep into its NetCDF files."""

from collections.abc import Callable
from contextlib import nullcontext
from dataclasses import dataclass
from functools import partial
from pathlib import Path

import numpy as np

from riskcore.engine.blocks import Block
from riskcore.engine.clusters.workers import Workers
from riskcore.engine.computations import limit_work, risk_work, uncertainty_work
from riskcore.engine.estimate import Estimate
from riskcore.engine.fill import fill
from riskcore.engine.results import netcdf, provenance
from riskcore.engine.store.claims import claiming
from riskcore.engine.work import Work
from riskcore.models.model import Arrays
from riskcore.models.points import Indices
from riskcore.study.sweep import Sweep

RISK_FILE = "risk.nc"
LIMITS_FILE = "limits.nc"
UNCERTAINTY_FILE = "uncertainty.nc"


@dataclass(frozen=True)
class Archive:
    """A result file and the work that fills it."""

    work: Work
    path: Path

    def write(
        self,
        workers: Workers,
        store_root: Path | None = None,
        study_text: str | None = None,
        advance: Callable[[int], None] = lambda count: None,
        reuse: bool = True,
    ) -> Path:
        """`store_root` is where points are kept for reuse; `advance` hears of new ones.

        Without `reuse`, every point is computed afresh. Threads may write archives side by side.
        """
        workers.raise_if_cancelled()
        with claiming(store_root, self.work, self.path) if store_root else nullcontext():
            store = self.work.open_store(store_root, reuse)
            with netcdf.writing(self.path, self.work) as writer:
                computed = fill(self.work, store, workers, writer.write, advance)
                writer.describe(provenance.record(self.work, study_text, computed))
        return self.path

    def estimate(self, store_root: Path | None, reuse: bool = True) -> Estimate:
        return Estimate.of(self.work, self.work.open_store(store_root, reuse))


def risk_archive(sweep: Sweep, folder: Path) -> Archive:
    return Archive(risk_work(sweep), folder / RISK_FILE)


def limits_archive(sweep: Sweep, folder: Path) -> Archive:
    """Solves from the folder's risk.nc, which must by then be this sweep's."""
    read_grid = partial(netcdf.read_solved_axis, folder / RISK_FILE, sweep)
    return Archive(limit_work(sweep, _ByChunk(read_grid)), folder / LIMITS_FILE)


def uncertainty_archive(sweep: Sweep, folder: Path) -> Archive:
    return Archive(uncertainty_work(sweep), folder / UNCERTAINTY_FILE)


class _ByChunk:
    """Reads a chunk once for all its blocks, since each reading decompresses whole chunks."""

    def __init__(self, read: Callable[[Block, Indices], Arrays]) -> None:
        self._read = read
        self._chunk: Block | None = None
        self._arrays: Arrays = {}

    def __call__(self, block: Block, flat: Indices) -> Arrays:
        chunk, rows = block.chunk or block, block.rows()
        if chunk is not self._chunk:
            self._chunk, self._arrays = chunk, self._read(chunk, np.arange(chunk.size))
        arrays = {name: array[rows[flat]] for name, array in self._arrays.items()}
        if rows[-1] == chunk.size - 1:  # the last block: a study has many archives
            self._chunk, self._arrays = None, {}
        return arrays

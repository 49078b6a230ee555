"""Computing a sweep into its files, risk.nc and limits.nc."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from pathlib import Path

from riskcore.engine import netcdf, provenance
from riskcore.engine.computations import limit_work, risk_work
from riskcore.engine.fill import fill
from riskcore.engine.work import Work
from riskcore.engine.workers import Workers
from riskcore.study.sweep import Sweep

RISK_FILE = "risk.nc"
LIMITS_FILE = "limits.nc"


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
    ) -> Path:
        """`store_root` is where points are kept for reuse; `advance` hears of new ones."""
        store = self.work.open_store(store_root)
        with netcdf.writing(self.path, self.work) as writer:
            computed = fill(self.work, store, workers, writer.write, advance)
            writer.describe(provenance.record(self.work, study_text, computed))
        return self.path


def risk_archive(sweep: Sweep, folder: Path) -> Archive:
    return Archive(risk_work(sweep), folder / RISK_FILE)


def limits_archive(sweep: Sweep, folder: Path) -> Archive:
    """Solves from the folder's risk.nc, which must by then be this sweep's."""
    read_grid = partial(netcdf.read_solved_axis, folder / RISK_FILE, sweep)
    return Archive(limit_work(sweep, read_grid), folder / LIMITS_FILE)

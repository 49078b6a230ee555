"""A user's choice of where tasks run."""

from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING

from riskcore.engine.clusters.workers import Workers
from riskcore.errors import InputError
from riskcore.pipeline.progress import notify
from riskcore.study.slurm import SlurmSettings, load_slurm_settings

if TYPE_CHECKING:
    from riskcore.engine.clusters.cluster import Cluster


@dataclass(frozen=True)
class Placement:
    cores: int
    scheduler: str | None = None
    slurm: SlurmSettings | None = None

    @classmethod
    def choose(
        cls, cores: int | None, scheduler: str | None = None, slurm: Path | None = None
    ) -> "Placement":
        if scheduler and slurm:
            raise InputError("give either a scheduler or a Slurm file, not both")
        if scheduler and (":" not in scheduler or Path(scheduler).is_file()):
            scheduler = str(Path(scheduler).absolute())  # the working directory may change
        settings = load_slurm_settings(slurm) if slurm else None
        if settings:
            from riskcore.engine.clusters.slurm import require_jobqueue

            require_jobqueue()
        return cls(cores or _usable_cores(), scheduler, settings)

    def workers(self, log_folder: Path = Path()) -> Workers:
        def connect() -> "Cluster":
            from riskcore.engine.clusters import connect  # dask takes a second to import

            if self.scheduler:
                return connect.join_scheduler(self.scheduler, notify)
            if self.slurm:
                return connect.start_slurm(self.slurm, log_folder, notify)
            return connect.start_local(self.cores, notify)

        is_local = not (self.scheduler or self.slurm)
        return Workers(connect) if is_local else Workers(connect, in_process_seconds=0)


def _usable_cores() -> int:
    """dask's count honours the processor affinity and a container's quota."""
    from dask.system import cpu_count

    return cpu_count()

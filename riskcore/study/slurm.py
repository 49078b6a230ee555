"""The file that says how to ask Slurm for workers."""

from pathlib import Path
from typing import Any, Self

from pydantic import Field, model_validator

from riskcore.errors import within
from riskcore.files import read_text
from riskcore.models.values import Record
from riskcore.study.document import MAX_BYTES, parse_document


class SlurmSettings(Record):
    """Apart from `jobs` and `host`, the keys are those of dask-jobqueue's SLURMCluster."""

    jobs: int = Field(ge=1)
    cores: int = Field(ge=1)
    memory: str
    walltime: str | None = None
    queue: str | None = None
    account: str | None = None
    interface: str | None = None
    host: str | None = None
    job_extra_directives: list[str] | None = None
    job_script_prologue: list[str] | None = None

    @model_validator(mode="after")
    def _names_one_network(self) -> Self:
        # dask would otherwise accept work, from anyone, on every interface.
        if bool(self.interface) == bool(self.host):
            raise ValueError(
                "give either 'interface' (such as ib0) or 'host' (an address of this machine), "
                "to say where the nodes reach the scheduler"
            )
        return self

    def job_options(self) -> dict[str, Any]:
        return self.model_dump(exclude={"jobs", "host"}, exclude_none=True) | {
            "processes": self.cores
        }

    def cluster_options(self) -> dict[str, Any]:
        scheduler: dict[str, Any] = {"dashboard_address": "127.0.0.1:0", "dashboard": False}
        if self.host:
            scheduler["host"] = self.host
        return self.job_options() | {"scheduler_options": scheduler}


def load_slurm_settings(path: Path) -> SlurmSettings:
    text = read_text(path, MAX_BYTES)
    with within(path):
        return SlurmSettings.read(parse_document(text))

"""The run that Snakemake's `--configfile` and `--config`, or a module's `config`, describe."""

import os
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from snakemake.common.configfile import load_configfile

from riskcore.errors import InputError, suggest
from riskcore.pipeline import bundle

_KEYS = ("study", "out", "store", "scheduler", "slurm")


@dataclass(frozen=True)
class Options:
    """`out` is spelt as rules and targets must spell it."""

    study: Path
    out: str
    store: Path | None
    scheduler: str | None
    slurm: Path | None

    @classmethod
    def read(cls, config: Mapping[str, Any], config_files: Sequence[Path]) -> "Options":
        """A config file is a whole study. It is read afresh, never merged with another."""
        if len(config_files) + ("study" in config) > 1:
            raise InputError("give one study, with --configfile or with --config study=FILE")
        from_file = load_configfile(config_files[0]) if config_files else {}
        for key, value in config.items():
            if key not in _KEYS and (key not in from_file or repr(from_file[key]) != repr(value)):
                raise InputError(f"--config {key} is not an option; {suggest(key, _KEYS)}")
        study = config_files[0] if config_files else _path(config, "study")
        out = Path(os.path.normpath(_path(config, "out") or "results")).as_posix()
        if {"{", "}"} & set(out):
            raise InputError(f"Snakemake takes the braces in {out} for wildcards; use riskcore run")
        scheduler = config.get("scheduler")
        return cls(
            Path(study or bundle.SHIPPED_STUDY),
            out,
            _path(config, "store"),
            str(scheduler) if scheduler else None,
            _path(config, "slurm"),
        )


def _path(config: Mapping[str, Any], key: str) -> Path | None:
    if (value := config.get(key)) is None:
        return None
    if not isinstance(value, str | Path):  # 2026.10 has by now become 2026.1
        raise InputError(f"Snakemake does not read this '{key}' as text; start the path with ./")
    return Path(value)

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
        files = {path: load_configfile(path) for path in config_files}
        study = _study(config, files)
        for key, value in config.items():
            in_a_file = any(key in f and repr(f[key]) == repr(value) for f in files.values())
            if key not in _KEYS and not in_a_file:
                raise InputError(f"--config {key} is not an option; {suggest(key, _KEYS)}")
        out = Path(os.path.normpath(_path(config, "out") or "results")).as_posix()
        if {"{", "}"} & set(out):
            raise InputError(f"Snakemake takes the braces in {out} for wildcards; use riskcore run")
        scheduler = config.get("scheduler")
        return cls(
            study,
            out,
            _path(config, "store"),
            str(scheduler) if scheduler else None,
            _path(config, "slurm"),
        )


def _study(config: Mapping[str, Any], files: Mapping[Path, Mapping[str, Any]]) -> Path:
    """A config file is a whole study. It is read afresh, never merged with another."""
    named = _path(config, "study")
    if named and "sweeps" not in config:
        return named
    # A file without sweeps is taken for a faulty study, rather than run the shipped one unasked.
    found = [path for path, content in files.items() if "sweeps" in content] or list(files)
    if named or len(found) > 1 or ("sweeps" in config and not found):
        raise InputError("give one study file, with --configfile or with --config study=FILE")
    return found[0] if found else bundle.SHIPPED_STUDY


def _path(config: Mapping[str, Any], key: str) -> Path | None:
    if (value := config.get(key)) is None:
        return None
    if not isinstance(value, str | Path):  # 2026.10 has by now become 2026.1
        raise InputError(f"Snakemake does not read this '{key}' as text; start the path with ./")
    return Path(value)

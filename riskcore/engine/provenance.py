"""What a result file records about its origin, and reading that back."""

import json
import platform
from collections.abc import Mapping
from datetime import UTC, datetime
from importlib.metadata import version
from typing import Any

from riskcore import __version__
from riskcore.engine.work import Work
from riskcore.errors import InputError
from riskcore.study.sweep import Sweep, read_sweep

FORMAT_VERSION = 1
_LIBRARIES = ("numpy", "scipy", "numba", "xarray", "netCDF4", "dask", "distributed", "snakemake")


def record(work: Work, study_text: str | None, computed: int) -> dict[str, Any]:
    """The global attributes. Risk does not depend on the TLS, so only limits record it."""
    sweep, solving = work.sweep, "limit" in work.dtypes
    created = datetime.now(UTC).strftime("%Y-%m-%dT%H:%M:%SZ")
    libraries = {"python": platform.python_version()} | {name: version(name) for name in _LIBRARIES}
    parameters = sweep.definition() if solving else sweep.grid_definition()
    return {
        "Conventions": "CF-1.11",
        "title": f"{'Limits' if solving else 'Collision risk'} of sweep {sweep.name}",
        "source": f"riskcore {__version__}, model {sweep.model.name}",
        "history": f"{created} written by riskcore {__version__}",
        "date_created": created,
        "format_version": FORMAT_VERSION,
        "riskcore_version": __version__,
        "code_fingerprint": work.code.fingerprint,
        "library_versions": json.dumps(libraries),
        "model": sweep.model.name,
        "sweep": sweep.name,
        "parameters": json.dumps(parameters),
        "study": study_text or json.dumps({"sweeps": {sweep.name: sweep.definition()}}),
        "points_computed": computed,
        "points_reused": work.size - computed,
    } | ({"solve": sweep.solve, "tls": sweep.tls} if solving else {})


def recorded_sweep(attributes: Mapping[str, Any]) -> Sweep:
    """The sweep that a file holds, from its attributes alone."""
    try:
        file_version = int(attributes["format_version"])
        if file_version > FORMAT_VERSION:
            raise InputError(f"its format version is {file_version}; upgrade riskcore to read it")
        return read_sweep(attributes["sweep"], json.loads(attributes["parameters"]))
    except InputError:
        raise
    except (KeyError, TypeError, ValueError):
        raise InputError(
            "it has no readable record of its parameters, so it is not a riskcore result"
        ) from None

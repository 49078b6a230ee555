"""What a result file records about its origin, and reading that back."""

import json
import platform
from collections.abc import Mapping
from dataclasses import replace
from datetime import UTC, datetime
from functools import cache
from importlib.metadata import version
from typing import Any

from riskcore import __version__
from riskcore.engine.results.layout import layout_of
from riskcore.engine.work import Work
from riskcore.errors import InputError
from riskcore.models.registry import get_model
from riskcore.models.values import plain
from riskcore.study.sweep import Sweep, read_sweep

FORMAT_VERSION = 2
_LIBRARIES = ("numpy", "scipy", "numba", "xarray", "netCDF4", "dask", "distributed", "snakemake")


def record(work: Work, study_text: str | None, computed: int) -> dict[str, Any]:
    """The global attributes. Those of the layout follow from the sweep, the rest from the run."""
    sweep, kind = work.sweep, work.kind
    created = datetime.now(UTC).strftime("%Y-%m-%dT%H:%M:%SZ")
    definition = sweep.definition() | (sweep.uncertain.definition() if sweep.uncertain else {})
    return layout_of(kind, sweep).attributes | {
        "source": f"riskcore {__version__}, model {sweep.model.name}",
        "history": f"{created} written by riskcore {__version__}",
        "date_created": created,
        "format_version": FORMAT_VERSION,
        "riskcore_version": __version__,
        "code_fingerprint": work.code.fingerprint,
        "library_versions": json.dumps(_installed_versions() | dict(work.code.libraries)),
        "study": study_text or json.dumps({"sweeps": {sweep.name: definition}}),
        "points_computed": computed,
        "points_reused": work.size - computed,
    }


@cache
def _installed_versions() -> dict[str, str]:
    return {"python": platform.python_version()} | {name: version(name) for name in _LIBRARIES}


def recorded_sweep(attributes: Mapping[str, Any]) -> Sweep:
    """The sweep that a file holds, from its attributes alone."""
    try:
        file_version = int(attributes["format_version"])
        if file_version > FORMAT_VERSION:
            raise InputError(f"its format version is {file_version}; upgrade riskcore to read it")
        sweep = read_sweep(attributes["sweep"], _with_earlier(json.loads(attributes["parameters"])))
        widen_to = attributes.get("widen_to")
        return replace(sweep, widen_to=None if widen_to is None else float(widen_to))
    except InputError:
        raise
    except (AttributeError, KeyError, TypeError, ValueError):
        raise InputError(
            "it has no readable record of its parameters, so it is not a riskcore result"
        ) from None


def _with_earlier(parameters: dict[str, Any]) -> dict[str, Any]:
    """A parameter that is younger than the file takes the value that the file was computed with."""
    by_case = {name for case in parameters.get("cases", {}).values() for name in case}
    return {
        parameter.name: plain(parameter.earlier)
        for parameter in get_model(parameters["model"]).parameters
        if parameter.earlier is not None and parameter.name not in by_case
    } | parameters

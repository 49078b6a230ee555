"""What a result file says that it holds: a sweep, and one kind of result or all of them."""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import netCDF4

from riskcore.engine.results import netcdf
from riskcore.engine.results.layout import Layout, layout_of
from riskcore.engine.results.provenance import recorded_sweep
from riskcore.engine.results.variables import BESIDE_RISK, Kind
from riskcore.errors import InputError, within
from riskcore.study.sweep import Sweep, read_sweep


@dataclass(frozen=True)
class Part:
    """One kind of result. `names` gives the name in the file of each variable of the layout."""

    kind: Kind
    layout: Layout
    names: Mapping[str, str]

    def present(self, dataset: netCDF4.Dataset) -> dict[str, str]:
        return {name: alias for name, alias in self.names.items() if alias in dataset.variables}


@contextmanager
def reading(path: Path) -> Iterator[netCDF4.Dataset]:
    """A file that a user named, which may be anything."""
    if path.is_dir():
        raise InputError(f"{path} is a folder; give one NetCDF file, such as a sweep's limits.nc")
    opened = False
    try:
        with netcdf.open_result(path) as dataset, within(path):
            opened = True
            dataset.set_auto_chartostring(False)
            yield dataset
    except OSError as error:
        if opened:
            raise
        raise InputError(f"cannot read {path} as NetCDF: {error.strerror or error}") from None
    except RuntimeError as error:
        if not str(error).startswith("NetCDF"):
            raise
        raise InputError(f"{path} is damaged: {error}") from None


def recorded_parts(dataset: netCDF4.Dataset) -> tuple[Sweep, list[Part]]:
    """A dataset of `riskcore.sweep` has several parts, and a file of a run has one."""
    attributes: dict[str, Any] = dataset.__dict__
    sweep = recorded_sweep(attributes)
    if int(attributes["format_version"]) == 1 and "solve" in attributes and not sweep.solve:
        # Such a dataset recorded only its grid in `parameters`.
        solving = sweep.grid_definition() | {"solve": attributes["solve"]}
        sweep = replace(read_sweep(sweep.name, solving, attributes.get("tls")), widen_to=None)

    wanted: dict[Kind, object] = {"risk": 1, "limits": sweep.solve, "uncertainty": sweep.uncertain}
    layouts = {kind: layout_of(kind, sweep) for kind in wanted if wanted[kind]}
    has_risk_title = str(attributes.get("title")) == layouts["risk"].attributes["title"]
    if has_risk_title or "risk" in dataset.variables:
        return sweep, [_part(kind, layout, BESIDE_RISK[kind]) for kind, layout in layouts.items()]
    return sweep, [_part(*layouts.popitem(), {})]


def _part(kind: Kind, layout: Layout, renamed: Mapping[str, str]) -> Part:
    return Part(kind, layout, {name: renamed.get(name, name) for name in layout.variables})

"""A sweep's results as one xarray Dataset: computed in memory, or read from its files."""

from collections.abc import Callable, Iterable, Mapping
from functools import partial
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import xarray

from riskcore.engine.blocks import Block
from riskcore.engine.clusters.workers import Workers
from riskcore.engine.computations import (
    limit_work,
    risk_work,
    rows_along_solved_axis,
    uncertainty_work,
)
from riskcore.engine.fill import fill
from riskcore.engine.results import netcdf, provenance
from riskcore.engine.results.layout import Layout, layout_of
from riskcore.engine.results.variables import BESIDE_RISK, Kind
from riskcore.engine.work import Work
from riskcore.models.model import Arrays
from riskcore.study.sweep import Sweep

# What limits and uncertainty add to the record of risk.
_FROM_LATER_PARTS = ("parameters", "study", "cautions", "solve", "tls", "widen_to")


class _Part(NamedTuple):
    kind: Kind
    arrays: Arrays
    attributes: Mapping[str, Any]


class InMemory:
    """The work that a sweep's dataset takes, with no file and no store."""

    def __init__(self, sweep: Sweep) -> None:
        self._sweep = sweep
        self._risk: Arrays = {}
        self._works = [risk_work(sweep)]
        if sweep.solve:
            self._works.append(
                limit_work(sweep, partial(rows_along_solved_axis, self._risk, sweep))
            )
        if sweep.uncertain:
            self._works.append(uncertainty_work(sweep))
        self.seconds = sum(work.size * work.seconds_per_point for work in self._works)

    def compute(self, workers: Workers, update: Callable[[float, float], None]) -> xarray.Dataset:
        """`update` hears of the estimated seconds done, and of their total."""
        done_seconds, parts = 0.0, []

        def advance(work: Work, count: int) -> None:
            nonlocal done_seconds
            done_seconds += count * work.seconds_per_point
            update(done_seconds, self.seconds)

        for work in self._works:
            kind = work.kind
            layout = layout_of(kind, self._sweep)
            arrays = self._risk if kind == "risk" else {}
            for name, variable in layout.variables.items():
                arrays[name] = np.empty(layout.shape(layout.dims_of(name)), variable.dtype)
            deliver = partial(_place, layout, arrays)
            computed = fill(work, work.open_store(None), workers, deliver, partial(advance, work))
            parts.append(_Part(kind, arrays, provenance.record(work, None, computed)))
        return _dataset(self._sweep, parts)


def read_dataset(sweep: Sweep, folder: Path) -> xarray.Dataset:
    """From the sweep's folder, whose files must be current."""
    wanted: dict[Kind, object] = {"risk": 1, "limits": sweep.solve, "uncertainty": sweep.uncertain}
    parts = []
    for kind in filter(wanted.get, wanted):
        with netcdf.open_result(folder / f"{kind}.nc") as file:
            arrays = {name: file[name][...] for name in layout_of(kind, sweep).variables}
            parts.append(_Part(kind, arrays, file.__dict__))
    return _dataset(sweep, parts)


def _place(layout: Layout, whole: Arrays, block: Block, arrays: Arrays) -> None:
    for name, array in whole.items():
        array[block.region(layout.dims)] = arrays[name].reshape(layout.block_shape(name, block))


def _dataset(sweep: Sweep, parts: Iterable[_Part]) -> xarray.Dataset:
    coordinates: dict[str, Any] = {}
    variables = {}
    attributes: dict[str, Any] = {}
    for kind, arrays, recorded in parts:
        layout = layout_of(kind, sweep)
        coordinates |= {n: (c.dims, c.values, c.attributes) for n, c in layout.coordinates.items()}
        for name, variable in layout.variables.items():
            dims = layout.dims_of(name)
            stored = xarray.Variable(dims, arrays[name], variable.attributes, {"zlib": bool(dims)})
            variables[BESIDE_RISK[kind].get(name, name)] = stored
        attributes |= {
            key: value
            for key, value in recorded.items()
            if kind == "risk" or key in _FROM_LATER_PARTS
        }
    return xarray.Dataset(variables, coordinates, attributes)

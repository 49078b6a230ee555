"""Reading a sweep's uncertainty.nc, which is small enough to hold whole."""

import math
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from riskcore.engine.archive import UNCERTAINTY_FILE
from riskcore.engine.results.netcdf import open_result
from riskcore.study.selection import axis_entries
from riskcore.study.sweep import TLS, Sweep
from riskcore.study.uncertain import Uncertain
from riskcore.study.view import LIMIT, Entry, View


@dataclass(frozen=True)
class Sampled:
    """Each array has one row for each cell of `view`, the nominal limit or risk, in its order."""

    view: View
    uncertain: Uncertain
    arrays: dict[str, NDArray[Any]]

    @property
    def file(self) -> str:
        return f"{self.view.sweep.name}/{UNCERTAINTY_FILE}"

    @property
    def rows(self) -> list[dict[str, Entry]]:
        names = list(self.view.axes)
        return [dict(zip(names, row, strict=True)) for row in self.view.combinations(names)]

    def at(self, name: str, place: dict[str, Entry]) -> NDArray[Any]:
        """A variable at one entry of each axis, and at the strictest TLS."""
        sweep, row = self.view.sweep, 0
        for axis, entries in self.view.axes.items():
            row = row * len(entries) + (0 if axis == TLS.name else place[axis].positions[0])
        along = place[sweep.solve].positions if sweep.solve and sweep.solve in place else ()
        return self.arrays[name][(row, *along)]

    def tls(self, row: dict[str, Entry]) -> float:
        sweep = self.view.sweep
        return sweep.targets[row[TLS.name].positions[0]] if TLS.name in row else sweep.tls


def read_sampled(sweep: Sweep, out: Path) -> Sampled:
    assert sweep.uncertain is not None
    dims = sweep.limit_dims
    count = math.prod(len(sweep.axis(name)) for name in dims)
    with open_result(out / sweep.name / UNCERTAINTY_FILE) as dataset:
        arrays = {
            name: np.reshape(variable[...], (count, *variable.shape[len(dims) :]))
            for name, variable in dataset.variables.items()
            if name not in dataset.dimensions
            and name not in (*sweep.model_axes, TLS.name)
            and variable.dimensions[: len(dims)] == dims
        }
    view = View(
        sweep, LIMIT if sweep.solve else "risk", {n: axis_entries(sweep, n) for n in dims}, {}
    )
    return Sampled(view, sweep.uncertain, arrays)

"""Reading a view from its NetCDF file, one chunk at a time, so that memory follows the view."""

import itertools
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any, TypeAlias, cast

import numpy as np
from numpy.typing import NDArray

from riskcore.engine.archive import LIMITS_FILE, RISK_FILE
from riskcore.engine.netcdf import open_result
from riskcore.engine.solver import Status
from riskcore.study.sweep import Sweep
from riskcore.study.view import LIMIT, Entry, View

# `danger` ranks the members of a band. `status` is 0 for anything but a limit.
CELL = np.dtype([("value", "f8"), ("danger", "f8"), ("status", "i1"), ("reason", "i1")])
Cells: TypeAlias = NDArray[np.void]
# The entries that one chunk holds part of, each with its positions within the chunk.
Members: TypeAlias = dict[int, list[int]]

_LARGE = np.finfo(float).max


def result_file(view: View) -> str:
    """Relative to the output folder."""
    return f"{view.sweep.name}/{LIMITS_FILE if view.quantity == LIMIT else RISK_FILE}"


@dataclass(frozen=True)
class Searched:
    """The range within which a sweep's limits were sought."""

    safe_end: float
    far_end: float

    @classmethod
    def of(cls, sweep: Sweep) -> "Searched":
        values = sweep.values[str(sweep.solve)]
        low, high = cast(float, values[0]), cast(float, values[-1])
        search = sweep.model.parameter(str(sweep.solve)).search
        return cls(low, high) if search and search.safe_end == "low" else cls(high, low)

    @property
    def upwards(self) -> bool:
        return self.safe_end < self.far_end


def read_cells(view: View, out: Path) -> Cells:
    """An array over `view.axes`. A band's cell is that of its most dangerous member."""
    entries = {**view.axes, **{name: [entry] for name, entry in view.held.items()}}
    with open_result(out / result_file(view)) as dataset:
        variable = dataset[view.quantity]
        dims = variable.dimensions
        cells = np.zeros([len(entries[name]) for name in dims], CELL)
        cells["danger"] = -np.inf
        lengths = variable.chunking() if dims else ()
        pieces = [_by_chunk(entries[name], n) for name, n in zip(dims, lengths, strict=True)]
        for corner in itertools.product(*pieces):
            chunk = _read_chunk(dataset, view, tuple(region for region, _ in corner))
            # Bands last, since they may lengthen an axis.
            for axis in sorted(range(len(dims)), key=lambda axis: dims[axis] in view.banded):
                chunk = _worst(chunk, axis, corner[axis][1])
            place = np.ix_(*(list(members) for _, members in corner))
            cells[place] = np.where(chunk["danger"] > cells["danger"][place], chunk, cells[place])
    order = [dims.index(name) for name in entries]
    return cells.transpose(order).reshape([len(axis) for axis in view.axes.values()])


def _by_chunk(entries: Sequence[Entry], length: int) -> list[tuple[slice, Members]]:
    chunks: dict[int, Members] = defaultdict(lambda: defaultdict(list))
    for number, entry in enumerate(entries):
        for position in entry.positions:
            chunks[position - position % length][number].append(position % length)
    return [(slice(start, start + length), members) for start, members in sorted(chunks.items())]


def _read_chunk(dataset: Any, view: View, region: tuple[slice, ...]) -> Cells:
    value = np.asarray(dataset[view.quantity][region])
    chunk = np.zeros(value.shape, CELL)
    chunk["value"] = value
    for name in {"status", "reason"} & set(dataset.variables):
        chunk[name] = dataset[name][region]
    if view.quantity == LIMIT:
        never = chunk["status"] == Status.NEVER_MET
        chunk["danger"] = np.select(
            [never & (chunk["reason"] > 0), never, chunk["status"] == Status.MET_THROUGHOUT],
            [np.inf, _LARGE, -_LARGE],
            -value if Searched.of(view.sweep).upwards else value,
        )
    else:
        risk = value if view.quantity == "risk" else dataset["risk"][region]
        chunk["danger"] = np.where(np.isnan(risk), np.inf, risk)
    return chunk


def _worst(chunk: Cells, axis: int, members: Members) -> Cells:
    if all(len(positions) == 1 for positions in members.values()):
        return chunk.take([positions[0] for positions in members.values()], axis)
    worst = []
    for positions in members.values():
        band = chunk.take(positions, axis)
        worst.append(np.take_along_axis(band, band["danger"].argmax(axis, keepdims=True), axis))
    return np.concatenate(worst, axis)

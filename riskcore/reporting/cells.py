"""Reading a view from its NetCDF file, one chunk at a time, so that memory follows the view."""

import itertools
from collections import defaultdict
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from riskcore.engine.archive import LIMITS_FILE, RISK_FILE
from riskcore.engine.results.netcdf import open_result
from riskcore.engine.solving.solver import Status
from riskcore.models.parameter import Parameter
from riskcore.models.points import Floats
from riskcore.reporting.numbers import exact_text, limit_text
from riskcore.study.sweep import TLS, Sweep
from riskcore.study.usual_range import from_safe_end
from riskcore.study.view import LIMIT, Entry, View

# `status` is 0 for anything but a limit. A window has its two ends, and no value.
_FLAGS = [("status", "i1"), ("reason", "i1")]
CELL = np.dtype([("value", "f8"), *_FLAGS, ("window_from", "f8"), ("window_to", "f8")])
# `danger` ranks the members of a band.
_RANKED = np.dtype([("value", "f8"), *_FLAGS, ("danger", "f8")])
Cells: TypeAlias = NDArray[np.void]
# The entries that one chunk holds part of, each with its positions among those read there.
Members: TypeAlias = dict[int, list[int]]
# Gives a variable of the file, by name, at the positions wanted within one chunk.
Read: TypeAlias = Callable[[str], NDArray[Any]]

_LARGE = np.finfo(float).max


def result_file(view: View) -> str:
    """Relative to the output folder."""
    return f"{view.sweep.name}/{LIMITS_FILE if view.quantity == LIMIT else RISK_FILE}"


@dataclass(frozen=True)
class Searched:
    """The range within which a sweep's limits were sought.

    Where the safe end of a default range fails, the search goes on out to `widest_end`.
    """

    parameter: Parameter
    safe_end: float
    far_end: float
    widest_end: float

    @classmethod
    def of(cls, sweep: Sweep) -> "Searched":
        parameter = sweep.parameter(str(sweep.solve))
        safe, *_, far = from_safe_end(sweep.model, sweep.values, parameter.name)
        return cls(parameter, safe, far, sweep.searched[0])

    @property
    def upwards(self) -> bool:
        return self.safe_end < self.far_end

    @property
    def throughout_text(self) -> str:
        return f"{'≥' if self.upwards else '≤'} {exact_text(self.far_end)}"

    def limit_text(self, limit: float, more_places: int = 0) -> str:
        is_beyond = limit < self.safe_end if self.upwards else limit > self.safe_end
        bound = self.widest_end if is_beyond else self.safe_end
        return limit_text(limit, self.parameter, self.upwards, bound, more_places)


def read_cells(view: View, out: Path) -> Cells:
    """An array over `view.axes`. A band's cell is that of its most dangerous member."""
    with open_result(out / result_file(view)) as dataset:
        rank = _rank_limits if view.quantity == LIMIT else _rank_by_risk
        ranked = _most_dangerous(dataset, view, partial(rank, view))
        cells = np.empty(ranked.shape, CELL)
        for name in ("value", "status", "reason"):
            cells[name] = ranked[name]
        cells["window_from"] = cells["window_to"] = np.nan
        if (cells["status"] == Status.WINDOW).any():
            _add_windows(cells, dataset, view)
    return cells


def skips_safe_end(view: View, cells: Cells, out: Path) -> bool:
    """Whether the search for any of these limits started further in, at a possible value."""
    sweep, name = view.sweep, str(view.sweep.solve)
    if view.quantity != LIMIT or sweep.widen_to is None or not sweep.model.reasons:
        return False
    safe_end = Entry("", (sweep.axis(name).index(Searched.of(sweep).safe_end),))
    axes = {other: entries for other, entries in view.axes.items() if other != TLS.name}
    at_end = replace(view, quantity="risk", axes=axes, held={**view.held, name: safe_end})
    shape = [1 if other == TLS.name else len(entries) for other, entries in view.axes.items()]
    impossible = read_cells(at_end, out)["reason"].reshape(shape) > 0
    return bool((impossible & ~np.isnan(cells["value"])).any())


def _add_windows(cells: Cells, dataset: Any, view: View) -> None:
    """A band with a window in it meets the TLS only where all its members do, if anywhere."""
    low, high = (
        _most_dangerous(dataset, view, partial(_rank_stretch_end, view, end))["value"]
        for end in ("window_from", "window_to")
    )
    is_window = cells["status"] == Status.WINDOW
    is_open, is_empty = is_window & (low <= high), is_window & (low > high)
    cells["window_from"][is_open], cells["window_to"][is_open] = low[is_open], high[is_open]
    cells["status"][is_empty], cells["reason"][is_empty] = Status.NEVER_MET, 0


def _rank_by_risk(view: View, read: Read) -> tuple[Floats, Floats]:
    value = read(view.quantity)
    risk = value if view.quantity == "risk" else read("risk")
    return value, np.where(np.isnan(risk), np.inf, risk)


def _rank_limits(view: View, read: Read) -> tuple[Floats, Floats]:
    limit, status = read(LIMIT), read("status")
    ranks = {
        np.inf: (status == Status.NEVER_MET) & (read("reason") > 0),
        _LARGE: status == Status.NEVER_MET,
        _LARGE / 2: status == Status.WINDOW,
        -_LARGE: status == Status.MET_THROUGHOUT,
    }
    tightness = -limit if Searched.of(view.sweep).upwards else limit
    return limit, np.select(list(ranks.values()), list(ranks), tightness)


def _rank_stretch_end(view: View, end: str, read: Read) -> tuple[Floats, Floats]:
    """One end of each member's safe stretch. A limit's stretch is open towards the safe end."""
    value = read(end)
    if Searched.of(view.sweep).upwards == (end == "window_to"):
        value = np.where(np.isnan(value), read(LIMIT), value)
    return value, np.nan_to_num(value if end == "window_from" else -value, nan=-_LARGE)


def _most_dangerous(
    dataset: Any, view: View, rank: Callable[[Read], tuple[Floats, Floats]]
) -> Cells:
    """`rank` gives the value and the danger of each point."""
    variable = dataset[view.quantity]
    dims = variable.dimensions
    entries = {name: view.axes.get(name) or [view.held[name]] for name in dims}
    cells = np.zeros([len(entries[name]) for name in dims], _RANKED)
    cells["danger"] = -np.inf
    lengths = variable.chunking() if dims else ()
    pieces = [_by_chunk(entries[name], n) for name, n in zip(dims, lengths, strict=True)]
    for corner in itertools.product(*pieces):
        read = partial(_read, dataset, [positions for positions, _ in corner])
        value, danger = rank(read)
        chunk = np.empty(value.shape, _RANKED)
        chunk["value"], chunk["danger"] = value, danger
        chunk["status"], chunk["reason"] = read("status"), read("reason")
        # Bands last, since they may lengthen an axis.
        for axis in sorted(range(len(dims)), key=lambda axis: dims[axis] in view.banded):
            chunk = _worst(chunk, axis, corner[axis][1])
        place = np.ix_(*(list(members) for _, members in corner))
        cells[place] = np.where(chunk["danger"] > cells["danger"][place], chunk, cells[place])
    order = [dims.index(name) for name in dict.fromkeys([*view.axes, *dims])]
    return cells.transpose(order).reshape([len(axis) for axis in view.axes.values()])


def _by_chunk(entries: Sequence[Entry], length: int) -> list[tuple[list[int], Members]]:
    """For each chunk along an axis: the positions to read there, and whose they are."""
    wanted = sorted({position for entry in entries for position in entry.positions})
    chunks = {key: list(run) for key, run in itertools.groupby(wanted, lambda p: p // length)}
    among = {position: i for run in chunks.values() for i, position in enumerate(run)}
    members: dict[int, Members] = {key: defaultdict(list) for key in chunks}
    for number, entry in enumerate(entries):
        for position in entry.positions:
            members[position // length][number].append(among[position])
    return [(chunks[key], members[key]) for key in chunks]


def _read(dataset: Any, positions: Sequence[list[int]], name: str) -> NDArray[Any]:
    """A flag that the file lacks is 0."""
    if name not in dataset.variables:
        return np.zeros((), np.int8)
    box = np.asarray(dataset[name][tuple(slice(run[0], run[-1] + 1) for run in positions)])
    return np.asarray(box[np.ix_(*(np.subtract(run, run[0]) for run in positions))])


def _worst(chunk: Cells, axis: int, members: Members) -> Cells:
    if list(members.values()) == [[i] for i in range(chunk.shape[axis])]:
        return chunk
    if all(len(positions) == 1 for positions in members.values()):
        return chunk.take([positions[0] for positions in members.values()], axis)
    worst = []
    for positions in members.values():
        band = chunk.take(positions, axis)
        worst.append(np.take_along_axis(band, band["danger"].argmax(axis, keepdims=True), axis))
    return np.concatenate(worst, axis)

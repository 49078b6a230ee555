"""The results that a user names: a file, a sweep's folder or a whole output folder."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any, TypeAlias, get_args

import numpy as np

from riskcore.engine.results.holding import Holding, locate
from riskcore.engine.results.parts import Part, reading, recorded_parts
from riskcore.engine.results.variables import Kind
from riskcore.engine.solving.solver import Status
from riskcore.errors import InputError
from riskcore.models.model import Arrays, Axes
from riskcore.study.document import parse_document
from riskcore.study.sweep import Sweep

_FILES = [f"{kind}.nc" for kind in get_args(Kind)]


@dataclass(frozen=True)
class Grid:
    """Some variables over `dims`. `axes` has the values held, of the fixed parameters too."""

    axes: Axes
    dims: tuple[str, ...]
    arrays: Arrays


@dataclass(frozen=True)
class Result:
    """One kind of result of one sweep."""

    path: Path
    sweep: Sweep
    part: Part
    attributes: Mapping[str, Any]

    def sweeps_of_its_study(self) -> list[str]:
        try:
            return list(parse_document(str(self.attributes["study"]))["sweeps"])
        except (InputError, KeyError, TypeError):
            return [self.sweep.name]

    def read(self, needed: Sequence[str], optional: Sequence[str] = ()) -> Grid:
        """These variables share their dimensions."""
        layout, dims = self.part.layout, self.part.layout.dims_of(needed[0])
        coordinates = {n: c for n, c in layout.coordinates.items() if not c.dims or n in dims}
        with reading(self.path) as dataset:
            present = self.part.present(dataset)
            if absent := [name for name in needed if name not in present]:
                raise InputError(f"it lacks the variable {absent[0]}; give the whole file")
            positions = {name: locate(dataset, name, c.values) for name, c in coordinates.items()}
            holding = Holding(dataset, positions)
            names = [name for name in (*needed, *optional) if name in present]
            arrays = {name: holding.read(present[name], dims) for name in names}
            if not np.isin(arrays.get("status", 0), list(Status)).all():
                raise InputError("its status has been masked or altered; give the file as written")
        recorded = {name: c.values.ravel().tolist() for name, c in coordinates.items()}
        recorded |= {name: list(values) for name, values in self.sweep.values.items()}
        axes = {name: [recorded[name][i] for i in held] for name, held in positions.items()}
        return Grid(axes, dims, arrays)


# The results of one sweep, the fullest last.
Results: TypeAlias = dict[Kind, Result]


def find_results(path: Path) -> tuple[dict[str, Results], list[str]]:
    """The results by sweep, and what a reader should know about them."""
    if not path.is_dir():
        results = _results_in(path)
        return {next(iter(results.values())).sweep.name: results}, []
    folders = [path] if _files_in(path) else sorted(filter(_files_in, path.iterdir()))
    if not folders:
        raise InputError(f"{path} holds no results; give the folder that 'riskcore run' wrote")
    found, notes = {}, []
    for folder in folders:
        results = {k: r for file in _files_in(folder) for k, r in _results_in(file).items()}
        first = next(iter(results.values())).sweep
        for kind, result in list(results.items()):
            if result.sweep.grid_definition() != first.grid_definition():
                notes.append(f"{result.path} is left out: its grid is not that of risk.nc.")
                del results[kind]
        found[first.name if folder == path else folder.name] = results
    if (path / "INCOMPLETE.txt").exists():
        notes.append(f"The last run into {path} did not finish, so some results may be older.")
    return found, notes


def _files_in(folder: Path) -> list[Path]:
    return [folder / name for name in _FILES if (folder / name).is_file()]


def _results_in(file: Path) -> Results:
    with reading(file) as dataset:
        sweep, parts = recorded_parts(dataset)
        held = [part for part in parts if part.present(dataset)]
        if not held:
            raise InputError("it holds no result")
        return {part.kind: Result(file, sweep, part, dataset.__dict__) for part in held}

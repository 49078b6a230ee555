"""Writing and reading result files. netCDF-C is not thread-safe, so every call holds one lock."""

import threading
from collections.abc import Iterator, Mapping
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any

import netCDF4
import numpy as np

from riskcore.engine.blocks import Block
from riskcore.engine.computations import rows_along_solved_axis
from riskcore.engine.results.layout import Coordinate, layout_of
from riskcore.engine.work import Work
from riskcore.errors import RunError
from riskcore.files import netcdf_name, replacing
from riskcore.models.model import Arrays
from riskcore.models.points import Indices
from riskcore.study.sweep import Sweep

_LOCK = threading.RLock()


class ResultWriter:
    """Writes one whole chunk of the file at a time, so that each is compressed once."""

    def __init__(self, dataset: netCDF4.Dataset, work: Work) -> None:
        self._dataset = dataset
        layout = self._layout = layout_of(work.kind, work.sweep)
        stored = {name: self._add_coordinate(name, c) for name, c in layout.coordinates.items()}
        lengths = work.chunk_lengths()
        others = " ".join(name for name, c in layout.coordinates.items() if c.dims != (name,))
        for name, variable in layout.variables.items():
            dtype = np.dtype(variable.dtype).newbyteorder("=")
            chunk = [*(lengths[dim] for dim in layout.dims), *layout.shape(variable.own_dims)]
            dataset.createVariable(
                name,
                dtype,
                layout.dims_of(name),
                compression="zlib",
                complevel=2,
                chunksizes=chunk or None,
                fill_value=np.nan if dtype.kind == "f" else False,
                chunk_cache=0,
            ).setncatts(variable.attributes | ({"coordinates": others} if others else {}))
        # Last, since netCDF is slow to go back and forth between defining and writing.
        for name, values in stored.items():
            dataset[name].set_auto_chartostring(False)
            dataset[name][...] = values

    def write(self, block: Block, arrays: Arrays) -> None:
        layout = self._layout
        with _LOCK:
            for name in layout.variables:
                shaped = arrays[name].reshape(layout.block_shape(name, block))
                self._dataset[name][block.region(layout.dims)] = shaped

    def describe(self, attributes: Mapping[str, Any]) -> None:
        with _LOCK:
            self._dataset.setncatts(attributes)

    def _add_coordinate(self, name: str, coordinate: Coordinate) -> Any:
        """Define it, and return its values as they are stored."""
        dataset, dims, values = self._dataset, coordinate.dims, coordinate.values
        if dims == (name,):
            dataset.createDimension(name, values.size)
        if values.dtype != object:
            variable = dataset.createVariable(name, "f8", dims)
        else:
            # Characters rather than strings: CF has no string-valued coordinate variables.
            encoded = np.array([text.encode() for text in values.flat])
            width = dataset.createDimension(f"{name}_characters", encoded.itemsize)
            variable = dataset.createVariable(name, "S1", (*dims, width))
            values = encoded.view("S1").reshape(variable.shape)
            variable.setncattr("_Encoding", "utf-8")
        variable.setncatts(coordinate.attributes)
        return values


@contextmanager
def writing(path: Path, work: Work) -> Iterator[ResultWriter]:
    """The file takes the place of `path` only once it is complete."""
    with replacing(path) as partial:
        with _LOCK, netcdf_name(partial) as name:
            dataset = netCDF4.Dataset(name, "w")
        try:
            with _LOCK:
                writer = ResultWriter(dataset, work)
            yield writer
            with _LOCK:
                dataset.close()
        except BaseException as error:
            with _LOCK, suppress(RuntimeError):
                dataset.close()
            if not isinstance(error, RunError) and str(error).startswith("NetCDF"):
                raise OSError(f"{error}, as when the disk is full") from error
            raise


@contextmanager
def open_result(path: Path) -> Iterator[netCDF4.Dataset]:
    """Other threads wait for netCDF until the block ends."""
    with _LOCK:
        with netcdf_name(path) as name:
            dataset = netCDF4.Dataset(name)
        with dataset:
            dataset.set_auto_mask(False)
            yield dataset


def read_solved_axis(path: Path, sweep: Sweep, block: Block, flat: Indices) -> Arrays:
    """Risk and reason along the solved axis, for the rows of `block` numbered `flat`."""
    with open_result(path) as dataset:
        return rows_along_solved_axis(dataset.variables, sweep, block, flat)

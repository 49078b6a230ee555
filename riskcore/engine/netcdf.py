"""The NetCDF layout of results, following the CF conventions 1.11."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any

import netCDF4
import numpy as np

from riskcore.engine.blocks import Block
from riskcore.engine.solver import Status
from riskcore.engine.work import Work
from riskcore.errors import RunError
from riskcore.files import replacing
from riskcore.models.model import Arrays
from riskcore.models.points import Indices
from riskcore.models.values import Value, label
from riskcore.study.sweep import Sweep

# The names of limits.nc's variables in a dataset that holds those of risk.nc too.
LIMITS_BESIDE_RISK = {"limit": "limit", "status": "status", "reason": "limit_reason"}


class ResultWriter:
    """Writes one block at a time. Blocks are the file's chunks, so each is compressed once."""

    def __init__(self, dataset: netCDF4.Dataset, work: Work) -> None:
        self._dataset = dataset
        self._dims = work.dims
        for name, values in work.axes.items():
            self._add_coordinate(work.sweep, name, values)
        lengths = work.block_lengths()
        scalars = " ".join(name for name in work.axes if name not in work.dims)
        self._variables = {}
        for name, attributes in variable_attributes(work).items():
            dtype = np.dtype(work.dtypes[name]).newbyteorder("=")
            variable = self._variables[name] = dataset.createVariable(
                name,
                dtype,
                work.dims,
                compression="zlib",
                complevel=2,
                chunksizes=[lengths[dim] for dim in work.dims] or None,
                fill_value=np.nan if dtype.kind == "f" else False,
                chunk_cache=0,
            )
            variable.setncatts(attributes | ({"coordinates": scalars} if scalars else {}))

    def write(self, block: Block, arrays: Arrays) -> None:
        for name, variable in self._variables.items():
            variable[block.region(self._dims)] = arrays[name].reshape(block.shape(self._dims))

    def describe(self, attributes: Mapping[str, Any]) -> None:
        self._dataset.setncatts(attributes)

    def _add_coordinate(self, sweep: Sweep, name: str, values: Sequence[Value]) -> None:
        dataset, parameter = self._dataset, sweep.model.parameter(name)
        dims = (name,) if name in self._dims else ()
        if dims:
            dataset.createDimension(name, len(values))
        if is_numeric(values):
            variable = dataset.createVariable(name, "f8", dims)
            variable.units = parameter.unit
            variable[...] = np.reshape(np.array(values), variable.shape)
        else:
            # Characters rather than strings: CF has no string-valued coordinate variables.
            encoded = np.array([label(value).encode() for value in values])
            width = dataset.createDimension(f"{name}_characters", encoded.itemsize)
            variable = dataset.createVariable(name, "S1", (*dims, width))
            variable[...] = encoded.view("S1").reshape(variable.shape)
            variable.setncattr("_Encoding", "utf-8")
            if parameter.unit != "1":
                variable.comment = f"Numbers are in {parameter.unit}"
        variable.long_name = parameter.meaning


def is_numeric(values: Iterable[Value]) -> bool:
    return all(isinstance(value, float) for value in values)


@contextmanager
def writing(path: Path, work: Work) -> Iterator[ResultWriter]:
    """The file takes the place of `path` only once it is complete."""
    with replacing(path) as partial:
        dataset = netCDF4.Dataset(partial, "w")
        try:
            yield ResultWriter(dataset, work)
            dataset.close()
        except BaseException as error:
            with suppress(RuntimeError):
                dataset.close()
            if not isinstance(error, RunError) and str(error).startswith("NetCDF"):
                raise OSError(f"{error}, as when the disk is full") from error
            raise


def open_result(path: Path) -> netCDF4.Dataset:
    dataset = netCDF4.Dataset(path)
    dataset.set_auto_mask(False)
    return dataset


def read_block(dataset: netCDF4.Dataset, name: str, block: Block, dims: Sequence[str]) -> Any:
    """A variable within a block. A model that has no impossible points stores no `reason`."""
    if name == "reason" and name not in dataset.variables:
        shape = [
            len(block.axes[dim]) if dim in block.axes else dataset.dimensions[dim].size
            for dim in dims
        ]
        return np.zeros(shape, dtype=np.int8)
    return np.asarray(dataset[name][block.region(dims)])


def read_solved_axis(path: Path, sweep: Sweep, block: Block, flat: Indices) -> Arrays:
    """Risk and reason along the solved axis, for the rows of `block` numbered `flat`."""
    position = sweep.dims.index(str(sweep.solve))
    with open_result(path) as dataset:
        arrays = {name: read_block(dataset, name, block, sweep.dims) for name in ("risk", "reason")}
    return {
        name: np.moveaxis(array, position, -1).reshape(block.size, -1)[flat]
        for name, array in arrays.items()
    }


def variable_attributes(work: Work) -> dict[str, dict[str, Any]]:
    sweep, model = work.sweep, work.sweep.model
    variables: dict[str, dict[str, Any]]
    if "limit" in work.dtypes:
        solved = model.parameter(str(sweep.solve))
        assert solved.search is not None
        extreme = "Largest" if solved.search.safe_end == "low" else "Smallest"
        variables = {
            "limit": {
                "long_name": f"{extreme} {solved.name} that meets the target level of safety",
                "units": solved.unit,
                "ancillary_variables": "status",
            },
            "status": _flags("Outcome of solving", [status.name.lower() for status in Status]),
        }
        reason_name = "Why the point that ends the safe stretch cannot exist"
    else:
        variables = {
            out.name: {"long_name": out.meaning, "units": out.unit} for out in model.outputs
        }
        reason_name = "Why the point cannot exist"
    if model.reasons:
        explained = "\n".join(f"{flag}: {message}" for flag, message in model.reasons.items())
        variables["reason"] = _flags(reason_name, ["none", *model.reasons]) | {"comment": explained}
    return variables


def _flags(long_name: str, meanings: Sequence[str]) -> dict[str, Any]:
    return {
        "long_name": long_name,
        "flag_values": np.arange(len(meanings), dtype=np.int8),
        "flag_meanings": " ".join(meanings),
    }

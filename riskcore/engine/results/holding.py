"""Which points of its grid a result file holds, and where. A copy may be cut down or reordered."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import netCDF4
import numpy as np
from numpy.typing import NDArray

from riskcore.errors import InputError
from riskcore.models.points import Indices
from riskcore.models.values import label


class Misplaced(InputError):
    """A variable's values cannot be placed on the recorded grid."""

    def __init__(self, name: str, problem: str) -> None:
        super().__init__(f"{name}: {problem}")
        self.name, self.problem = name, problem


@dataclass(frozen=True)
class Holding:
    """`positions` gives, for each axis, the place on it of each of the file's entries."""

    dataset: netCDF4.Dataset
    positions: Mapping[str, Indices]

    def size(self, dims: Sequence[str]) -> int:
        return math.prod(self.positions[dim].size for dim in dims)

    def check(self, name: str, dims: Sequence[str]) -> None:
        """Refuse a variable that does not lie along `dims`. An axis of one entry may come or go."""
        stored = _dimensions(self.dataset[name])
        if len(set(stored)) < len(stored) or any(
            dim not in self.positions or self.positions[dim].size > 1
            for dim in set(stored) ^ set(dims)
        ):
            raise Misplaced(name, f"lies along ({', '.join(stored)}), not ({', '.join(dims)})")

    def read(
        self, name: str, dims: Sequence[str], entries: Mapping[str, Indices] | None = None
    ) -> NDArray[Any]:
        """A variable over `dims` in that order: all of it, or some `entries` along each."""
        self.check(name, dims)
        variable = self.dataset[name]
        stored = _dimensions(variable)
        wanted = {dim: np.arange(self.positions[dim].size) for dim in (*stored, *dims)}
        wanted |= entries or {}
        array = _values(variable, [slice(wanted[d].min(), wanted[d].max() + 1) for d in stored])
        array = array[(*np.ix_(*(wanted[dim] - wanted[dim].min() for dim in stored)), ...)]
        order = np.argsort([dims.index(dim) if dim in dims else -1 for dim in stored])
        return np.transpose(array, order).reshape([wanted[dim].size for dim in dims])


def locate(dataset: netCDF4.Dataset, name: str, recorded: NDArray[Any]) -> Indices:
    """The position among the `recorded` values of each value of the coordinate `name`."""
    labels = labels_of(recorded)
    if name not in dataset.variables:
        if len(labels) > 1 or len(dataset.dimensions.get(name, labels)) != 1:
            raise Misplaced(name, "is missing, so the values cannot be placed")
        return np.zeros(1, dtype=np.intp)
    if _dimensions(dataset[name]) != ((name,) if name in dataset.dimensions else ()):
        raise Misplaced(name, "is not laid out as the coordinate of its own axis")
    stored = labels_of(_values(dataset[name], []))
    place = {text: position for position, text in enumerate(labels)}
    if strange := [text for text in stored if text not in place]:
        instead = f"which give {labels[0]}" if len(labels) == 1 else "which do not list it"
        raise Misplaced(name, f"{strange[0]} contradicts the recorded parameters, {instead}")
    if not stored or len(set(stored)) < len(stored):
        raise Misplaced(name, "repeats a value" if stored else "is empty")
    return np.array([place[text] for text in stored])


def labels_of(array: NDArray[Any]) -> list[str]:
    """Stored values as users see them."""
    values = array.astype(float) if array.dtype.kind in "iuf" else array
    return [label(value) for value in values.ravel().tolist()]


def _dimensions(variable: netCDF4.Variable) -> tuple[str, ...]:
    """Without the one along which the characters of a text lie."""
    return variable.dimensions[:-1] if variable.dtype == "S1" else variable.dimensions


def _values(variable: netCDF4.Variable, box: Sequence[slice]) -> NDArray[Any]:
    array = np.asarray(variable[tuple(box) or ...])
    if array.dtype == "S1" and array.ndim and array.size:
        joined = np.ascontiguousarray(array).view(f"S{array.shape[-1]}")[..., 0]
        return np.asarray(np.char.decode(joined, "utf-8", "replace"))
    return array

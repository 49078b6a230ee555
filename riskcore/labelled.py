"""Computing over arrays that carry labels or masks, and giving the result the same."""

import sys
from collections.abc import Callable, Mapping
from typing import Any, TypeAlias

import numpy as np

from riskcore.errors import InputError
from riskcore.models.points import Floats

Compute: TypeAlias = Callable[[Mapping[str, Any]], Floats]


def over_arrays(compute: Compute, given: Mapping[str, Any]) -> Any:
    """What `compute` gives for plain arrays, as a DataArray, Series or DataFrame if any is given.

    Labelled arrays are paired by label. Plain ones beside them are paired by position.
    """
    labelled = {name: raw for name, raw in given.items() if _is_labelled(raw)}
    if not labelled:
        return _keeping_masks(compute, given)
    import xarray

    as_given = _as_data_arrays(labelled)
    arrays = _aligned(as_given)
    plain_shapes = [np.shape(raw) for name, raw in given.items() if name not in labelled]
    orders = {array.dims for array in arrays.values() if array.ndim}
    spread = dict(zip(arrays, xarray.broadcast(*arrays.values()), strict=True))
    first = next(iter(spread.values()))
    is_transposed = any(first.dims[-len(order) :] != order for order in orders)
    is_reordered = any(
        not array.get_index(dim).equals(arrays[name].get_index(dim))
        for name, array in as_given.items()
        for dim in array.dims
    )
    if any(plain_shapes) and (is_transposed or is_reordered):
        raise InputError("a plain array is ambiguous beside these labelled ones; label it too")
    risk = _keeping_masks(compute, {**given, **{name: a.values for name, a in spread.items()}})
    if risk.shape != first.shape:  # plain arrays have added an axis that has no labels
        return risk
    if not any(isinstance(raw, xarray.DataArray) for raw in labelled.values()):
        like = max(labelled.values(), key=np.ndim)
        axes = [first.indexes[dim] for dim in first.dims]
        names = [axis.names for axis in like.axes]
        return type(like)(risk, *map(lambda axis, name: axis.set_names(name), axes, names))
    coordinates = xarray.merge([a.coords for a in arrays.values()], compat="minimal", join="exact")
    return xarray.DataArray(risk, coordinates.coords, first.dims, name="risk")


def _is_labelled(raw: object) -> bool:
    """Without importing a library that the caller has not."""
    kinds = (("xarray", "DataArray"), ("pandas", "Series"), ("pandas", "DataFrame"))
    return any(isinstance(raw, getattr(sys.modules.get(m), kind, ())) for m, kind in kinds)


def _as_data_arrays(labelled: Mapping[str, Any]) -> dict[str, Any]:
    """Among DataArrays, pandas' axes are known by their names; on their own, by their places."""
    import xarray

    by_name = any(isinstance(raw, xarray.DataArray) for raw in labelled.values())
    if not by_name and len({raw.ndim for raw in labelled.values()}) > 1:
        raise InputError("a Series is ambiguous beside a DataFrame; give DataArrays")
    arrays = {}
    for name, raw in labelled.items():
        if not isinstance(raw, xarray.DataArray):
            if by_name and not all(axis.name for axis in raw.axes):
                raise InputError(f"{name}: name its index after a dimension, or give a DataArray")
            dims = [axis.name if by_name else f"axis_{i}" for i, axis in enumerate(raw.axes)]
            raw = xarray.DataArray(raw.to_numpy(), list(zip(dims, raw.axes, strict=True)))
        arrays[name] = raw
    return arrays


def _aligned(arrays: Mapping[str, Any]) -> dict[str, Any]:
    """In the first one's order. A label that one lacks is refused, not dropped in silence."""
    import xarray

    try:
        shared = xarray.align(*arrays.values(), join="inner")
    except ValueError as error:
        raise InputError(f"cannot pair {' and '.join(arrays)} by label: {error}") from None
    for (name, array), kept in zip(arrays.items(), shared, strict=True):
        for dim in (dim for dim in array.dims if kept.sizes[dim] != array.sizes[dim]):
            lost = array.get_index(dim).difference(kept.get_index(dim))[:3].tolist()
            raise InputError(
                f"{name} has labels that another array lacks, such as {lost}; give all the same"
            )
    return dict(zip(arrays, shared, strict=True))


def _keeping_masks(compute: Compute, given: Mapping[str, Any]) -> Any:
    masked = {name: raw for name, raw in given.items() if np.ma.isMaskedArray(raw)}
    if not masked:
        return compute(given)
    if any(raw.count() == 0 for raw in masked.values()):
        return np.ma.masked_all(np.broadcast_shapes(*map(np.shape, given.values())))
    # What lies under a mask may be no valid value, so a valid one stands in for it.
    risk = compute({**given, **{n: raw.filled(raw.compressed()[0]) for n, raw in masked.items()}})
    mask = np.zeros(risk.shape, dtype=bool)
    for raw in masked.values():
        mask |= np.ma.getmaskarray(raw)
    return np.ma.masked_array(np.where(mask, np.nan, risk), mask)

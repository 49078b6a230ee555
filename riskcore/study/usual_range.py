"""Fitting the usual range of a solved parameter to what the model accepts with the other values."""

import math
from collections.abc import Iterable
from itertools import takewhile
from typing import cast

from riskcore.errors import InputError
from riskcore.models.model import Axes, Model
from riskcore.study.cases import check_each_case


def accepted_part(model: Model, values: Axes, name: str) -> tuple[float, ...]:
    """The range, less any far values that the model refuses. A refused safe end is an error."""
    grid = from_safe_end(model, values, name)
    if not _accepts(model, values, name, grid) and _accepts(model, values, name, grid[:2]):
        grid = list(takewhile(lambda x: _accepts(model, values, name, {*grid[:2], x}), grid))
    return tuple(sorted(grid))


def widest_safe_end(model: Model, values: Axes, name: str) -> float:
    """The end of the parameter's whole range, or a value short of it that the model accepts."""
    allowed, (usual, *_, far_end) = (
        model.parameter(name).numbers,
        from_safe_end(model, values, name),
    )
    assert allowed is not None
    end = allowed.high if usual > far_end else min(allowed.low + 0.001 * allowed.above, usual)
    reach = math.trunc(round(1000 * (end - usual), 6)) / 1000  # in whole ticks, and not beyond it
    for share in (1, 0.5, 0.25):
        widest = round(usual + share * reach, 3) + 0.0
        if widest in allowed and _accepts(model, values, name, {widest, usual, far_end}):
            return widest
    return usual


def from_safe_end(model: Model, values: Axes, name: str) -> list[float]:
    ascending = sorted(cast(Iterable[float], values[name]))
    return ascending[:: model.parameter(name).sign_from_safe_end]


def _accepts(model: Model, values: Axes, name: str, numbers: Iterable[float]) -> bool:
    try:
        check_each_case(model, {**values, name: sorted(numbers)})
    except InputError:
        return False
    return True

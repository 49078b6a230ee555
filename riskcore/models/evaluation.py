"""Calling a model: defaults on the way in, and a check of what comes out."""

import math
from collections.abc import Mapping, Sequence
from typing import TypeVar

import numpy as np

from riskcore.errors import InputError, RunError
from riskcore.models.model import Arrays, Model
from riskcore.models.points import Points
from riskcore.models.values import Value, label

T = TypeVar("T")


def with_defaults(
    model: Model, given: Mapping[str, T], other_keys: Sequence[str] = ()
) -> dict[str, T | Value]:
    """Every parameter in the model's order. Unknown and missing ones are refused."""
    for name in given:
        model.parameter(name, other_keys)
    complete: dict[str, T | Value] = {}
    for parameter in model.parameters:
        if parameter.name in given:
            complete[parameter.name] = given[parameter.name]
        elif parameter.default is None:
            raise InputError(f"'{parameter.name}' is missing; give {parameter.allowed}")
        else:
            complete[parameter.name] = parameter.default
    return complete


def evaluate(model: Model, points: Points) -> Arrays:
    """The model's outputs and `reason`. A failure names a point that causes it."""
    try:
        return _checked(model, points)
    except Exception as error:
        cause = error
    while points.size > 1:
        halves = [points.take(half) for half in np.array_split(np.arange(points.size), 2)]
        for half in halves:
            try:
                _checked(model, half)
            except Exception as error:
                points, cause = half, error
                break
        else:
            break
    where = ", ".join(f"{name}={label(value)}" for name, value in points.row(0).items())
    extent = "at" if points.size == 1 else f"in a batch of {points.size} points that starts at"
    raise RunError(
        f"model {model.name} failed {extent} {where}: {type(cause).__name__}: {cause}"
    ) from cause


def evaluate_in_batches(model: Model, points: Points, batch_size: int) -> Arrays:
    """As `evaluate`, with the model's working memory bounded."""
    batches = np.array_split(np.arange(points.size), math.ceil(points.size / batch_size))
    parts = [evaluate(model, points.take(batch)) for batch in batches]
    return {name: np.concatenate([part[name] for part in parts]) for name in parts[0]}


def _checked(model: Model, points: Points) -> Arrays:
    raw = model.evaluate(points)
    reason = np.asarray(raw["reason"] if model.reasons else np.zeros(points.size), dtype=np.int8)
    possible = reason == 0
    arrays = {out.name: np.where(possible, raw[out.name], np.nan) for out in model.outputs}
    risk = arrays["risk"][possible]
    if not np.all(np.isfinite(risk) & (risk >= 0)):
        raise ArithmeticError("the risk is negative or not finite")
    return {**arrays, "reason": reason}

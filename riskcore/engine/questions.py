"""Single questions, answered in this process with no files."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from riskcore.engine.blocks import MAX_BLOCK_POINTS
from riskcore.engine.computations import limit_work
from riskcore.engine.solver import Status
from riskcore.errors import InputError
from riskcore.models.evaluation import evaluate, with_defaults
from riskcore.models.model import Arrays, Model
from riskcore.models.parameter import Parameter
from riskcore.models.points import Column, Indices, Points
from riskcore.models.registry import get_model
from riskcore.models.values import Value
from riskcore.study.sweep import Sweep, read_sweep


@dataclass(frozen=True)
class Limit:
    """`status` is "solved", "never_met" (`value` is NaN) or "met_throughout" (the range's end).

    `reason` is set where impossible geometry, rather than the TLS, ends the safe stretch.
    """

    value: float
    status: str
    reason: str | None = None

    def __float__(self) -> float:
        return self.value


def outputs_at(model_name: str, given: Mapping[str, Any]) -> Arrays:
    """Every output, in the shape to which the given values broadcast."""
    model = get_model(model_name)
    read = {
        name: _read_array(model.parameter(name), raw)
        for name, raw in with_defaults(model, given).items()
    }
    try:
        shape = np.broadcast_shapes(*(codes.shape for _, codes in read.values()))
    except ValueError:
        shapes = ", ".join(f"{name} {c.shape}" for name, (_, c) in read.items() if c.ndim)
        raise InputError(f"the arrays do not broadcast ({shapes}); use sweep for a grid") from None
    size = math.prod(shape)
    if size == 0:
        raise InputError("an array is empty; give at least one value")
    model.check({name: values for name, (values, _) in read.items()})
    columns = {
        name: Column(values, np.broadcast_to(codes, shape).reshape(-1))
        for name, (values, codes) in read.items()
    }
    points = Points(columns, size)
    batches = np.array_split(np.arange(size), math.ceil(size / MAX_BLOCK_POINTS))
    parts = [evaluate(model, points.take(batch)) for batch in batches]
    arrays = {name: np.concatenate([p[name] for p in parts]).reshape(shape) for name in parts[0]}
    if not shape and arrays["reason"]:
        raise InputError(_reason_text(model, int(arrays["reason"])))
    return {output.name: arrays[output.name] for output in model.outputs}


def read_question(model: str, name: str, given: Mapping[str, Any], tls: object) -> Sweep:
    """The search for one limit. A range that the user did not choose loses its impossible end."""
    sweep = read_sweep("question", {**given, "model": model, "solve": name}, tls)
    if name in given or sweep.limit_dims or not sweep.model.reasons:
        return sweep
    search = sweep.model.parameter(name).search
    assert search is not None
    possible = np.flatnonzero(evaluate(sweep.model, Points.of_grid(sweep.values))["reason"] == 0)
    if possible.size < 2:
        return sweep
    kept = slice(possible[0], None) if search.safe_end == "low" else slice(possible[-1] + 1)
    return replace(sweep, values={**sweep.values, name: sweep.values[name][kept]})


def limit_at(sweep: Sweep) -> Limit:
    """The limit of a sweep whose only axis is the one to solve for."""
    if sweep.limit_dims:
        raise InputError(
            f"{sweep.limit_dims[0]} has several values; give one, or use a sweep for many limits"
        )
    work = limit_work(sweep)
    answer = work.task(next(work.blocks()), np.arange(1))()
    status, reason = Status(answer["status"][0]), int(answer["reason"][0])
    text = _reason_text(sweep.model, reason) if reason else None
    if status is Status.NEVER_MET and text:
        raise InputError(f"the safe end of the range of {sweep.solve} is impossible: {text}")
    return Limit(float(answer["limit"][0]), status.name.lower(), text)


def _reason_text(model: Model, code: int) -> str:
    return list(model.reasons.values())[code - 1]


def _read_array(parameter: Parameter, raw: Any) -> tuple[list[Value], Indices]:
    """The distinct values in a scalar or an array, and where each stands."""
    if parameter.is_list:
        items = np.empty((), dtype=object)
        items[()] = raw.tolist() if isinstance(raw, np.ndarray) else raw
    else:
        items = np.asarray(raw, dtype=object)
    positions: dict[Value, int] = {}
    codes = [positions.setdefault(parameter.read(item), len(positions)) for item in items.flat]
    return list(positions), np.array(codes, dtype=np.intp).reshape(items.shape)

"""Single questions, answered in this process with no files."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from riskcore.engine.blocks import MAX_BLOCK_POINTS
from riskcore.engine.computations import limit_work
from riskcore.engine.solving.solver import Status
from riskcore.errors import InputError
from riskcore.models.doubts import raised_cautions, set_in_vain
from riskcore.models.evaluation import evaluate, evaluate_in_batches, with_defaults
from riskcore.models.model import Arrays, Model
from riskcore.models.parameter import Parameter
from riskcore.models.points import Column, Indices, Points
from riskcore.models.registry import get_model
from riskcore.models.values import Value, label
from riskcore.study.sweep import Sweep, read_sweep


@dataclass(frozen=True)
class Limit:
    """`status` is "solved", "met_throughout" (`value` is the range's end), "never_met" or "window".

    With the last two, `value` is NaN. A `window` is the stretch that meets the TLS although the
    safe end does not. `reason` is set where impossible geometry, rather than the TLS, ends the safe
    stretch. `cautions` say why the answer deserves doubt.
    """

    value: float
    status: str
    reason: str | None = None
    window: tuple[float, float] | None = None
    cautions: tuple[str, ...] = ()

    def __float__(self) -> float:
        return self.value


@dataclass(frozen=True)
class Answer:
    outputs: Arrays
    cautions: list[str]


def answer_at(model_name: str, given: Mapping[str, Any]) -> Answer:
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
    flat = evaluate_in_batches(model, points, MAX_BLOCK_POINTS)
    arrays = {name: array.reshape(shape) for name, array in flat.items()}
    if not shape and arrays["reason"]:
        raise InputError(_reason_text(model, int(arrays["reason"])))
    cautions = [*raised_cautions(model, points), *set_in_vain(model, points)]
    return Answer({output.name: arrays[output.name] for output in model.outputs}, cautions)


def read_question(model: str, name: str, given: Mapping[str, Any], tls: object) -> Sweep:
    """The search for one limit."""
    sweep = read_sweep("question", {**given, "model": model, "solve": name}, tls)
    check_single(sweep, sweep.limit_dims)
    return sweep


def check_single(sweep: Sweep, dims: Sequence[str]) -> None:
    """Refuse what only a sweep can answer."""
    if dims:
        raise InputError(f"{dims[0]} has several values; give one, or use a sweep for many answers")
    if sweep.uncertain:
        raise InputError("a single question takes no 'uncertain'; use a sweep")


def limit_at(question: Sweep) -> Limit:
    work = limit_work(question)
    answer = {key: row[0] for key, row in work.task(next(work.blocks()), np.arange(1))().items()}
    status = Status(answer["status"])
    text = _reason_text(question.model, int(answer["reason"])) if answer["reason"] else None
    if np.isnan(answer["limit"]) and text:
        raise InputError(f"the safe end of the range of {question.solve} is impossible: {text}")
    window = float(answer["window_from"]), float(answer["window_to"])
    return Limit(
        float(answer["limit"]),
        status.name.lower(),
        text,
        window if status is Status.WINDOW else None,
        (*_skipped_safe_end(question), *question.cautions()),
    )


def _skipped_safe_end(question: Sweep) -> list[str]:
    """A caution if the search of a usual range had to start further in."""
    if question.widen_to is None or not question.model.reasons:
        return []
    name, (widest, far_end) = str(question.solve), question.searched
    safe_end = question.values[name][0 if widest < far_end else -1]
    point = Points.of_grid({**question.values, name: [safe_end]})
    if not (code := int(evaluate(question.model, point)["reason"][0])):
        return []
    return [
        f"The answer holds only where the geometry is possible, and at {label(safe_end)}, the safe "
        f"end of `{name}`, it is not: {_reason_text(question.model, code)}."
    ]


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

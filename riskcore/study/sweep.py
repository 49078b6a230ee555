"""One sweep: a model and a full factorial grid of its parameters."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from riskcore.errors import InputError, within
from riskcore.models.evaluation import with_defaults
from riskcore.models.model import Model
from riskcore.models.parameter import Parameter, Range
from riskcore.models.registry import get_model
from riskcore.models.values import Value, label, plain
from riskcore.study.axis import default_steps, is_axis, read_axis

DEFAULT_TLS = 5e-9
MAX_POINTS = 100_000_000
TLS = Parameter(
    "tls",
    "Target level of safety, per flight hour",
    unit="h-1",
    default=DEFAULT_TLS,
    numbers=Range(0, 1, above=True),
)


@dataclass(frozen=True)
class Sweep:
    """`values` holds every parameter, in the model's order; those in `dims` are axes."""

    name: str
    model: Model
    values: Mapping[str, tuple[Value, ...]]
    dims: tuple[str, ...]
    solve: str | None
    tls: float

    @property
    def size(self) -> int:
        return math.prod(map(len, self.values.values()))

    @property
    def limit_dims(self) -> tuple[str, ...]:
        return tuple(name for name in self.dims if name != self.solve)

    def labels(self, name: str) -> list[str]:
        return [label(value) for value in self.values[name]]

    def grid_definition(self) -> dict[str, Any]:
        """The model and every parameter as JSON data, which `read_sweep` takes back."""
        return {"model": self.model.name} | {
            name: [plain(value) for value in values] if name in self.dims else plain(values[0])
            for name, values in self.values.items()
        }

    def definition(self) -> dict[str, Any]:
        solving = {"solve": self.solve} if self.solve else {}
        return self.grid_definition() | solving | {"tls": self.tls}


def read_sweep(name: str, raw: Mapping[str, Any], tls: object = DEFAULT_TLS) -> Sweep:
    """Validate a sweep as a study gives it, without building its grid."""
    given = dict(raw)
    if not isinstance(given.get("model"), str):
        raise InputError("'model' must name one model, as in 'model: longitudinal'")
    model = get_model(given.pop("model"))
    target = TLS.read(given.pop("tls", tls))
    assert isinstance(target, float)
    solve = given.pop("solve", None)
    if solve is not None:
        with within("solve"):
            given.setdefault(solve, default_steps(_solvable(model, solve)))

    values, dims = {}, []
    for key, entry in with_defaults(model, given, other_keys=("solve", "tls", "table")).items():
        parameter = model.parameter(key)
        if is_axis(parameter, entry):
            dims.append(key)
        values[key] = read_axis(parameter, entry) if key in dims else (parameter.read(entry),)
    sweep = Sweep(name, model, values, tuple(dims), solve, target)

    if sweep.size > MAX_POINTS:
        shape = " x ".join(f"{len(values[key]):,} {key}" for key in dims)
        raise InputError(
            f"the grid has {sweep.size:,} points ({shape}) and the limit is {MAX_POINTS:,}; "
            "use larger steps or split the sweep"
        )
    if solve and (len(values[solve]) < 2 or not all(isinstance(v, float) for v in values[solve])):
        raise InputError(
            f"solve: {solve} must be an axis of at least two numbers; give a range, "
            "or leave it out to search the usual one"
        )
    model.check(values)
    return sweep


def _solvable(model: Model, name: object) -> Parameter:
    solvable = {p.name: p for p in model.parameters if p.search}
    if not isinstance(name, str) or name not in solvable:
        raise InputError(f"cannot solve for {name!r}; choose one of {', '.join(solvable)}")
    return solvable[name]

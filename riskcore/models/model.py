"""What the sweep engine knows of a model."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from riskcore.errors import InputError, suggest
from riskcore.models.caution import Caution, Idle
from riskcore.models.parameter import Parameter
from riskcore.models.points import Floats, Points
from riskcore.models.values import Value

Axes: TypeAlias = Mapping[str, Sequence[Value]]
Arrays: TypeAlias = dict[str, NDArray[Any]]


@dataclass(frozen=True)
class Output:
    """A float64 variable that a model returns for every point."""

    name: str
    meaning: str
    unit: str = "1"


@dataclass(frozen=True)
class Model:
    """Typed parameters and a vectorised function.

    `evaluate` returns one array per output, the first of which is `risk`, per flight hour. A
    point's values must not depend, even in the last bit, on the other points of its batch.

    A model with `reasons` also returns `reason`: 0 for a possible point, else the position,
    from 1, of the reason why it cannot exist. The engine makes such a point's outputs NaN.
    `reasons` maps a one-word flag to a message with the remedy.

    `check` sees every parameter's values before anything runs, and raises InputError for a
    combination that makes no sense.

    `shares` names the parameters across which the model shares work, the most valuable first;
    tasks keep those axes whole for as long as they can. `seconds_per_point` is a rough cost on
    the given grid, and only sizes tasks.

    `cautions` and `idle` declare what is said beside a result; see `riskcore.models.caution`.

    `scan_step` tells the solver how closely to look along the named parameter, from each point
    away from the safe end: a step that cannot pass over a rise and fall of risk without showing a
    local peak or dip. It is infinite where risk is monotone all along that parameter.

    The order of `parameters` is the order of dimensions. `across` names those that a default
    table prefers for its columns.
    """

    name: str
    summary: str
    parameters: tuple[Parameter, ...]
    outputs: tuple[Output, ...]
    evaluate: Callable[[Points], Arrays]
    reasons: Mapping[str, str] = field(default_factory=dict)
    check: Callable[[Axes], None] = lambda axes: None
    shares: tuple[str, ...] = ()
    seconds_per_point: Callable[[Axes], float] = lambda axes: 1e-5
    across: tuple[str, ...] = ()
    cautions: tuple[Caution, ...] = ()
    idle: tuple[Idle, ...] = ()
    scan_step: Callable[[Points, str], Floats] = lambda rows, name: np.full(rows.size, np.inf)

    def parameter(self, name: str, other_keys: Sequence[str] = ()) -> Parameter:
        """`other_keys` may also be what a misspelt name meant."""
        for parameter in self.parameters:
            if parameter.name == name:
                return parameter
        known = [*(parameter.name for parameter in self.parameters), *other_keys]
        raise InputError(f"unknown key '{name}' for model {self.name}; {suggest(name, known)}")

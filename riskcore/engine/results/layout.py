"""All that a result holds besides its numbers, as plain data that follows CF 1.11.

Files are written from this, datasets are built from it, and `riskcore verify` compares with it.
"""

import json
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from riskcore.engine.blocks import Block
from riskcore.engine.results.variables import Kind, Variable, variables_of
from riskcore.engine.solving.uncertainty import QUANTILES
from riskcore.models.parameter import Parameter
from riskcore.models.values import Value, label
from riskcore.study.cases import CASE
from riskcore.study.sweep import TLS, Sweep

_TITLES = {"risk": "Collision risk", "limits": "Limits", "uncertainty": "Uncertainty"}
_QUANTILE = Parameter("quantile", "Share of the samples that lie below")
_PARAMETER = Parameter("parameter", "Uncertain parameter")


@dataclass(frozen=True)
class Coordinate:
    """`values` are float64, or text where any value is not a number."""

    dims: tuple[str, ...]
    values: NDArray[Any]
    attributes: dict[str, str]


@dataclass(frozen=True)
class Layout:
    """`attributes` are those that follow from the sweep; `provenance` adds those of the run."""

    dims: tuple[str, ...]
    coordinates: dict[str, Coordinate]
    variables: dict[str, Variable]
    attributes: dict[str, Any]

    def dims_of(self, name: str) -> tuple[str, ...]:
        return (*self.dims, *self.variables[name].own_dims)

    def shape(self, dims: Sequence[str]) -> tuple[int, ...]:
        return tuple(self.coordinates[dim].values.size for dim in dims)

    def block_shape(self, name: str, block: Block) -> tuple[int, ...]:
        return block.shape(self.dims) + self.shape(self.variables[name].own_dims)


def layout_of(kind: Kind, sweep: Sweep) -> Layout:
    dims = sweep.dims if kind == "risk" else sweep.limit_dims
    coordinates = {
        name: _coordinate(sweep.parameter(name), values, name if name in sweep.dims else None)
        for name, values in sweep.values.items()
        if not (kind == "limits" and name == sweep.solve)
    }
    for name, values in sweep.case_settings.items():
        coordinates[name] = _coordinate(sweep.parameter(name), values, CASE.name)
    if kind != "risk":
        coordinates["tls"] = _coordinate(TLS, sweep.targets, "tls" if sweep.tls_is_axis else None)
    if kind == "uncertainty" and sweep.uncertain:
        coordinates["quantile"] = _coordinate(_QUANTILE, QUANTILES, "quantile")
        names = list(sweep.uncertain.distributions)
        coordinates["parameter"] = _coordinate(_PARAMETER, names, "parameter")
    return Layout(dims, coordinates, variables_of(kind, sweep), _attributes(kind, sweep))


def _coordinate(parameter: Parameter, values: Sequence[Value], dim: str | None) -> Coordinate:
    attributes = {"long_name": parameter.meaning}
    if all(isinstance(value, float) for value in values):
        array = np.array(values)
        attributes["units"] = parameter.unit
    else:
        array = np.array([label(value) for value in values], dtype=object)
        if parameter.unit != "1":
            attributes["comment"] = f"Numbers are in {parameter.unit}"
    return Coordinate((dim,) if dim else (), array if dim else array.reshape(()), attributes)


def _attributes(kind: Kind, sweep: Sweep) -> dict[str, Any]:
    """Each kind records only what it depends on: risk, for one, does not depend on the TLS."""
    parameters = sweep.grid_definition() if kind == "risk" else sweep.definition()
    recorded = replace(
        sweep,
        solve=None if kind == "risk" else sweep.solve,
        uncertain=sweep.uncertain if kind == "uncertainty" else None,
    )
    cautions = recorded.cautions()
    if kind == "uncertainty" and sweep.uncertain:
        parameters |= sweep.uncertain.definition()
        cautions += sweep.uncertainty_cautions()
    attributes = {
        "Conventions": "CF-1.11",
        "title": f"{_TITLES[kind]} of sweep {sweep.name}",
        "model": sweep.model.name,
        "sweep": sweep.name,
        "parameters": json.dumps(parameters),
        "cautions": "\n".join(cautions),
    }
    if kind == "risk":
        return attributes
    tls = np.array(sweep.targets) if len(sweep.targets) > 1 else sweep.tls
    solving = {"solve": sweep.solve, "tls": tls, "widen_to": sweep.widen_to}
    return attributes | {key: value for key, value in solving.items() if value is not None}

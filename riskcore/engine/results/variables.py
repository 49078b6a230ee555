"""The variables that each kind of result file holds."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any, Literal, TypeAlias

import numpy as np

from riskcore.engine.solving.solver import Status
from riskcore.study.sweep import Sweep

Kind: TypeAlias = Literal["risk", "limits", "uncertainty"]

# The names that change in a dataset that holds the variables of risk.nc too.
BESIDE_RISK: dict[Kind, dict[str, str]] = {
    "risk": {},
    "limits": {"reason": "limit_reason"},
    "uncertainty": {
        "limit": "limit_quantile",
        "limit_error": "limit_quantile_error",
        "status": "limit_quantile_status",
    },
}
_SAMPLE_COUNTS = {
    "never_met_samples": "Samples that never meet the target level of safety",
    "window_samples": "Samples that meet it only in a window, which count as never met",
    "impossible_samples": "Samples whose safe end is impossible, which count as never met",
    "met_throughout_samples": "Samples that meet it throughout, which count as the range's far end",
}


@dataclass(frozen=True)
class Variable:
    """`own_dims` follow the dimensions that all variables of the file have."""

    attributes: dict[str, Any] = field(default_factory=dict)
    dtype: str = "<f8"
    own_dims: tuple[str, ...] = ()


def variables_of(kind: Kind, sweep: Sweep) -> dict[str, Variable]:
    return {"risk": _risk, "limits": _limits, "uncertainty": _uncertainty}[kind](sweep)


def _risk(sweep: Sweep) -> dict[str, Variable]:
    outputs = {out.name: _number(out.meaning, out.unit) for out in sweep.model.outputs}
    return outputs | _reason(sweep, "Why the point cannot exist")


def _limits(sweep: Sweep) -> dict[str, Variable]:
    unit = sweep.model.parameter(str(sweep.solve)).unit
    limit = {"long_name": _limit_name(sweep), "units": unit, "ancillary_variables": "status"}
    window = f"{sweep.solve} that meets the target level of safety, where the safe end does not"
    return {
        "limit": Variable(limit),
        "status": _status(),
        "window_from": _number(f"Start of the stretch of {window}", unit),
        "window_to": _number(f"End of the stretch of {window}", unit),
    } | _reason(sweep, "Why the point that ends the safe stretch cannot exist")


def _uncertainty(sweep: Sweep) -> dict[str, Variable]:
    along = (sweep.solve,) if sweep.solve else ()
    variables: dict[str, Variable] = {}
    if sweep.solve:
        unit = sweep.model.parameter(sweep.solve).unit
        variables |= _with_error("limit", _limit_name(sweep), unit, "quantile")
        variables["status"] = _status("quantile")
        variables |= {name: _count(meaning) for name, meaning in _SAMPLE_COUNTS.items()}
        variables["effect_at"] = _number(f"The {sweep.solve} at which effects are taken", unit)
    return variables | {
        **_with_error("mean_risk", "Mean risk", "h-1", *along),
        **_with_error("chance_met", "Chance that the target level of safety is met", "1", *along),
        "chance_impossible": _number("Chance that the point cannot exist", "1", *along),
        **_with_error("risk_quantile", "Quantile of risk", "h-1", *along, "quantile"),
        **_with_error("total_effect", "Total Sobol index of log risk", "1", "parameter"),
        "effect_impossible_samples": _count("Samples that are impossible where effects are taken"),
    }


def _limit_name(sweep: Sweep) -> str:
    sign = sweep.model.parameter(str(sweep.solve)).sign_from_safe_end
    extreme = "Largest" if sign > 0 else "Smallest"
    return f"{extreme} {sweep.solve} that meets the target level of safety"


def _number(meaning: str, unit: str, *own_dims: str) -> Variable:
    return Variable({"long_name": meaning, "units": unit}, own_dims=own_dims)


def _count(meaning: str) -> Variable:
    return Variable({"long_name": meaning, "units": "1"}, "<i4")


def _with_error(name: str, meaning: str, unit: str, *own_dims: str) -> dict[str, Variable]:
    error = _number(f"{meaning}: standard error of the sampling", unit, *own_dims)
    return {name: _number(meaning, unit, *own_dims), f"{name}_error": error}


def _status(*own_dims: str) -> Variable:
    meanings = [status.name.lower() for status in Status]
    return Variable(_flags("Outcome of solving", meanings), "i1", own_dims)


def _reason(sweep: Sweep, meaning: str) -> dict[str, Variable]:
    """A model that has no impossible points stores no `reason`."""
    if not (reasons := sweep.model.reasons):
        return {}
    explained = "\n".join(f"{flag}: {message}" for flag, message in reasons.items())
    return {"reason": Variable(_flags(meaning, ["none", *reasons]) | {"comment": explained}, "i1")}


def _flags(meaning: str, flags: Sequence[str]) -> dict[str, Any]:
    return {
        "long_name": meaning,
        "flag_values": np.arange(len(flags), dtype=np.int8),
        "flag_meanings": " ".join(flags),
    }

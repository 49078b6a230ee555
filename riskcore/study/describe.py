"""A study as it was read, so that a slip of the keyboard is seen before it is believed."""

from itertools import pairwise

from riskcore.models.values import label
from riskcore.study.sweep import Sweep

_MAX_LISTED = 30


def describe_values(sweep: Sweep, name: str) -> str:
    labels = sweep.labels(name)
    if name not in sweep.dims:
        return labels[0]
    numbers = [value for value in sweep.values[name] if isinstance(value, float)]
    steps = {float(f"{b - a:.9g}") for a, b in pairwise(numbers)}
    if len(numbers) == len(labels) > 6 and len(steps) == 1:
        return f"{labels[0]} to {labels[-1]} step {label(steps.pop())} ({len(labels):,} values)"
    if len(labels) > _MAX_LISTED:
        return f"[{', '.join([*labels[:_MAX_LISTED], '...', labels[-1]])}] ({len(labels):,} values)"
    return f"[{', '.join(labels)}]"


def describe_grid(sweep: Sweep) -> list[str]:
    """Each axis, and each fixed value that is not the default."""
    return [
        f"{parameter.name} {describe_values(sweep, parameter.name)}"
        for parameter in sweep.model.parameters
        if parameter.name in sweep.dims or sweep.values[parameter.name] != (parameter.default,)
    ]

"""A study as it was read, so that a slip of the keyboard is seen before it is believed."""

from itertools import pairwise

from riskcore.models.values import label
from riskcore.study.sweep import Sweep

_MAX_LISTED = 30


def describe_values(sweep: Sweep, name: str) -> str:
    labels = sweep.labels(name)
    if name not in (*sweep.dims, *sweep.limit_dims):
        return labels[0]
    numbers = [value for value in sweep.axis(name) if isinstance(value, float)]
    steps = {float(f"{b - a:.9g}") for a, b in pairwise(numbers)}
    if len(numbers) == len(labels) > 6 and len(steps) == 1:
        return f"{labels[0]} to {labels[-1]} step {label(steps.pop())} ({len(labels):,} values)"
    return _listed(labels)


def _listed(labels: list[str]) -> str:
    if len(labels) > _MAX_LISTED:
        return f"[{', '.join([*labels[:_MAX_LISTED], '...', labels[-1]])}] ({len(labels):,} values)"
    return f"[{', '.join(labels)}]"


def describe_grid(sweep: Sweep) -> list[str]:
    """Each axis, each fixed value that is not the default, and each distribution."""
    lines = [
        f"{name} {describe_values(sweep, name)}"
        for name, values in sweep.values.items()
        if name in sweep.dims or values != (sweep.parameter(name).default,)
    ]
    for name, values in sweep.case_settings.items():
        lines.append(f"{name} by case {_listed([label(value) for value in values])}")
    laws = sweep.uncertain.distributions if sweep.uncertain else {}
    return [*lines, *(f"uncertain {name} {law}" for name, law in laws.items())]

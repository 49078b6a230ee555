"""Finding which of a model's cautions apply to a grid or to a batch of points."""

import inspect
import itertools
from collections.abc import Collection, Iterator, Sequence
from typing import NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from riskcore.models.caution import Condition, Idle
from riskcore.models.model import Axes, Model
from riskcore.models.points import Points
from riskcore.models.values import Case, Value

Where: TypeAlias = Axes | Points


class Region(NamedTuple):
    """Where a caution holds, over the axes on which that depends."""

    text: str
    axes: tuple[str, ...]
    holds: NDArray[np.bool_]


def raised_cautions(model: Model, where: Where, banded: Collection[str] = ()) -> list[str]:
    """The text of each caution that holds at some point. `banded` are a table's banded axes."""
    return [
        caution.text
        for caution in model.cautions
        if caution.banded in (None, *banded) and any(_outcomes(caution.when, where))
    ]


def regions(model: Model, axes: Axes, dims: Sequence[str]) -> list[Region]:
    """One for each caution that holds somewhere on a grid whose dimensions are `dims`."""
    found = []
    for caution in (caution for caution in model.cautions if caution.banded is None):
        names = _axes_read(axes, _reads(caution.when))
        own = tuple(name for name in names if name in dims)
        holds = np.array(list(_outcomes(caution.when, axes)), dtype=bool)
        if holds.any():
            found.append(Region(caution.text, own, holds.reshape([len(axes[n]) for n in own])))
    return found


def set_in_vain(model: Model, where: Where, solved: str | None = None) -> list[str]:
    """A caution for each parameter that is changed or solved for only where it has no effect."""
    texts = []
    for name, rules in _idle_rules(model).items():
        default = model.parameter(name).default
        changed = {row[name] for row in _rows(where, [name])} - {default}
        is_chosen = name == solved or default is not None  # a required one cannot be left out
        if is_chosen and changed and _always_idle(rules, where, changed):
            holding = [rule.where for rule in rules if any(_outcomes(rule.when, where))]
            remedy = "Solve for another parameter" if name == solved else "Leave it out"
            texts.append(f"`{name}` has no effect {' or '.join(holding)}. {remedy}.")
    return texts


def idle_parameters(model: Model, where: Where) -> list[str]:
    """The parameters that have no effect at any point."""
    return [name for name, rules in _idle_rules(model).items() if _always_idle(rules, where)]


def _idle_rules(model: Model) -> dict[str, list[Idle]]:
    rules: dict[str, list[Idle]] = {}
    for rule in model.idle:
        rules.setdefault(rule.name, []).append(rule)
    return rules


def _always_idle(rules: Sequence[Idle], where: Where, among: set[Value] | None = None) -> bool:
    """Whether some rule holds at each point, or at each that has one of the values `among`."""
    name, reads = rules[0].name, [_reads(rule.when) for rule in rules]
    return all(
        any(rule.when(*map(row.get, names)) for rule, names in zip(rules, reads, strict=True))
        for row in _rows(where, [name, *itertools.chain(*reads)])
        if among is None or row[name] in among
    )


def _outcomes(condition: Condition, where: Where) -> Iterator[bool]:
    names = _reads(condition)
    return (condition(*map(row.get, names)) for row in _rows(where, names))


def _reads(condition: Condition) -> list[str]:
    return list(inspect.signature(condition).parameters)


def _rows(where: Where, names: Sequence[str]) -> Iterator[dict[str, Value]]:
    """Each combination of `names` that occurs."""
    if isinstance(where, Points):
        distinct, _ = where.distinct(*names)
        columns = {name: distinct.columns[name] for name in names}
        for index in range(distinct.size):
            yield {name: column.values[column.codes[index]] for name, column in columns.items()}
        return
    read = _axes_read(where, names)
    for values in itertools.product(*(where[name] for name in read)):
        row = dict(zip(read, values, strict=True))
        yield row | {n: v for case in values if isinstance(case, Case) for n, v in case.settings}


def _axes_read(axes: Axes, names: Sequence[str]) -> list[str]:
    """In the grid's order. The axis of cases holds the parameters that have none of their own."""
    by_case = not set(names) <= set(axes)
    return [
        n for n, values in axes.items() if n in names or (by_case and isinstance(values[0], Case))
    ]

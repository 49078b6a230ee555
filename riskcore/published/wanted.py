"""What a published cell asks of a sweep, and where on the sweep's axes that is."""

import itertools
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from functools import cache
from typing import TypeAlias

from riskcore.models.values import Value
from riskcore.study.sweep import Sweep


@dataclass(frozen=True)
class OneOf:
    """Spellings of the same input. With none given, the input has no effect and any will do."""

    values: tuple[Value, ...] = ()


@dataclass(frozen=True)
class WorstOf:
    """The lowest result over `values`, and with `between` over every number between them too."""

    values: tuple[float, ...]
    between: bool = False


ANY = OneOf()
Wanted: TypeAlias = Value | OneOf | WorstOf
Place: TypeAlias = tuple[int, ...]


@dataclass(frozen=True)
class Query:
    """A model's output at a point. A parameter that `where` leaves out must have its default."""

    output: str
    where: Mapping[str, Wanted]


Queries: TypeAlias = Mapping[int, Query]


def locate(sweep: Sweep, queries: Queries, skip: str | None) -> Iterator[tuple[int, Place]]:
    """The number of each query that the sweep covers, with each place on its axes that it needs.

    The axis `skip` is the one solved for.
    """
    axes = {n: {v: i for i, v in enumerate(axis)} for n, axis in sweep.values.items() if n != skip}
    defaults = {parameter.name: parameter.default for parameter in sweep.model.parameters}

    @cache
    def positions(name: str, wanted: Wanted) -> list[int]:
        return _positions(axes[name], wanted)

    # Only an axis or a changed value can differ from a default that a query leaves out.
    changed = {name: defaults[name] for name in axes if sweep.values[name] != (defaults[name],)}
    dims = [name for name in sweep.dims if name != skip]
    for number, query in queries.items():
        found = {}
        for name, wanted in (changed | dict(query.where)).items():
            found[name] = positions(name, wanted)
            if not found[name]:
                break
        else:
            for place in itertools.product(*(found.get(name, [0]) for name in dims)):
                yield number, place


def _positions(axis: Mapping[Value, int], wanted: Wanted) -> list[int]:
    if isinstance(wanted, WorstOf):
        if any(value not in axis for value in wanted.values):
            return []
        if not wanted.between:
            return [axis[value] for value in wanted.values]
        low, high = min(wanted.values), max(wanted.values)
        return [i for value, i in axis.items() if isinstance(value, float) and low <= value <= high]
    if wanted == ANY:
        return [0]
    spellings = wanted.values if isinstance(wanted, OneOf) else (wanted,)
    return [axis[value] for value in spellings if value in axis][:1]

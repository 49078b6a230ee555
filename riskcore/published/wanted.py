"""What a published cell asks of a sweep, and where on the sweep's axes that is."""

import itertools
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cache
from typing import TypeAlias

from riskcore.models.circular343.tracks import WorstAngle
from riskcore.models.values import Value
from riskcore.study.cases import CASE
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
    values = {name: axis for name, axis in sweep.model_axes.items() if name != skip}
    defaults = {parameter.name: parameter.default for parameter in sweep.model.parameters}
    by_case = sweep.case_settings

    @cache
    def positions(name: str, wanted: Wanted) -> list[int]:
        return _positions({value: i for i, value in enumerate(values[name])}, wanted)

    @cache
    def case_positions(*wanted: Wanted) -> list[int]:
        return _cases(list(zip(by_case.values(), wanted, strict=True)))

    # Only an axis or a changed value can differ from a default that a query leaves out.
    changed = {name: defaults[name] for name in values if values[name] != (defaults[name],)}
    dims = [name for name in sweep.dims if name != skip]
    for number, query in queries.items():
        found, where = {}, changed | dict(query.where)
        for name, wanted in where.items():
            found[name] = positions(name, wanted)
            if not found[name]:
                break
        else:
            if by_case:
                found[CASE.name] = case_positions(*(where.get(name, ANY) for name in by_case))
            for place in itertools.product(*(found.get(name, [0]) for name in dims)):
                yield number, place


def _positions(axis: Mapping[Value, int], wanted: Wanted) -> list[int]:
    if not isinstance(wanted, WorstOf):
        return [i for value, i in axis.items() if _fits(value, wanted)][:1]
    low, high = min(wanted.values), max(wanted.values)
    searched = [i for v, i in axis.items() if isinstance(v, WorstAngle) and v.worst == (low, high)]
    if wanted.between and searched:
        return searched[:1]
    if any(value not in axis for value in wanted.values):
        return []
    if not wanted.between:
        return [axis[value] for value in wanted.values]
    return [i for value, i in axis.items() if isinstance(value, float) and low <= value <= high]


def _cases(demands: Sequence[tuple[Sequence[Value], Wanted]]) -> list[int]:
    """The first case that has each wanted value. A band needs one for each of its angles."""
    fitting: Sequence[int] = range(len(demands[0][0]))
    for by_case, wanted in demands:
        if not isinstance(wanted, WorstOf):
            fitting = [case for case in fitting if _fits(by_case[case], wanted)]
    for by_case, wanted in demands:
        if isinstance(wanted, WorstOf):
            return _positions({by_case[case]: case for case in fitting}, wanted)
    return list(fitting[:1])


def _fits(value: Value, wanted: Wanted) -> bool:
    return wanted == ANY or value in (wanted.values if isinstance(wanted, OneOf) else (wanted,))

"""Which point of an old grid answers to which point of a new one.

Values are matched by label, so a case or a law that keeps its name is compared with its former
self. One that was only renamed is matched by its content. A single value is compared with the same
value of the other side's axis, or with all of that axis if it is not on it.
"""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from riskcore.models.model import Axes
from riskcore.models.points import Indices, settings_by_name
from riskcore.models.values import Value, identity, label
from riskcore.study.cases import CASE

# A position along each of some axes.
Place: TypeAlias = dict[str, int]
Pairs: TypeAlias = list[tuple[Place, Place]]


@dataclass(frozen=True)
class Matching:
    """The matched points are the full factorial of `factors`, each of which pairs some places."""

    axes: tuple[Axes, Axes]
    factors: list[Pairs]

    @property
    def size(self) -> int:
        return math.prod(map(len, self.factors))

    def gather(self, side: int, array: NDArray[Any], dims: Sequence[str]) -> NDArray[Any]:
        """A variable of the old (0) or the new (1) side, at each matched point."""
        shape = [len(pairs) for pairs in self.factors]
        index: dict[str, Indices] = {}
        for pairs, along in zip(self.factors, np.indices(shape, sparse=True), strict=True):
            for name in pairs[0][side]:
                index[name] = np.array([pair[side][name] for pair in pairs])[along]
        return np.broadcast_to(array[tuple(index[name] for name in dims)], shape).ravel()

    def unmatched(self, side: int) -> int:
        """How many points of that side have no counterpart."""
        used = ({tuple(pair[side].values()) for pair in pairs} for pairs in self.factors)
        return math.prod(map(len, self.axes[side].values())) - math.prod(map(len, used))

    def where(self, point: int) -> dict[str, Value]:
        """A matched point's value on each axis that has several."""
        found: dict[str, Value] = {}
        for pairs in reversed(self.factors):
            point, number = divmod(point, len(pairs))
            for axes, place in zip(self.axes, pairs[number], strict=True):
                found |= {name: axes[name][i] for name, i in place.items() if len(axes[name]) > 1}
        return dict(reversed(found.items()))


def match(old: Axes, new: Axes) -> Matching:
    """Both sides give every parameter: by itself, or through the axis `case`."""
    by_case = {name for axes in (old, new) for name in _case_settings(axes)}
    factors = []
    for name in {**new, **old}:
        if name == CASE.name:
            factors.append(_pair_cases(old, new))
        elif name not in by_case:
            factors.append(_pair_axis(name, old.get(name, ()), new.get(name, ())))
    return Matching((old, new), factors)


def _pair_axis(name: str, old: Sequence[Value], new: Sequence[Value]) -> Pairs:
    if not old or not new:
        return [({name: i}, {}) if old else ({}, {name: i}) for i in range(len(old or new))]
    pairs = _same_values(old, new)
    if not pairs and 1 in (len(old), len(new)):
        pairs = [(i, j) for i in range(len(old)) for j in range(len(new))]
    return [({name: i}, {name: j}) for i, j in pairs]


def _same_values(old: Sequence[Value], new: Sequence[Value]) -> list[tuple[int, int]]:
    old_of_new: dict[int, int] = {}
    for spell in (label, identity):
        taken = set(old_of_new.values())
        free = {spell(value): i for i, value in enumerate(old) if i not in taken}
        for j, value in enumerate(new):
            if j not in old_of_new and spell(value) in free:
                old_of_new[j] = free.pop(spell(value))
    return [(i, j) for j, i in sorted(old_of_new.items())]


def _pair_cases(old: Axes, new: Axes) -> Pairs:
    """What a case sets must be found on the other side, if it is an axis there."""
    sides = (old, new)
    settings = [_case_settings(axes) for axes in sides]
    exact: Pairs = []
    inexact: Pairs = []
    for places in _pair_axis(CASE.name, *(axes.get(CASE.name, ()) for axes in sides)):
        missed = list(_place_settings(sides, settings, places))
        if any(length > 1 for length in missed):
            continue
        # Against a side without cases, one that has its very values is preferred.
        (inexact if missed and not all(settings) else exact).append(places)
    return exact or inexact


def _place_settings(
    sides: Sequence[Axes], settings: Sequence[Axes], places: Sequence[Place]
) -> Iterator[int]:
    """Add each case's settings to the other side's place. Yields the length of each axis missed."""
    for own, other in ((0, 1), (1, 0)):
        for name in settings[own]:
            if axis := sides[other].get(name):
                found = _same_values(axis, [settings[own][name][places[own][CASE.name]]])
                places[other][name] = found[0][0] if found else 0
                if not found:
                    yield len(axis)


def _case_settings(axes: Axes) -> Axes:
    return settings_by_name(axes[CASE.name]) if CASE.name in axes else {}

"""A batch of parameter sets, in the form that models compute on."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from riskcore.models.values import Case, Value

Floats: TypeAlias = NDArray[np.float64]
Indices: TypeAlias = NDArray[np.intp]


@dataclass(frozen=True)
class Column:
    """One parameter over a batch: point i has `values[codes[i]]`. Some values may go unused."""

    values: Sequence[Value]
    codes: Indices

    @classmethod
    def of_numbers(cls, numbers: Floats) -> "Column":
        values, codes = np.unique(numbers, return_inverse=True)
        return cls(values.tolist(), codes)

    @classmethod
    def of_repeating(cls, values: Iterable[Value], codes: Indices) -> "Column":
        """Equal values get one code, so that their points share work."""
        known: dict[Value, int] = {}
        renumbered = np.array([known.setdefault(value, len(known)) for value in values])
        return cls(list(known), renumbered[codes])


@dataclass(frozen=True)
class Points:
    """Any set of points: part of a grid, a solver's trials or a single question.

    `distinct` and `groups` let a model do once the work that several points share.
    """

    columns: Mapping[str, Column]
    size: int

    @classmethod
    def of_grid(cls, axes: Mapping[str, Sequence[Value]], flat: Indices | None = None) -> "Points":
        """The full factorial of `axes` in C order, or just its points numbered `flat`.

        An axis of cases brings a column for each parameter that they set.
        """
        if flat is None:
            flat = np.arange(np.prod([len(values) for values in axes.values()]))
        columns, stride = {}, 1
        for name, values in reversed(list(axes.items())):
            codes = flat // stride % len(values) if len(values) > 1 else _zeros(flat.size)
            columns[name] = Column(values, codes)
            stride *= len(values)
        columns = {name: columns[name] for name in axes}
        for column in [c for c in columns.values() if isinstance(c.values[0], Case)]:
            for name, values in settings_by_name(column.values).items():
                columns[name] = Column.of_repeating(values, column.codes)
        return cls(columns, flat.size)

    def numbers(self, name: str) -> Floats:
        """The parameter at each point, NaN where it is not a number."""
        column = self.columns[name]
        table = np.array([v if isinstance(v, float) else np.nan for v in column.values])
        return table[column.codes]

    def equals(self, name: str, value: Value) -> NDArray[np.bool_]:
        column = self.columns[name]
        return np.array([known == value for known in column.values])[column.codes]

    def row(self, index: int) -> dict[str, Any]:
        return {name: column.values[column.codes[index]] for name, column in self.columns.items()}

    def take(self, index: Indices) -> "Points":
        columns = {
            name: Column(c.values, c.codes[index] if len(c.values) > 1 else _zeros(index.size))
            for name, c in self.columns.items()
        }
        return Points(columns, index.size)

    def with_numbers(self, name: str, numbers: Floats) -> "Points":
        return Points({**self.columns, name: Column.of_numbers(numbers)}, self.size)

    def without(self, *names: str) -> "Points":
        return Points({n: c for n, c in self.columns.items() if n not in names}, self.size)

    def distinct(self, *names: str) -> tuple["Points", Indices]:
        """One point for each combination of `names`, and the index that spreads them back."""
        _, first, inverse = np.unique(self._keys(names), return_index=True, return_inverse=True)
        return self.take(first), inverse

    def groups(self, *names: str) -> Iterator[tuple[tuple[Any, ...], Indices]]:
        """Each combination of `names` that occurs, with the indices of its points."""
        keys = self._keys(names)
        order = np.argsort(keys, kind="stable")
        for index in np.split(order, np.flatnonzero(np.diff(keys[order])) + 1):
            if index.size:
                row = self.row(index[0])
                yield tuple(row[name] for name in names), index

    def _keys(self, names: Sequence[str]) -> Indices:
        keys, span = np.zeros(self.size, dtype=np.intp), 1
        for column in (self.columns[name] for name in names):
            count = len(column.values)
            if span * count >= 2**62:  # renumber before the combined key overflows
                keys, span = np.unique(keys, return_inverse=True)[1], self.size
            if count > 1:
                keys, span = keys * count + column.codes, span * count
        return keys


def settings_by_name(cases: Sequence[Value]) -> dict[str, tuple[Value, ...]]:
    """Each parameter that the cases set, with its value in each."""
    settings = [dict(case.settings) for case in cases if isinstance(case, Case)]
    return {name: tuple(one[name] for one in settings) for name in settings[0]}


def _zeros(size: int) -> Indices:
    """Codes of a fixed parameter, in no memory."""
    return np.broadcast_to(np.intp(0), (size,))

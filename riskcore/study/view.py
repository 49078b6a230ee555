"""The part of a sweep's results that one table or figure shows."""

import itertools
import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace

from riskcore.study.sweep import TLS, Sweep

LIMIT = "limit"


@dataclass(frozen=True)
class Entry:
    """A place along a table or a figure: one position on a sweep's axis, or a band's several."""

    label: str
    positions: tuple[int, ...]


@dataclass(frozen=True)
class View:
    """A box of results. Each axis of the quantity is either in `axes` or in `held`.

    The last axes, `across`, are a table's columns or a figure's lines. Risk has no axis `tls`, but
    a view of it may hold the targets that it is set against.
    """

    sweep: Sweep
    quantity: str
    axes: Mapping[str, Sequence[Entry]]
    held: Mapping[str, Entry]
    banded: tuple[str, ...] = ()
    across: tuple[str, ...] = ()

    @property
    def down(self) -> tuple[str, ...]:
        return tuple(name for name in self.axes if name not in self.across)

    @property
    def measured(self) -> str:
        """The parameter or output in whose unit the cells are."""
        return str(self.sweep.solve) if self.quantity == LIMIT else self.quantity

    @property
    def positions(self) -> dict[str, list[int]]:
        """All that the view draws on, by axis."""
        entries = {**self.axes, **{name: [entry] for name, entry in self.held.items()}}
        return {
            name: list(dict.fromkeys(i for entry in axis for i in entry.positions))
            for name, axis in entries.items()
        }

    @property
    def targets(self) -> list[float]:
        """Each TLS that bears on the view, the strictest first."""
        targets = self.sweep.targets
        return sorted(targets[i] for i in self.positions.get(TLS.name, range(len(targets))))

    def cautions(self) -> list[str]:
        return self.sweep.cautions(self.positions, self.banded)

    def count(self, names: Iterable[str]) -> int:
        return math.prod(len(self.axes[name]) for name in names)

    def combinations(self, names: Iterable[str]) -> list[tuple[Entry, ...]]:
        return list(itertools.product(*(self.axes[name] for name in names)))

    def with_across(self, names: Sequence[str]) -> "View":
        order = [*(name for name in self.axes if name not in names), *names]
        return replace(self, axes={name: self.axes[name] for name in order}, across=tuple(names))

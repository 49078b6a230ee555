"""The figures that every sweep gets from its own axes, each at a slice that shows something."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace
from pathlib import Path

import numpy as np

from riskcore.engine.solving.solver import Status
from riskcore.models.points import Floats
from riskcore.reporting.cells import read_cells
from riskcore.reporting.numbers import MINIMA
from riskcore.study.layout import FigureLayout, usual_entry
from riskcore.study.selection import axis_entries
from riskcore.study.sweep import TLS, Sweep
from riskcore.study.view import LIMIT, Entry, View

_MAX_RISK_FIGURES = 3
# The circular plots risk against these, as well as against the minima.
_ALSO_PLOTTED = ("onp", "angle_deg")
_SHORTEST_CURVE = 3
# A slice that scores this is kept, however much more another would show.
_GOOD_SCORE = 0.5
_MAX_NEVER_SHARE = 2 / 3
_MAX_SLICES, _MAX_CELLS = 1_000, 200_000


def automatic_views(sweep: Sweep, out: Path, hints: Sequence[View]) -> Iterator[tuple[str, View]]:
    """By file name, whose dot keeps it apart from the names that a study may declare.

    `hints` are the sweep's key tables. The figures keep to what the first one shows, if they can.
    """
    for name, layout in automatic_layouts(sweep).items():
        if view := _telling_slice(with_hint(layout.view(sweep), hints), out):
            yield name, view


def automatic_layouts(sweep: Sweep) -> dict[str, FigureLayout]:
    counts = {
        name: sum(isinstance(value, float) for value in sweep.axis(name))
        for name in sweep.dims
        if len(sweep.axis(name)) > 1
    }
    minima = [name for name in counts if name in MINIMA]
    longest_first = sorted(counts, key=lambda name: -counts[name])
    usual = [
        name
        for name in dict.fromkeys([sweep.solve, *_ALSO_PLOTTED, *minima])
        if name is not None and counts.get(name, 0) >= _SHORTEST_CURVE
    ]
    plots = [("risk", x) for x in usual[:_MAX_RISK_FIGURES] or longest_first[:1]]
    others = [name for name in dict.fromkeys([*minima, *longest_first]) if name != sweep.solve]
    if sweep.solve:
        plots = [(LIMIT, x) for x in others[:1]] + plots
    layouts = {
        f"{sweep.name}.{quantity}-by-{x}": FigureLayout(sweep=sweep.name, quantity=quantity, x=x)
        for quantity, x in plots
    }
    sides = [name for name in others if _is_continuous(sweep, name)][:2]
    if sweep.solve:
        sides = [*sides[:1], sweep.solve] if _is_continuous(sweep, sweep.solve) else []
    if len(sides) == 2 and max(counts[name] for name in sides) >= _SHORTEST_CURVE:
        mapped = FigureLayout(sweep=sweep.name, x=sides[0], y=sides[1])
        return {f"{sweep.name}.risk-by-{mapped.x}-and-{mapped.y}": mapped, **layouts}
    return layouts


def with_hint(view: View, hints: Sequence[View]) -> View:
    """The view, held at values that the first hint shows."""
    held = dict(view.held)
    for name in held if hints else ():
        shown = hints[0].positions.get(name)
        if shown and held[name].positions[0] not in shown:
            entries = axis_entries(view.sweep, name)
            held[name] = usual_entry(replace(view, axes={name: [entries[i] for i in shown]}), name)
    return replace(view, held=held)


def _is_continuous(sweep: Sweep, name: str) -> bool:
    numbers = sweep.parameter(name).numbers
    is_count = numbers is not None and numbers.whole
    return not is_count and all(isinstance(value, float) for value in sweep.axis(name))


def _telling_slice(view: View, out: Path) -> View | None:
    """The view, or else the best of its neighbours, or nothing if none shows anything."""
    if _scores(view, {}, out).item() >= _GOOD_SCORE:
        return view
    choices = _choices(view)
    scores = np.minimum(_scores(view, choices, out), _GOOD_SCORE)
    if not scores.any():
        return None
    # Choices are in order of preference. Among the best slices, change the fewest axes the least.
    ranks = np.argwhere(scores == scores.max())
    chosen = (
        ranks[np.lexsort([ranks.sum(axis=1), np.count_nonzero(ranks, axis=1)])[0]]
        if choices
        else ()
    )
    held = {name: choices[name][rank] for name, rank in zip(choices, chosen, strict=True)}
    return replace(view, held={**view.held, **held})


def _choices(view: View) -> dict[str, list[Entry]]:
    """Other values for the held axes, the nearest first, and few enough to read at once."""
    choices = {}
    for name, held in view.held.items():
        (position,) = held.positions
        default = view.sweep.parameter(name).default
        # A figure does not leave a default method or model, or the strictest TLS, to look better.
        if name != TLS.name and not (isinstance(default, str) and held.label == default):
            entries = axis_entries(view.sweep, name)
            choices[name] = sorted(entries, key=lambda e: abs(e.positions[0] - position))
    room = max(1, min(_MAX_SLICES, _MAX_CELLS // view.count(view.axes)))
    while math.prod(map(len, choices.values())) > room:
        longest = max(choices, key=lambda name: len(choices[name]))
        choices[longest] = choices[longest][::2]
    return choices


def _scores(view: View, choices: dict[str, list[Entry]], out: Path) -> Floats:
    """For each combination of `choices`, how much its slice shows: 0 for nothing, up to 1."""
    held = {name: entry for name, entry in view.held.items() if name not in choices}
    cells = read_cells(replace(view, axes={**choices, **view.axes}, held=held), out)
    # By slice, then along the bottom, then by line.
    cells = cells.reshape(*map(len, choices.values()), len(view.axes[view.down[0]]), -1)
    plot = (-2, -1)
    if view.quantity == LIMIT:
        drawn = np.isin(cells["status"], [Status.SOLVED, Status.WINDOW]).mean(axis=plot)
        return drawn * ((cells["status"] == Status.NEVER_MET).mean(axis=plot) <= _MAX_NEVER_SHARE)
    risk = cells["value"]
    met, exceeded = risk <= view.targets[0], risk > view.targets[0]
    if len(view.down) == 2:  # a map is good if a sixth of it lies on each side of the TLS
        return 3 * np.minimum(met.mean(axis=plot), exceeded.mean(axis=plot))
    crossing = (met.any(axis=-2) & exceeded.any(axis=-2)).mean(axis=-1)
    varies = np.fmax.reduce(risk, axis=-2) > np.fmin.reduce(risk, axis=-2)
    return np.maximum(crossing, 0.01 * varies.any(axis=-1))

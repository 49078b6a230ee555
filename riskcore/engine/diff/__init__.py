"""What an edit changed, from two sets of result files alone. Nothing is recomputed."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path

import numpy as np

from riskcore.engine.diff.causes import Change, cautions_only_in, changed_code, changed_inputs
from riskcore.engine.diff.matching import Matching, match
from riskcore.engine.diff.results import Result, Results, find_results
from riskcore.engine.results.moves import Direction, Moves, Stretch, limit_moves, risk_moves
from riskcore.engine.results.variables import Kind
from riskcore.errors import InputError
from riskcore.models.model import Arrays
from riskcore.models.points import Indices
from riskcore.study.sweep import Sweep


@dataclass(frozen=True)
class Quantity:
    """One variable at each point that both sides have. `sweeps` and `values` are old, then new."""

    sweep_name: str
    kind: Kind
    variable: str
    sweeps: tuple[Sweep, Sweep]
    matching: Matching
    values: tuple[Arrays, Arrays]
    moves: Moves

    def points(self, direction: Direction) -> Indices:
        """Those that moved this way, the largest move first."""
        points = np.flatnonzero(self.moves.direction == direction)
        return points[np.argsort(-self.moves.size[points], kind="stable")]


@dataclass(frozen=True)
class Causes:
    inputs: list[Change]
    code: list[Change]
    new_cautions: list[str]
    lifted_cautions: list[str]


@dataclass
class Comparison:
    """`not_comparable` gives the reason for each sweep of which nothing can be said."""

    removed: list[str]
    added: list[str]
    notes: list[str]
    causes: dict[str, Causes] = field(default_factory=dict)
    quantities: list[Quantity] = field(default_factory=list)
    not_comparable: dict[str, str] = field(default_factory=dict)

    def count(self, direction: Direction) -> int:
        return sum(int(np.sum(q.moves.direction == direction)) for q in self.quantities)

    @property
    def moved(self) -> bool:
        return any(np.any(q.moves.direction != Direction.UNMOVED) for q in self.quantities)

    def moves(self, direction: Direction) -> list[tuple[Quantity, Indices]]:
        """Limits come before risks, and then the quantity with the largest move."""
        found = [(q, points) for q in self.quantities if (points := q.points(direction)).size]
        return sorted(found, key=lambda x: (x[0].variable != "limit", -x[0].moves.size[x[1][0]]))


def compare(old_path: Path, new_path: Path) -> Comparison:
    (old, old_notes), (new, new_notes) = find_results(old_path), find_results(new_path)
    if len(old) == len(new) == 1:  # whatever they are called
        old = dict(zip(new, old.values(), strict=True))
    if old.keys().isdisjoint(new):
        raise InputError(
            f"{old_path} and {new_path} have no sweep of the same name; "
            "to compare a renamed sweep, give its two folders"
        )
    if old_path.is_dir() != new_path.is_dir():
        old, new = _asked_for(old, new), _asked_for(new, old)
    new_notes += _follow_renaming(old, new)

    comparison = Comparison(
        removed=[name for name in old if name not in new],
        added=[name for name in new if name not in old],
        notes=old_notes + new_notes,
    )
    for name in (name for name in new if name in old):
        if old[name].keys().isdisjoint(new[name]):
            raise InputError(
                f"{old_path} and {new_path} hold different kinds of result for {name}; "
                "compare limits with limits, and risk with risk"
            )
        _compare_sweep(name, old[name], new[name], comparison)
    return comparison


def _asked_for(side: dict[str, Results], other: dict[str, Results]) -> dict[str, Results]:
    """Against a single file, the rest of a folder is neither added nor removed."""
    return {
        name: {kind: result for kind, result in results.items() if kind in other[name]}
        for name, results in side.items()
        if name in other
    }


def _follow_renaming(old: dict[str, Results], new: dict[str, Results]) -> list[str]:
    """Where one sweep left the study as another came, give the old results the new name.

    The folder of one that left stays among the new results, where it would pass for unmoved.
    """
    added = [name for name in new if name not in old]
    in_study = {sweep for name in added for sweep in _fullest(new[name]).sweeps_of_its_study()}
    if in_study.isdisjoint(added):  # none was added, or its folder was named by hand
        return []
    left = [name for name in old if name not in in_study]
    if len(added) == len(left) == 1:
        before, after = _fullest(old[left[0]]).sweep, _fullest(new[added[0]]).sweep
        if (before.model.name, before.solve) == (after.model.name, after.solve):
            old[added[0]] = old[left[0]] if left[0] in new else old.pop(left[0])
            return [f"Sweep '{added[0]}' is compared with '{left[0]}', which it replaces."]
    advice = "A sweep that was renamed is NOT compared: give its two folders."
    return [f"No longer in the study: {', '.join(left)}. {advice}"] if left else []


def _fullest(results: Results) -> Result:
    return [*results.values()][-1]


def _compare_sweep(name: str, old: Results, new: Results, comparison: Comparison) -> None:
    before, after = _fullest(old), _fullest(new)
    comparison.causes[name] = Causes(
        changed_inputs(before, after),
        changed_code(old, new),
        new_cautions=cautions_only_in(after, before),
        lifted_cautions=cautions_only_in(before, after),
    )
    if before.sweep.model.name != after.sweep.model.name:
        comparison.not_comparable[name] = "the models differ"
        return
    chosen = list(_comparable(old, new))
    found = [_quantity(name, old[kind], new[kind], variable) for kind, variable in chosen]
    if not found:
        comparison.not_comparable[name] = "the limits are of different parameters"
    elif None in found:
        comparison.not_comparable[name] = "the grids have no point in common"
    comparison.quantities += filter(None, found)
    skipped = [kind for kind in {**old, **new} if kind != "risk" and kind not in dict(chosen)]
    if found and skipped:
        comparison.notes.append(
            f"{name}: no counterpart to compare for the {' or '.join(skipped)}."
        )


def _comparable(old: Results, new: Results) -> Iterator[tuple[Kind, str]]:
    """Limits where both sides have them for the same parameter, and otherwise risk."""
    alike = [k for k in old if k in new and old[k].sweep.solve == new[k].sweep.solve]
    if "limits" in alike:
        yield "limits", "limit"
    elif "risk" in old and "risk" in new:
        yield "risk", "risk"
    if "uncertainty" in alike:
        solved = old["uncertainty"].sweep.solve
        for variable in ["limit"] if solved else ["mean_risk", "risk_quantile"]:
            yield "uncertainty", variable


def _quantity(name: str, old: Result, new: Result, variable: str) -> Quantity | None:
    wanted = (
        (["limit", "status"], ["window_from", "window_to"])
        if variable == "limit"
        else ([variable],)
    )
    grids = [result.read(*wanted) for result in (old, new)]
    matching = match(grids[0].axes, grids[1].axes)
    if not matching.size:
        return None
    before, after = (
        {key: matching.gather(side, array, grid.dims) for key, array in grid.arrays.items()}
        for side, grid in enumerate(grids)
    )
    if variable == "limit":
        gave_up = old.sweep if int(old.attributes["format_version"]) == 1 else None
        moves = limit_moves(Stretch.of(before, old.sweep), Stretch.of(after, new.sweep), gave_up)
    else:
        moves = risk_moves(before[variable], after[variable])
    sweeps = (old.sweep, new.sweep)
    return Quantity(name, old.part.kind, variable, sweeps, matching, (before, after), moves)

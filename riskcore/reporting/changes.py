"""A comparison of two results, as text and as JSON data."""

import math
from collections.abc import Iterator
from typing import Any

from riskcore.engine.diff import Comparison, Quantity
from riskcore.engine.diff.causes import Change
from riskcore.engine.results.moves import Direction, describe_limit
from riskcore.engine.solving.solver import Status
from riskcore.models.values import identity, label

_HEADINGS = {
    Direction.LESS_SAFE: "LESS SAFE: values that met the TLS no longer do, or the risk is higher",
    Direction.MORE_PERMISSIVE: "More permissive: values that failed now meet the TLS, or the risk "
    "is lower",
    Direction.SEARCHED_DIFFERENTLY: "Searched differently: the old and the new can both be right",
}
_LONGEST_LIST = 12


def comparison_lines(comparison: Comparison, most: int | None) -> Iterator[str]:
    """`most` limits the moves that are listed for each quantity and direction."""
    yield from _cause_lines(comparison)
    for direction, heading in _HEADINGS.items():
        if moves := comparison.moves(direction):
            yield from ("", heading)
        for quantity, points in moves:
            yield f"  {_title(quantity)}: {points.size:,} of {quantity.matching.size:,}"
            yield from (f"    {_move_text(quantity, point)}" for point in points[:most].tolist())
            if unlisted := points.size - points[:most].size:
                yield f"    and {unlisted:,} more, which --all lists"
    yield ""
    yield from _gap_lines(comparison)
    compared = sum(quantity.matching.size for quantity in comparison.quantities)
    counts = [f"{comparison.count(d):,} {d.name.lower().replace('_', ' ')}" for d in _HEADINGS]
    outcome = ", ".join(counts) if comparison.moved else "none moved"
    yield f"Results compared: {compared:,}; {outcome}." if compared else "Nothing was compared."


def comparison_data(comparison: Comparison) -> dict[str, Any]:
    moves = {
        direction.name.lower(): [
            _identity(quantity)
            | {"where": _where(quantity, point)}
            | {key: _value(quantity, side, point) for side, key in enumerate(("old", "new"))}
            for quantity, points in comparison.moves(direction)
            for point in points.tolist()
        ]
        for direction in _HEADINGS
    }
    return {
        "moved": comparison.moved,
        **moves,
        "changes": {
            name: {
                "inputs": [change._asdict() for change in causes.inputs],
                "code": [change._asdict() for change in causes.code],
                "new_cautions": causes.new_cautions,
                "lifted_cautions": causes.lifted_cautions,
            }
            for name, causes in comparison.causes.items()
        },
        "compared": [
            _identity(quantity)
            | {"points": quantity.matching.size}
            | {
                "only_old": quantity.matching.unmatched(0),
                "only_new": quantity.matching.unmatched(1),
            }
            for quantity in comparison.quantities
        ],
        "removed_sweeps": comparison.removed,
        "added_sweeps": comparison.added,
        "not_comparable": comparison.not_comparable,
        "notes": comparison.notes,
    }


def _cause_lines(comparison: Comparison) -> Iterator[str]:
    """What several sweeps have in common is said once."""
    sections: dict[str, dict[str, list[str]]] = {"Inputs": {}, "Code": {}, "Cautions": {}}
    for name, causes in comparison.causes.items():
        cautions = [f"new: {text}" for text in causes.new_cautions]
        cautions += [f"lifted: {text}" for text in causes.lifted_cautions]
        texts = (map(_change_text, causes.inputs), map(_change_text, causes.code), cautions)
        for section, lines in zip(sections.values(), texts, strict=True):
            for line in lines:
                section.setdefault(line, []).append(name)
    for heading, section in sections.items():
        yield f"{heading}:" if section else f"{heading}: unchanged"
        by_sweeps: dict[str, list[str]] = {}
        for line, names in section.items():
            is_everywhere = len(names) == len(comparison.causes) > 1
            by_sweeps.setdefault("every sweep" if is_everywhere else ", ".join(names), []).append(
                line
            )
        for sweeps, lines in by_sweeps.items():
            yield f"  {sweeps}"
            yield from (f"    {line}" for line in lines)


def _gap_lines(comparison: Comparison) -> Iterator[str]:
    for which, names in (("old", comparison.removed), ("new", comparison.added)):
        if names:
            yield f"Sweeps only in the {which} results: {', '.join(names)}"
    for quantity in comparison.quantities:
        for side, which in enumerate(("old", "new")):
            if count := quantity.matching.unmatched(side):
                yield f"{_title(quantity)}: {count:,} only in the {which} results"
    yield from (
        f"{name}: NOT COMPARED, as {why}" for name, why in comparison.not_comparable.items()
    )
    yield from comparison.notes


def _change_text(change: Change) -> str:
    name, old, new = change
    if name == "code_fingerprint":
        return "the source of the model or of the engine changed"
    if isinstance(old, dict) and isinstance(new, dict) and old.keys() == new.keys():
        parts = [Change(key, old[key], new[key]) for key in old if old[key] != new[key]]
        return f"{name}: {'; '.join(map(_change_text, parts))}"
    if isinstance(old, list) and isinstance(new, list) and len(old + new) > _LONGEST_LIST:
        before, after = ({identity(x): x for x in values} for values in (old, new))
        parts_text = [
            f"{verb} {_spelt(values)}"
            for verb, own, other in (("drops", before, after), ("adds", after, before))
            if (values := [x for key, x in own.items() if key not in other])
        ]
        if parts_text:
            return f"{name}: {', '.join(parts_text)}"
    return f"{name}: {_spelt(old)} -> {_spelt(new)}"


def _spelt(data: Any) -> str:
    if isinstance(data, list) and len(data) > _LONGEST_LIST:
        return f"{_spelt([*data[:3], '...', data[-1]])} ({len(data):,} values)"
    return "(absent)" if data is None else identity(data)


def _title(quantity: Quantity) -> str:
    what = quantity.variable.replace("_", " ")
    if quantity.variable == "limit":
        what = f"limit of {quantity.sweeps[1].solve}"
        what = f"quantiles of the {what}" if quantity.kind == "uncertainty" else what
    return f"{quantity.sweep_name}, {what}"


def _move_text(quantity: Quantity, point: int) -> str:
    sides = []
    for sweep, values in zip(quantity.sweeps, quantity.values, strict=True):
        if quantity.variable == "limit":
            sides.append(describe_limit(sweep, values, point))
        else:
            risk = values[quantity.variable][point]
            sides.append("impossible" if math.isnan(risk) else f"{risk:.7g}")
    where = ", ".join(f"{name}={label(x)}" for name, x in quantity.matching.where(point).items())
    return " -> ".join(sides) + (f"  at {where}" if where else "")


def _identity(quantity: Quantity) -> dict[str, Any]:
    solve = quantity.sweeps[1].solve if quantity.variable == "limit" else None
    return {
        "sweep": quantity.sweep_name,
        "result": quantity.kind,
        "variable": quantity.variable,
        "solve": solve,
    }


def _where(quantity: Quantity, point: int) -> dict[str, float | str]:
    where = quantity.matching.where(point)
    return {name: x if isinstance(x, float) else label(x) for name, x in where.items()}


def _value(quantity: Quantity, side: int, point: int) -> Any:
    numbers = {name: float(array[point]) for name, array in quantity.values[side].items()}
    finite: dict[str, Any] = {name: x for name, x in numbers.items() if math.isfinite(x)}
    if quantity.variable != "limit":
        return finite.get(quantity.variable)
    status = Status(int(numbers["status"])).name.lower()
    return {name: finite.get(name) for name in ("limit", "window_from", "window_to")} | {
        "status": status
    }

"""The tables and figures that a study declares, and the part of a sweep that each one shows."""

import itertools
import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Annotated, Any

from pydantic import BeforeValidator, Field, model_validator

from riskcore.errors import InputError, suggest, within
from riskcore.models.values import Number, Record, identity, label
from riskcore.study.axis import is_axis
from riskcore.study.describe import describe_values
from riskcore.study.sweep import Sweep

LIMIT = "limit"
MAX_COLUMNS = 200
MAX_BANDS = 50
MAX_LINES = 16
# Eight intervention models by three bands of angles.
_USUAL_COLUMNS = 24
_BANDS_EXAMPLE = "bands: {angle_deg: {5-45: {from: 5, to: 45}, ends: [1, 90]}}"


@dataclass(frozen=True)
class Entry:
    """A place along a table or a figure: one position on a sweep's axis, or a band's several."""

    label: str
    positions: tuple[int, ...]


@dataclass(frozen=True)
class View:
    """A box of results. Each axis of the quantity is either in `axes` or in `held`.

    The last axes, `across`, are a table's columns or a figure's lines.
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

    def count(self, names: Iterable[str]) -> int:
        return math.prod(len(self.axes[name]) for name in names)

    def combinations(self, names: Iterable[str]) -> list[tuple[Entry, ...]]:
        return list(itertools.product(*(self.axes[name] for name in names)))

    def with_across(self, names: Sequence[str]) -> "View":
        order = [*(name for name in self.axes if name not in names), *names]
        return replace(self, axes={name: self.axes[name] for name in order}, across=tuple(names))


def _as_names(raw: object) -> object:
    return [name.strip() for name in raw.split(",")] if isinstance(raw, str) else raw


Names = Annotated[list[str], BeforeValidator(_as_names, json_schema_input_type=str | list[str])]


class Span(Record):
    """Every number on an axis between two of its values."""

    start: Number = Field(alias="from")
    to: Number


class _Layout(Record):
    title: str | None = Field(default=None, max_length=300, description="Heading")
    quantity: str | None = Field(
        default=None,
        description="limit, risk or another output of the model; limit if the sweep solves",
    )
    select: dict[str, Any] = Field(
        default={},
        description="By axis: one value to hold it at, or a list or a {from, to} range to keep",
    )

    @model_validator(mode="before")
    @classmethod
    def _without_empty_keys(cls, raw: object) -> object:
        if not isinstance(raw, dict):
            raise InputError(f"give keys, indented under the name: {', '.join(cls.model_fields)}")
        return {key: part for key, part in raw.items() if part != "" or key not in cls.model_fields}

    def view(self, sweep: Sweep) -> View:
        raise NotImplementedError

    def check(self, sweep: Sweep) -> None:
        """Refuse a layout that does not fit the sweep."""
        self.view(sweep)

    def _selected(self, sweep: Sweep, usual_quantity: str) -> View:
        with within("quantity"):
            quantity = _read_quantity(sweep, self.quantity or usual_quantity)
        axes = {
            name: [Entry(text, (i,)) for i, text in enumerate(sweep.labels(name))]
            for name in (sweep.limit_dims if quantity == LIMIT else sweep.dims)
        }
        whole, held = View(sweep, quantity, dict(axes), {}), {}
        with within("select"):
            for name, raw in self.select.items():
                if name in sweep.values and name not in sweep.dims:
                    _positions(sweep, name, raw)  # to repeat a fixed value is harmless
                    continue
                _check_axes(whole, [name])
                entries = [axes[name][i] for i in _positions(sweep, name, raw)]
                if is_axis(sweep.model.parameter(name), raw):
                    axes[name] = entries
                else:
                    held[name] = entries[0]
                    del axes[name]
        return View(sweep, quantity, axes, held)


class TableLayout(_Layout):
    """How a sweep's results are laid out as a table."""

    across: Names | None = Field(
        default=None, description="The axis or axes of the columns; the others make the rows"
    )
    bands: dict[str, Any] = Field(
        default={},
        description="By axis: named {from, to} ranges or lists. A band shows its worst value",
    )

    def view(self, sweep: Sweep) -> View:
        view = self._selected(sweep, LIMIT if sweep.solve else "risk")
        with within("bands"):
            bands = {name: self._read_bands(view, name) for name in self.bands}
        view = replace(view, axes={**view.axes, **bands}, banded=tuple(bands))
        if self.across is None:
            return view.with_across(_usual_across(view))
        with within("across"):
            _check_axes(view, self.across)
            if (count := view.count(self.across)) > MAX_COLUMNS:
                raise InputError(
                    f"that makes {count:,} columns and the limit is {MAX_COLUMNS}; "
                    "name fewer axes, or narrow them with 'select' or 'bands'"
                )
        return view.with_across(self.across)

    def _read_bands(self, view: View, name: str) -> list[Entry]:
        if name in self.select:
            raise InputError(f"{name} is also under 'select'; keep one")
        bands = self.bands[name]
        if not isinstance(bands, dict) or not bands or {"", "from", "to"} & set(bands):
            raise InputError(f"give the axis, then each band by name, as in '{_BANDS_EXAMPLE}'")
        _check_axes(view, [name])
        if len(bands) > MAX_BANDS or max(map(len, bands)) > 80:
            raise InputError(f"{name}: give at most {MAX_BANDS} bands, named in 80 characters")
        entries = []
        for text, raw in bands.items():
            with within(f"band '{text}'"):
                entries.append(Entry(text, tuple(sorted(_positions(view.sweep, name, raw)))))
        return entries


class KeyTable(TableLayout):
    """A short table drawn from a sweep, which opens the report."""

    sweep: str = Field(description="Name of the sweep")


class FigureLayout(_Layout):
    """A figure drawn from a sweep."""

    sweep: str = Field(description="Name of the sweep")
    x: str = Field(description="The axis that runs along the bottom")
    lines: Names | None = Field(
        default=None, description="The axis or axes with a line for each value"
    )

    def view(self, sweep: Sweep) -> View:
        named = {self.x, *(self.lines or ()), *self.select}
        view = self._selected(sweep, LIMIT if sweep.solve and sweep.solve not in named else "risk")
        with within("x"):
            _check_axes(view, [self.x])
        listed = [name for name in view.axes if name in self.select and name != self.x]
        lines = (listed or _usual_lines(view, self.x)) if self.lines is None else self.lines
        with within("lines"):
            _check_axes(view, [self.x, *lines])
            if unused := [name for name in listed if name not in lines]:
                raise InputError(f"add {unused[0]}, or select a single value of it")
            if (count := view.count(lines)) > MAX_LINES:
                raise InputError(
                    f"that makes {count:,} lines and the limit is {MAX_LINES}; "
                    "narrow them with 'select'"
                )
        axes = {name: view.axes[name] for name in (self.x, *lines)}
        others = {name: _usual_entry(view, name) for name in view.axes if name not in axes}
        return View(sweep, view.quantity, axes, {**view.held, **others}, across=tuple(lines))


def _read_quantity(sweep: Sweep, raw: str) -> str:
    quantity = raw.lower()
    known = [LIMIT] * bool(sweep.solve) + [output.name for output in sweep.model.outputs]
    if quantity == LIMIT and not sweep.solve:
        raise InputError("the sweep has no limits; give it 'solve', or write 'quantity: risk'")
    if quantity not in known:
        raise InputError(f"unknown quantity '{raw[:80]}'; {suggest(quantity, known)}")
    return quantity


def _check_axes(view: View, names: Sequence[str]) -> None:
    sweep = view.sweep
    for i, name in enumerate(names):
        if name in names[:i]:
            raise InputError(f"{name} is used twice; keep one")
        if name in view.axes:
            continue
        if name in view.held:
            raise InputError(f"'select' holds {name} at one value; give it a list there")
        if name == sweep.solve:
            raise InputError(f"{name} is solved for, so limits lack it; write 'quantity: risk'")
        if name in sweep.values:
            raise InputError(f"{name} is fixed in the sweep; give it a list there")
        remedy = suggest(name, view.axes) if view.axes else "the sweep has none left"
        raise InputError(f"unknown axis '{name[:80]}'; {remedy}")


def _positions(sweep: Sweep, name: str, raw: object) -> list[int]:
    """Where a value, a range or a list of them lies on an axis. A structure goes by its name."""
    parameter, values = sweep.model.parameter(name), sweep.values[name]
    by_label = {label(value): i for i, value in enumerate(values)}
    by_identity = {identity(value): i for i, value in enumerate(values)}
    remedy = f"the sweep has {describe_values(sweep, name)}"

    def find(item: object) -> int:
        if isinstance(item, str) and item in by_label:
            return by_label[item]
        try:
            value = parameter.read(item)
        except InputError as error:
            raise InputError(f"{error}. Here {remedy}") from None
        if identity(value) not in by_identity:
            raise InputError(f"{name}: {label(value)} is not computed; {remedy}. Use or add one")
        return by_identity[identity(value)]

    def between(span: Span) -> list[int]:
        # Both ends must be computed, or a band would claim values that it never saw.
        find(span.start), find(span.to)
        if span.to < span.start:
            raise InputError(f"{name}: the range is empty; 'to' must not be below 'from'")
        numbers = ((i, value) for i, value in enumerate(values) if isinstance(value, float))
        return [i for i, number in numbers if span.start <= number <= span.to]

    found: dict[int, None] = {}
    for item in raw if isinstance(raw, list) and is_axis(parameter, raw) else [raw]:
        is_span = isinstance(item, dict) and is_axis(parameter, item)
        found |= dict.fromkeys(between(Span.read(item)) if is_span else [find(item)])
    if not found:
        raise InputError(f"{name}: the list is empty; {remedy}")
    return sorted(found) if all(isinstance(values[i], float) for i in found) else list(found)


def _usual_across(view: View) -> list[str]:
    """Bands, then the axes that the model prefers, for as long as the table stays readable."""
    across: list[str] = []
    for name in dict.fromkeys([*view.banded, *view.sweep.model.across]):
        if name in view.axes and view.count([*across, name]) <= _USUAL_COLUMNS:
            across.append(name)
    return [name for name in view.axes if name in across]


def _usual_lines(view: View, x: str) -> list[str]:
    """One short axis. The circular draws limits by offset, and risk by separation."""
    first = "offset_nm" if view.quantity == LIMIT else "separation_nm"
    for name in (first, *view.sweep.model.across, *view.axes):
        if name != x and 1 < len(view.axes.get(name, ())) <= MAX_LINES // 2:
            return [name]
    return []


def _usual_entry(view: View, name: str) -> Entry:
    """The parameter's default if the axis has it, else the middle of the axis."""
    values, parameter = view.sweep.values[name], view.sweep.model.parameter(name)
    # A count's default is none at all, and with no neighbouring track there is no risk to draw.
    is_count = parameter.numbers is not None and parameter.numbers.whole
    by_default = parameter.default in values and not is_count
    return view.axes[name][values.index(parameter.default) if by_default else len(values) // 2]

"""The tables and figures that a study declares, and the choices made where it is silent."""

from dataclasses import replace
from typing import Annotated, Any

from pydantic import BeforeValidator, Field, model_validator

from riskcore.errors import InputError, within
from riskcore.models.values import Record
from riskcore.study.cases import CASE
from riskcore.study.selection import check_axes, find_positions, selected
from riskcore.study.sweep import TLS, Sweep
from riskcore.study.view import LIMIT, Entry, View

MAX_COLUMNS = 200
MAX_BANDS = 50
MAX_LINES = 16
# Eight intervention models by three bands of angles.
_USUAL_COLUMNS = 24
_BANDS_EXAMPLE = "bands: {angle_deg: {5-45: {from: 5, to: 45}, ends: [1, 90]}}"


def _as_names(raw: object) -> object:
    return [name.strip() for name in raw.split(",")] if isinstance(raw, str) else raw


Names = Annotated[list[str], BeforeValidator(_as_names, json_schema_input_type=str | list[str])]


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
        view = selected(sweep, self.quantity or (LIMIT if sweep.solve else "risk"), self.select)
        with within("bands"):
            bands = {name: self._read_bands(view, name) for name in self.bands}
        view = replace(view, axes={**view.axes, **bands}, banded=tuple(bands))
        if self.across is None:
            return view.with_across(_usual_across(view))
        with within("across"):
            check_axes(view, self.across)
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
        check_axes(view, [name])
        if len(bands) > MAX_BANDS or max(map(len, bands)) > 80:
            raise InputError(f"{name}: give at most {MAX_BANDS} bands, named in 80 characters")
        entries = []
        for text, raw in bands.items():
            with within(f"band '{text}'"):
                entries.append(Entry(text, tuple(sorted(find_positions(view.sweep, name, raw)))))
        return entries


class KeyTable(TableLayout):
    """A short table drawn from a sweep, which opens the report."""

    sweep: str = Field(description="Name of the sweep")


class FigureLayout(_Layout):
    """A figure drawn from a sweep."""

    sweep: str = Field(description="Name of the sweep")
    x: str = Field(description="The axis that runs along the bottom")
    y: str | None = Field(
        default=None, description="An axis up the side, which makes a map of risk with the TLS"
    )
    lines: Names | None = Field(
        default=None, description="The axis or axes with a line for each value"
    )

    def view(self, sweep: Sweep) -> View:
        """Curves have one axis down, and a map has two."""
        named = {self.x, *(self.lines or ()), *self.select}
        usual = LIMIT if sweep.solve and sweep.solve not in named and not self.y else "risk"
        view = selected(sweep, self.quantity or usual, self.select)
        with within("x"):
            check_axes(view, [self.x])
        drawn = [self.x, self.y] if self.y else [self.x]
        listed = [name for name in view.axes if name in self.select and name not in drawn]
        if self.y:
            with within("y"):
                _check_map(view, drawn, [*(self.lines or ()), *listed])
            lines = []
        else:
            lines = (listed or _usual_lines(view, self.x)) if self.lines is None else self.lines
        with within("lines"):
            check_axes(view, [self.x, *lines])
            if unused := [name for name in listed if name not in lines]:
                raise InputError(f"add {unused[0]}, or select a single value of it")
            if (count := view.count(lines)) > MAX_LINES:
                raise InputError(
                    f"that makes {count:,} lines and the limit is {MAX_LINES}; "
                    "narrow them with 'select'"
                )
        axes = {name: view.axes[name] for name in (*drawn, *lines)}
        others = {name: usual_entry(view, name) for name in view.axes if name not in axes}
        return View(sweep, view.quantity, axes, {**view.held, **others}, across=tuple(lines))


def _check_map(view: View, drawn: list[str], further: list[str]) -> None:
    if view.quantity != "risk":
        raise InputError("a map shows risk; leave out 'quantity'")
    check_axes(view, drawn)
    if further:
        raise InputError(f"a map has two axes and no lines; select a single value of {further[0]}")
    for name in drawn:
        values = [view.sweep.axis(name)[i] for i in view.positions[name]]
        if len(values) < 2 or not all(isinstance(value, float) for value in values):
            raise InputError(f"a map needs two or more values of {name}, all numbers; select those")


def _usual_across(view: View) -> list[str]:
    """Bands, targets, cases, then the model's choice, for as long as the table stays readable."""
    across: list[str] = []
    for name in dict.fromkeys([*view.banded, TLS.name, CASE.name, *view.sweep.model.across]):
        if name in view.axes and view.count([*across, name]) <= _USUAL_COLUMNS:
            across.append(name)
    return [name for name in view.axes if name in across]


def _usual_lines(view: View, x: str) -> list[str]:
    """One short axis. The circular draws limits by offset, and risk by separation."""
    first = "offset_nm" if view.quantity == LIMIT else "separation_nm"
    for name in (CASE.name, first, *view.sweep.model.across, *view.axes):
        if name != x and 1 < len(view.axes.get(name, ())) <= MAX_LINES // 2:
            return [name]
    return []


def usual_entry(view: View, name: str) -> Entry:
    """The first case, the strictest TLS, the parameter's default, or else the axis's middle."""
    values, parameter = view.sweep.axis(name), view.sweep.parameter(name)
    entries = view.axes[name]
    if name in (CASE.name, TLS.name):
        return entries[0]
    # A count's default is none at all, and with no neighbouring track there is no risk to draw.
    is_count = parameter.numbers is not None and parameter.numbers.whole
    default = [e for e in entries if values[e.positions[0]] == parameter.default and not is_count]
    return default[0] if default else entries[len(entries) // 2]

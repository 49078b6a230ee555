"""Finding in a sweep the quantity, axes and values that a layout names."""

from collections.abc import Mapping, Sequence

from pydantic import Field

from riskcore.errors import InputError, suggest, within
from riskcore.models.values import Number, Record, identity, label
from riskcore.study.axis import is_axis
from riskcore.study.cases import CASE
from riskcore.study.describe import describe_values
from riskcore.study.sweep import TLS, Sweep
from riskcore.study.view import LIMIT, Entry, View


class Span(Record):
    """Every number on an axis between two of its values."""

    start: Number = Field(alias="from")
    to: Number


def selected(sweep: Sweep, raw_quantity: str, select: Mapping[str, object]) -> View:
    """All of a quantity, less what `select` holds or narrows."""
    with within("quantity"):
        quantity = _read_quantity(sweep, raw_quantity)
    dims = sweep.limit_dims if quantity == LIMIT else sweep.dims
    axes = {name: axis_entries(sweep, name) for name in dims}
    whole, held = View(sweep, quantity, dict(axes), {}), {}
    with within("select"):
        for name, raw in select.items():
            if _is_fixed(sweep, name):
                find_positions(sweep, name, raw)  # to repeat a fixed value is harmless
                continue
            if name == TLS.name and quantity != LIMIT:
                positions = find_positions(sweep, name, raw)
                held[name] = Entry(axis_entries(sweep, name)[positions[0]].label, tuple(positions))
                continue
            check_axes(whole, [name])
            entries = [axes[name][i] for i in find_positions(sweep, name, raw)]
            if is_axis(sweep.parameter(name), raw):
                axes[name] = entries
            else:
                held[name] = entries[0]
                del axes[name]
    return View(sweep, quantity, axes, held)


def axis_entries(sweep: Sweep, name: str) -> list[Entry]:
    labels = sweep.labels(name)
    if name == TLS.name:
        labels = [text.replace("e-0", "e-") for text in labels]
    return [Entry(text, (i,)) for i, text in enumerate(labels)]


def _is_fixed(sweep: Sweep, name: str) -> bool:
    return name in (*sweep.values, TLS.name) and name not in (*sweep.dims, *sweep.limit_dims)


def _read_quantity(sweep: Sweep, raw: str) -> str:
    quantity = raw.lower()
    known = [LIMIT] * bool(sweep.solve) + [output.name for output in sweep.model.outputs]
    if quantity == LIMIT and not sweep.solve:
        raise InputError("the sweep has no limits; give it 'solve', or write 'quantity: risk'")
    if quantity not in known:
        raise InputError(f"unknown quantity '{raw[:80]}'; {suggest(quantity, known)}")
    return quantity


def check_axes(view: View, names: Sequence[str]) -> None:
    sweep = view.sweep
    for i, name in enumerate(names):
        if name in names[:i]:
            raise InputError(f"{name} is used twice; keep one")
        if name in view.axes:
            continue
        if _is_fixed(sweep, name):
            raise InputError(f"{name} is fixed in the sweep; give it a list there")
        if name == TLS.name and view.quantity != LIMIT:
            raise InputError("only limits have the axis tls; 'select' can choose a TLS for risk")
        if name in view.held:
            raise InputError(f"'select' holds {name} at one value; give it a list there")
        if name == sweep.solve:
            raise InputError(f"{name} is solved for, so limits lack it; write 'quantity: risk'")
        if name in sweep.case_settings:
            raise InputError(f"{name} is set by the cases; name the axis 'case' instead")
        remedy = suggest(name, view.axes) if view.axes else "the sweep has none left"
        raise InputError(f"unknown axis '{name[:80]}'; {remedy}")


def find_positions(sweep: Sweep, name: str, raw: object) -> list[int]:
    """Where a value, a range or a list of them lies on an axis. A structure goes by its name."""
    parameter, values = sweep.parameter(name), sweep.axis(name)
    by_label = {label(value): i for i, value in enumerate(values)}
    by_identity = {identity(value): i for i, value in enumerate(values)}
    remedy = f"the sweep has {describe_values(sweep, name)}"

    def find(item: object) -> int:
        if isinstance(item, str) and item.strip() in by_label:
            return by_label[item.strip()]
        if name == CASE.name:
            raise InputError(f"unknown case {str(item)[:80]!r}; {suggest(str(item), by_label)}")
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

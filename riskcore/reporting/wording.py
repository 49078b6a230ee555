"""Parameters, quantities and assumptions in a reader's words."""

from collections.abc import Sequence

from riskcore.models.values import Structure, identity
from riskcore.reporting.cells import Searched, result_file
from riskcore.reporting.numbers import exact_text
from riskcore.study.sweep import Sweep
from riskcore.study.view import LIMIT, Entry, View

# By UDUNITS name: the ending of a name that has this unit, and the symbol to show.
_UNITS = {
    "1": ("", ""),
    "nautical_mile": ("_nm", "NM"),
    "knot": ("_kt", "kt"),
    "minute": ("_min", "min"),
    "degree": ("_deg", "°"),
    "foot": ("_ft", "ft"),
    "foot min-1": ("_fpm", "ft/min"),
    "percent": ("_percent", "%"),
    "h-1": ("", ""),  # these names end in "per hour"
}
_ACRONYMS = {"onp", "rnav", "rnp", "tcv", "vor"}
_NOUNS = {
    "tau_model": "intervention model",
    "interval_min": "reporting interval",
    "spacing_nm": "in-trail spacing",
    "containment_nm": "containment distance",
    "changeover_nm": "changeover distance",
}
_MAX_DEFINITION = 400


def capital(text: str) -> str:
    return text[:1].upper() + text[1:]


def noun(sweep: Sweep, name: str) -> str:
    """A parameter or an output, as it reads within a sentence."""
    words = name.removesuffix(_unit(sweep, name)[0]).split("_")
    return _NOUNS.get(name) or " ".join(w.upper() if w in _ACRONYMS else w for w in words)


def heading(sweep: Sweep, name: str) -> str:
    return capital(noun(sweep, name)) + _bracketed_unit(sweep, name)


def with_unit(sweep: Sweep, name: str, text: str) -> str:
    symbol = _unit(sweep, name)[1]
    return text + (symbol if symbol in ("", "°", "%") else f" {symbol}")


def entry_text(sweep: Sweep, name: str, entry: Entry) -> str:
    """A value or a band, with its unit if it is numeric."""
    named = isinstance(sweep.values[name][entry.positions[0]], Structure)
    is_numeric = not named and not entry.label.strip("0123456789.e+-–[], ")
    return with_unit(sweep, name, entry.label) if is_numeric else entry.label


def entries_text(view: View, entries: Sequence[Entry]) -> str:
    """The name of a column or a line, which `across_text` explains."""
    pairs = zip(view.across, entries, strict=True)
    return " / ".join(entry_text(view.sweep, name, entry) for name, entry in pairs)


def across_text(view: View) -> str:
    return " / ".join(noun(view.sweep, name) for name in view.across)


def quantity_noun(view: View) -> str:
    sweep = view.sweep
    if view.quantity != LIMIT:
        return noun(sweep, view.quantity)
    extreme = "maximum" if Searched.of(sweep).upwards else "minimum"
    return f"{extreme} {noun(sweep, str(sweep.solve))}"


def quantity_heading(view: View) -> str:
    if view.quantity == "risk":
        return "Risk (per flight hour)"
    return capital(quantity_noun(view)) + _bracketed_unit(view.sweep, view.measured)


def description(view: View) -> str:
    """One sentence that says what the numbers are."""
    target = f"the target level of safety (TLS) of {exact_text(view.sweep.tls)} per flight hour"
    if view.quantity == LIMIT:
        return f"{quantity_heading(view)} that meets {target}."
    meaning = next(out.meaning for out in view.sweep.model.outputs if out.name == view.quantity)
    if view.quantity == "risk":
        return f"{meaning}, against {target}."
    return f"{quantity_heading(view)}. {meaning}."


def held_fixed(view: View) -> str:
    """The fixed values that the study chose, as a sentence; empty if there are none."""
    sweep = view.sweep
    chosen = [
        _setting(sweep, name, view.held.get(name))
        for name in sweep.values
        if name in view.held or (name not in sweep.dims and not _is_default(sweep, name))
    ]
    return f"Held fixed: {'; '.join(chosen)}." if chosen else ""


def background(view: View) -> list[str]:
    """The other assumptions, and where the numbers come from."""
    sweep, model = view.sweep, view.sweep.model
    defaults = [_setting(sweep, name) for name in sweep.values if _is_default(sweep, name)]
    return [
        *([f"Defaults: {'; '.join(defaults)}."] if defaults else []),
        f"Model {model.name}: {model.summary.rstrip('.')}. Values from {result_file(view)}.",
    ]


def definitions(view: View) -> list[str]:
    """What the words in a table stand for, and the names of a user's own laws."""
    lines = []
    for name, values in view.sweep.values.items():
        entries = [view.held[name]] if name in view.held else view.axes.get(name, [Entry("", (0,))])
        positions = dict.fromkeys(i for entry in entries for i in entry.positions)
        shown = [values[i] for i in positions]
        if any(isinstance(value, str) for value in shown) and not _is_default(view.sweep, name):
            meaning = view.sweep.model.parameter(name).meaning.replace("`", "").rstrip(".")
            lines.append(f"{capital(noun(view.sweep, name))} – {meaning}.")
        for value in shown:
            if isinstance(value, Structure) and value.name:
                text = identity(value)
                text = text if len(text) <= _MAX_DEFINITION else "as the study file gives it"
                lines.append(f"{capital(noun(view.sweep, name))} “{value.name}”: {text}.")
    return lines


def _is_default(sweep: Sweep, name: str) -> bool:
    # The method decides whether a result is fit for a safety case, so it stays in sight.
    is_fixed = name not in sweep.dims and name != "method"
    return is_fixed and sweep.values[name] == (sweep.model.parameter(name).default,)


def _setting(sweep: Sweep, name: str, entry: Entry | None = None) -> str:
    text = entry_text(sweep, name, entry or Entry(sweep.labels(name)[0], (0,)))
    return f"{noun(sweep, name)} = {text}"


def _bracketed_unit(sweep: Sweep, name: str) -> str:
    symbol = _unit(sweep, name)[1]
    return f" ({symbol})" if symbol else ""


def _unit(sweep: Sweep, name: str) -> tuple[str, str]:
    units = {output.name: output.unit for output in sweep.model.outputs}
    unit = units.get(name) or sweep.model.parameter(name).unit
    return _UNITS.get(unit, (f"_{unit}", unit))

"""Parameters, values and quantities in a reader's words."""

from collections.abc import Sequence

from riskcore.models.values import Structure, Value, label, plain
from riskcore.reporting.cells import Searched
from riskcore.reporting.numbers import exact_text, sensible_text
from riskcore.study.study import Study
from riskcore.study.sweep import TLS, Sweep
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
_ACRONYMS = {"onp", "rnav", "rnp", "tcv", "tls", "vor"}
_NOUNS = {
    "tau_model": "intervention model",
    "interval_min": "reporting interval",
    "spacing_nm": "in-trail spacing",
    "containment_nm": "containment distance",
    "changeover_nm": "changeover distance",
}
RISK_HEADING = "Risk (per flight hour)"


def study_title(study: Study) -> str:
    return study.title or "Collision risk study"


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


def value_label(value: Value) -> str:
    """Without its unit."""
    if isinstance(value, float):
        return sensible_text(value)
    if band := _searched_band(value):
        return f"worst of {'–'.join(map(exact_text, band))}"
    return label(value)


def value_text(sweep: Sweep, name: str, value: Value) -> str:
    is_numeric = isinstance(value, float | tuple) or _searched_band(value)
    return with_unit(sweep, name, value_label(value)) if is_numeric else label(value)


def entry_label(view: View, name: str, entry: Entry) -> str:
    """A value or a band, under a heading that has the unit. Numbers keep all their digits."""
    value = view.sweep.axis(name)[entry.positions[0]]
    return entry.label if name in view.banded or isinstance(value, float) else value_label(value)


def entry_text(view: View, name: str, entry: Entry) -> str:
    """A value or a band, with its unit if it is numeric."""
    value = view.sweep.axis(name)[entry.positions[0]]
    if name in view.banded or isinstance(value, float):
        is_numeric = not entry.label.strip("0123456789.e+-–[], ")
        return with_unit(view.sweep, name, entry.label) if is_numeric else entry.label
    return value_text(view.sweep, name, value)


def entries_text(view: View, entries: Sequence[Entry]) -> str:
    """The name of a column or a line, which `across_text` explains."""
    pairs = zip(view.across, entries, strict=True)
    return " / ".join(entry_text(view, name, entry) for name, entry in pairs)


def across_text(view: View) -> str:
    return " / ".join(noun(view.sweep, name) for name in view.across)


def limit_noun(sweep: Sweep) -> str:
    extreme = "maximum" if Searched.of(sweep).upwards else "minimum"
    return f"{extreme} {noun(sweep, str(sweep.solve))}"


def limit_heading(sweep: Sweep) -> str:
    return capital(limit_noun(sweep)) + _bracketed_unit(sweep, str(sweep.solve))


def quantity_noun(view: View) -> str:
    return limit_noun(view.sweep) if view.quantity == LIMIT else noun(view.sweep, view.quantity)


def quantity_heading(view: View) -> str:
    if view.quantity == "risk":
        return RISK_HEADING
    return (
        limit_heading(view.sweep) if view.quantity == LIMIT else heading(view.sweep, view.quantity)
    )


def target_text(view: View) -> str:
    strictest, *others = map(exact_text, view.targets)
    if others and TLS.name in view.axes:
        return "each target level of safety (TLS) per flight hour"
    which = "the strictest" if others else "the"
    return f"{which} target level of safety (TLS) of {strictest} per flight hour"


def description(view: View) -> str:
    """One sentence that says what the numbers are."""
    if view.quantity == LIMIT:
        return f"{quantity_heading(view)} that meets {target_text(view)}."
    meaning = next(out.meaning for out in view.sweep.model.outputs if out.name == view.quantity)
    if view.quantity == "risk":
        return f"{meaning}, against {target_text(view)}."
    return f"{quantity_heading(view)}. {meaning}."


def uncertain_text(sweep: Sweep) -> str:
    assert sweep.uncertain is not None
    laws = [
        f"{noun(sweep, name)}{_bracketed_unit(sweep, name)} {law}"
        for name, law in sweep.uncertain.distributions.items()
    ]
    return f"{sweep.uncertain.samples:,} samples, seed {sweep.uncertain.seed}: {'; '.join(laws)}."


def _searched_band(value: Value) -> list[float] | None:
    """The ends of a value such as {worst: [1, 90]}, unless it has a name."""
    if isinstance(value, Structure) and not value.name:
        return plain(value).get("worst")
    return None


def _bracketed_unit(sweep: Sweep, name: str) -> str:
    symbol = _unit(sweep, name)[1]
    return f" ({symbol})" if symbol else ""


def _unit(sweep: Sweep, name: str) -> tuple[str, str]:
    units = {output.name: output.unit for output in sweep.model.outputs}
    unit = units.get(name) or sweep.parameter(name).unit
    return _UNITS.get(unit, (f"_{unit}", unit))

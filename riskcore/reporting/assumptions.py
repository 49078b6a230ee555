"""What a sweep assumes, as a table or as sentences. Parameters with no effect are left out."""

from collections.abc import Iterator
from typing import NamedTuple

from riskcore.models.values import Case, Structure, Value, identity
from riskcore.reporting import wording
from riskcore.reporting.cells import result_file
from riskcore.study.cases import CASE
from riskcore.study.describe import describe_values
from riskcore.study.sweep import TLS, Sweep
from riskcore.study.view import View

_MAX_DEFINITION = 400
_MAX_LISTED = 6


class Assumption(NamedTuple):
    """`default` is given only where the study departs from it. `key` is as a study spells it."""

    heading: str
    value: str
    default: str
    key: str
    meaning: str
    is_chosen: bool


def assumptions(sweep: Sweep) -> list[Assumption]:
    """The study's choices, then the defaults."""
    rows = [row for name in (*_effective(sweep), TLS.name) for row in _assumptions(sweep, name)]
    return sorted(rows, key=lambda row: not row.is_chosen)


def held_fixed(view: View, with_sweep: bool = True, is_sampled: bool = False) -> str:
    """The values that the view holds and that the sweep chose, as a sentence; or nothing.

    With `is_sampled`, the uncertain parameters are not at their nominal values, so are left out.
    """
    sweep = view.sweep
    varied = sweep.uncertain.distributions if sweep.uncertain and is_sampled else ()
    chosen = [
        _setting(sweep, name, sweep.axis(name)[view.held[name].positions[0] if is_held else 0])
        for name in _effective(sweep)
        if (is_held := name in view.held)
        or (with_sweep and name not in (*sweep.dims, *varied) and not _is_default(sweep, name))
    ]
    return f"Held fixed: {'; '.join(chosen)}." if chosen else ""


def background(view: View) -> list[str]:
    """The rest of the assumptions, for a table that travels alone."""
    sweep, model = view.sweep, view.sweep.model
    meanings, defaults = [], []
    for name in _effective(sweep):
        shown = _shown(view, name)
        if _is_default(sweep, name):
            defaults.append(_setting(sweep, name, shown[0]))
        elif any(isinstance(value, str) for value in shown):
            meanings.append(f"{_capital_noun(sweep, name)} – {_meaning(sweep, name)}.")
    return [
        *meanings,
        *([f"Defaults: {'; '.join(defaults)}."] if defaults else []),
        f"Model {model.name}: {model.summary.rstrip('.')}. Values from {result_file(view)}.",
    ]


def definitions(view: View) -> list[str]:
    """What the names of a user's own cases and laws stand for."""
    sweep = view.sweep
    return [
        f"{heading}: {text}."
        for name in _effective(sweep)
        for heading, text in _definitions(sweep, name, _shown(view, name))
    ]


def _assumptions(sweep: Sweep, name: str) -> Iterator[Assumption]:
    values, default = sweep.axis(name), sweep.parameter(name).default
    if name != CASE.name:
        departs = default != "none" and values != (default,)
        text = _values_text(sweep, name)
        if law := sweep.uncertain and sweep.uncertain.distributions.get(name):
            text += f"; uncertain: {law}"
        yield Assumption(
            _capital_noun(sweep, name),
            text,
            wording.value_text(sweep, name, default) if departs and default is not None else "",
            name,
            _meaning(sweep, name),
            is_chosen=bool(law) or not _is_default(sweep, name),
        )
    for heading, text in _definitions(sweep, name, list(values)):
        yield Assumption(heading, text, "", "cases" if name == CASE.name else name, "", True)


def _values_text(sweep: Sweep, name: str) -> str:
    values = sweep.axis(name)
    if not all(isinstance(value, float) for value in values):
        return ", ".join(wording.value_text(sweep, name, value) for value in values)
    if len(values) <= _MAX_LISTED:
        return wording.with_unit(sweep, name, ", ".join(map(wording.value_label, values)))
    numbers, bracket, count = describe_values(sweep, name).partition(" (")
    return wording.with_unit(sweep, name, numbers.strip("[]")) + bracket + count


def _definitions(sweep: Sweep, name: str, values: list[Value]) -> Iterator[tuple[str, str]]:
    """Each named value with its content, and then the named values within cases."""
    within_cases: dict[str, dict[Value, None]] = {}
    for value in values:
        if isinstance(value, Case):
            text = "; ".join(_setting(sweep, *setting) for setting in value.settings)
            for key, setting in value.settings:
                within_cases.setdefault(key, {})[setting] = None
        elif isinstance(value, Structure) and value.name:
            text = identity(value)
            text = text if len(text) <= _MAX_DEFINITION else "as the study file gives it"
        else:
            continue
        yield f"{_capital_noun(sweep, name)} “{value.name}”", text
    for key, settings in within_cases.items():
        yield from _definitions(sweep, key, list(settings))


def _effective(sweep: Sweep) -> list[str]:
    idle = sweep.idle_parameters()
    return [name for name in sweep.values if name not in idle]


def _shown(view: View, name: str) -> list[Value]:
    values = view.sweep.axis(name)
    return [values[i] for i in view.positions.get(name, [0])]


def _is_default(sweep: Sweep, name: str) -> bool:
    # The method decides whether a result is fit for a safety case, so it stays in sight.
    is_fixed = name not in sweep.dims and name != "method"
    return is_fixed and sweep.axis(name) == (sweep.parameter(name).default,)


def _setting(sweep: Sweep, name: str, value: Value) -> str:
    return f"{wording.noun(sweep, name)} = {wording.value_text(sweep, name, value)}"


def _capital_noun(sweep: Sweep, name: str) -> str:
    return wording.capital(wording.noun(sweep, name))


def _meaning(sweep: Sweep, name: str) -> str:
    return sweep.parameter(name).meaning.replace("`", "").rstrip(".")

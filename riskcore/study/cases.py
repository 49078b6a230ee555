"""`cases`: one axis along which several parameters move together."""

import re
from collections.abc import Mapping
from contextlib import suppress
from typing import Any

from riskcore.errors import InputError, NoEffectError, within
from riskcore.models.model import Axes, Model
from riskcore.models.parameter import Parameter
from riskcore.models.points import settings_by_name
from riskcore.models.values import Case, Value, label
from riskcore.study.axis import is_axis

MAX_CASES = 10_000
CASE = Parameter("case", "Case: several parameters that move together", structures=(Case,))
_EXAMPLE = "cases: {Mach assigned: {speed_scale_kt: 2.5, speed_limit_kt: 50}}"


def read_cases(model: Model, raw: object, given: Mapping[str, Any]) -> tuple[Case, ...]:
    """What a case leaves out comes from `given`, the sweep's own keys, or else from the default."""
    if not isinstance(raw, Mapping) or not raw:
        raise InputError(f"give each case by name, as in '{_EXAMPLE}', or name a CSV file")
    if len(raw) > MAX_CASES:
        raise InputError(f"there are {len(raw):,} cases and the limit is {MAX_CASES:,}")
    own: dict[str, dict[str, Value]] = {}
    for key, settings in raw.items():
        name = str(key).strip()
        if not 0 < len(name) <= 80 or re.search(r"[\x00-\x1f\x7f-\x9f]", name):
            raise InputError(f"{name[:80]!r} cannot name a case; give 1 to 80 plain characters")
        if name in own:
            raise InputError(f"'{name}' is given twice; keep one")
        with within(f"case '{name}'"):
            own[name] = _read_settings(model, settings)

    moved = [p for p in model.parameters if any(p.name in settings for settings in own.values())]
    if not moved:
        raise InputError(f"no case sets a parameter; write them as in '{_EXAMPLE}'")
    for parameter in moved:
        silent = [name for name, settings in own.items() if parameter.name not in settings]
        if parameter.name in given and (not silent or is_axis(parameter, given[parameter.name])):
            raise InputError(f"{parameter.name} is set by the cases and by the sweep; keep one")
        for name in silent:
            fallback = given.get(parameter.name, parameter.default)
            if fallback is None and parameter.name not in given:
                raise InputError(f"case '{name}': '{parameter.name}' is missing; add it")
            own[name][parameter.name] = parameter.read(fallback)
    return tuple(
        Case(name=name, settings=tuple((p.name, settings[p.name]) for p in moved))
        for name, settings in own.items()
    )


def check_each_case(model: Model, values: Axes) -> None:
    """Cases are checked one by one, since one case's value never meets another's."""
    if CASE.name not in values:
        model.check(values)
        return
    others = {name: axis for name, axis in values.items() if name != CASE.name}
    for case in values[CASE.name]:
        # A key that one case leaves idle may serve the next. If it serves none, a caution says so.
        with within(f"case '{label(case)}'"), suppress(NoEffectError):
            model.check(others | settings_by_name([case]))


def _read_settings(model: Model, raw: object) -> dict[str, Value]:
    if raw is None or raw == "":  # a case that changes nothing
        return {}
    if not isinstance(raw, Mapping):
        raise InputError(f"give its parameters, as in '{_EXAMPLE}'")
    settings = {}
    for name, entry in raw.items():
        parameter = model.parameter(str(name))
        if is_axis(parameter, entry):
            raise InputError(f"{name} has several values; give one, or add cases")
        settings[parameter.name] = parameter.read(entry)
    return settings

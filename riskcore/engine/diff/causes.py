"""What differs between the records of two results: the inputs, the code and the cautions."""

import json
from collections.abc import Mapping
from contextlib import suppress
from typing import Any, NamedTuple

from riskcore.engine.diff.results import Result, Results


class Change(NamedTuple):
    """`old` and `new` are JSON data, or None where there is no such thing."""

    name: str
    old: Any
    new: Any


def changed_inputs(old: Result, new: Result) -> list[Change]:
    """Defaults count, as does the value that a file had of a parameter that is younger than it."""
    before, after = _inputs(old), _inputs(new)
    for group, entry in (("cases", "case"), ("uncertain", "uncertain")):
        for inputs in (before, after):
            inputs |= {f"{entry} '{name}'": x for name, x in inputs.pop(group, {}).items()}
    return _changes(before, after)


def changed_code(old: Results, new: Results) -> list[Change]:
    changes: dict[str, Change] = {}
    for kind in (kind for kind in old if kind in new):
        changes |= {change.name: change for change in _changes(_code(old[kind]), _code(new[kind]))}
    return list(changes.values())


def cautions_only_in(result: Result, other: Result) -> list[str]:
    given, others = (str(r.attributes.get("cautions", "")).splitlines() for r in (result, other))
    return [text for text in given if text not in others]


def _inputs(result: Result) -> dict[str, Any]:
    attributes = result.part.layout.attributes
    inputs: dict[str, Any] = json.loads(attributes["parameters"])
    inputs |= dict.fromkeys(result.sweep.case_settings, "set by each case")
    return inputs | {"widen_to": attributes.get("widen_to")}


def _code(result: Result) -> dict[str, str]:
    stated = result.attributes
    code = {name: str(stated.get(name)) for name in ("riskcore_version", "code_fingerprint")}
    with suppress(KeyError, TypeError, ValueError):
        code |= json.loads(stated["library_versions"])
        code["python"] = ".".join(str(code["python"]).split(".")[:2])  # format 1 gave the patch too
    return code


def _changes(old: Mapping[str, Any], new: Mapping[str, Any]) -> list[Change]:
    changes = (Change(name, old.get(name), new.get(name)) for name in {**old, **new})
    return [change for change in changes if change.old != change.new]

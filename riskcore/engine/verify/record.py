"""Whether a file's global attributes agree with the parameters that it records."""

import json
from collections import Counter
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from riskcore.engine.results.layout import layout_of
from riskcore.engine.results.parts import Part
from riskcore.engine.results.provenance import FORMAT_VERSION
from riskcore.engine.verify.outcome import Verification
from riskcore.errors import InputError
from riskcore.models.doubts import set_in_vain
from riskcore.models.values import label
from riskcore.study.document import parse_document
from riskcore.study.sweep import DEFAULT_TLS, Sweep, read_sweep

# These tell of the run that wrote the file, and nothing else in the file follows from them.
UNCHECKABLE = (
    "date_created",
    "history",
    "riskcore_version",
    "code_fingerprint",
    "library_versions",
    "points_computed",
    "points_reused",
)
# xarray may list coordinates in a global attribute; they are checked with the variables.
_CHECKED_APART = ("parameters", "cautions", "study", "format_version", "coordinates")
_NEW_IN_FORMAT_2 = ("cautions", "widen_to")
# A study that leaves these out has none, or in the case of the TLS gives it above its sweeps.
_NEVER_DEFAULTED = ("cases", "solve", "tls", "uncertain")


def check_record(
    stored: Mapping[str, Any], sweep: Sweep, parts: Sequence[Part], outcome: Verification
) -> None:
    expected = parts[-1].layout.attributes | {
        "title": parts[0].layout.attributes["title"],
        "source": f"riskcore {stored.get('riskcore_version')}, model {sweep.model.name}",
    }
    known = {*expected, *UNCHECKABLE, *_CHECKED_APART}
    if outcome.format_version == 1:
        known -= set(_NEW_IN_FORMAT_2)
    outcome.additions += [f"the attribute {name}" for name in stored if name not in known]
    for name, value in expected.items():
        if name not in _CHECKED_APART and (problem := mismatch(stored.get(name), value)):
            outcome.faults[name] = problem

    if outcome.format_version < (FORMAT_VERSION if outcome.same_code else 1):
        outcome.faults["format_version"] = "is not one that the code named in the file writes"
    if sweep.widen_to is not None and not (
        sweep.solve and sweep.widen_to in (sweep.parameter(sweep.solve).numbers or ())
    ):
        outcome.faults["widen_to"] = "is outside the range of what is solved for"
    _check_parameters(stored["parameters"], json.loads(expected["parameters"]), sweep, outcome)
    _check_cautions(stored.get("cautions", ""), expected["cautions"], sweep, outcome)
    if problem := _study_mismatch(str(stored.get("study", "")), sweep, parts[-1], outcome):
        outcome.faults["study"] = problem


def mismatch(stored: Any, expected: Any) -> str | None:
    """Libraries differ in whether one value is an array, and in the width of a number."""
    if stored is None:
        return "is missing"
    values = [np.ravel(value).tolist() for value in (stored, expected)]
    if values[0] == values[1]:
        return None
    shown = [repr(value[0] if len(value) == 1 else value)[:200] for value in values]
    return f"is {shown[0]}, where riskcore writes {shown[1]}"


def _check_parameters(
    text: str, expected: Mapping[str, Any], sweep: Sweep, outcome: Verification
) -> None:
    """The file is recomputed from these, so they must be complete and have one meaning."""

    def mapping(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
        for key, count in Counter(key for key, _ in pairs).items():
            if count > 1:
                outcome.faults["parameters"] = f"gives {key} twice"
        return dict(pairs)

    recorded = json.loads(text, object_pairs_hook=mapping)
    outcome.additions += [f"{key} in parameters" for key in recorded if key not in expected]
    cases = recorded.get("cases") or {}
    by_case = set.intersection(*(set(case or ()) for case in cases.values())) if cases else set()
    unrecorded = [p for p in sweep.model.parameters if p.name not in {*recorded, *by_case}]
    younger = {p.name: p.earlier for p in unrecorded if p.earlier is not None}
    if dropped := [p.name for p in unrecorded if outcome.same_code or p.name not in younger]:
        outcome.faults["parameters"] = f"does not record {', '.join(dropped)}"
    elif younger:
        taken = ", ".join(f"{name}={label(value)}" for name, value in younger.items())
        outcome.notes.append(f"Parameters that the file predates are taken as {taken}.")


def _check_cautions(stored: Any, expected: str, sweep: Sweep, outcome: Verification) -> None:
    """Other code may have known of other doubts, so the reader is shown every difference."""
    given, due = "\n".join(map(str, np.ravel(stored))).splitlines(), expected.splitlines()
    if outcome.same_code and given != due:
        outcome.faults["cautions"] = "are not those that riskcore gives"
    # A value that was once the default was not set in vain.
    spared = {*given, *set_in_vain(sweep.model, sweep.values)}
    outcome.notes += [f"The file lacks this caution: {text}" for text in due if text not in spared]
    outcome.notes += [
        f"Not vouched for, since riskcore does not give it here, is the file's caution {text!r}"
        for text in given
        if text not in due
    ]


def _study_mismatch(text: str, sweep: Sweep, part: Part, outcome: Verification) -> str | None:
    recorded = json.loads(part.layout.attributes["parameters"])
    try:
        # YAML does not read JSON's escapes of letters beyond the basic plane.
        document = json.loads(text) if text.startswith('{"sweeps"') else parse_document(text)
        keys = {k: v for k, v in document["sweeps"][sweep.name].items() if k != "table"}
        keys = _completed(keys, recorded, outcome.same_code)
        stated = read_sweep(sweep.name, keys, document.get("tls", DEFAULT_TLS))
        given = json.loads(layout_of(part.kind, stated).attributes["parameters"])
    except InputError as error:
        return f"cannot be read: {error}"
    except (AttributeError, KeyError, TypeError, ValueError):
        return f"does not describe the sweep {sweep.name}"
    if differing := [key for key in recorded | given if recorded.get(key) != given.get(key)]:
        return f"contradicts the recorded parameters in {', '.join(differing)}"
    return None


def _completed(keys: dict[str, Any], recorded: dict[str, Any], same_code: bool) -> dict[str, Any]:
    """The record supplies what the text cannot: a file of cases, and other code's defaults."""
    if keys.get("cases") and "cases" in recorded:
        by_case = next(iter(recorded["cases"].values()))
        shared = {key: value for key, value in keys.items() if key in by_case}
        if isinstance(keys["cases"], str):
            cases = recorded["cases"]
        else:
            defaults = {} if same_code else recorded["cases"]
            cases = {
                name: defaults.get(name.strip(), {}) | shared | (settings or {})
                for name, settings in keys["cases"].items()
            }
        keys = {key: value for key, value in keys.items() if key not in shared} | {"cases": cases}
    if same_code:
        return keys
    return {key: value for key, value in recorded.items() if key not in _NEVER_DEFAULTED} | keys

"""Every description of a variable that riskcore has written, to tell rewording from forgery.

A file's fingerprint cannot tell them apart, since it can be forged too. The record maps each text
to the places where it has stood. It only grows: `make docs` adds today's wording to it.
"""

import json
from collections.abc import Iterator
from functools import cache

from riskcore.engine.results.variables import Kind, variables_of
from riskcore.files import write_file
from riskcore.models.registry import MODULES, get_model
from riskcore.sources import PACKAGE
from riskcore.study.sweep import DEFAULT_TLS, Sweep

# Not beside this module, where it would count as the engine's code and each addition cost a rerun.
RECORD = PACKAGE / "archived_wording.json"

_WORDED = ("long_name", "comment", "flag_meanings")
_SOLVED = "{solve}"


def place(sweep: Sweep, kind: Kind | None, name: str) -> str:
    """`kind` is None for a coordinate. The words for a limit depend on its safe end."""
    search = sweep.parameter(sweep.solve).search if sweep.solve else None
    end = search.safe_end if search and kind in ("limits", "uncertainty") else None
    return ".".join(filter(None, [sweep.model.name, kind, end, name]))


def was_written(text: str, place: str, attribute: str, solve: str | None) -> bool:
    spellings = {text, text.replace(solve, _SOLVED)} if solve else {text}
    record = _record().get(attribute, {})
    return any(place in record.get(spelling, "").split() for spelling in spellings)


def extended_record() -> str:
    """The text of the record, with today's wording in it."""
    record = {attribute: dict(texts) for attribute, texts in _record().items()}
    for attribute, text, where in _todays():
        texts = record.setdefault(attribute, {})
        texts[text] = " ".join(sorted({where, *texts.get(text, "").split()}))
    return json.dumps(record, indent=0, sort_keys=True) + "\n"


@cache
def _record() -> dict[str, dict[str, str]]:
    return dict(json.loads(RECORD.read_bytes()))


def _todays() -> Iterator[tuple[str, str, str]]:
    for model in map(get_model, MODULES):
        unsolved = Sweep("", model, {}, (), None, (DEFAULT_TLS,))
        for parameter in model.parameters:
            yield "long_name", parameter.meaning, place(unsolved, None, parameter.name)
        yield from _of_variables(unsolved, "risk", "uncertainty")
        for solve in (parameter.name for parameter in model.parameters if parameter.search):
            solved = Sweep("", model, {}, (), solve, (DEFAULT_TLS,))
            yield from _of_variables(solved, "limits", "uncertainty")


def _of_variables(sweep: Sweep, *kinds: Kind) -> Iterator[tuple[str, str, str]]:
    for kind in kinds:
        for name, variable in variables_of(kind, sweep).items():
            for attribute in variable.attributes.keys() & _WORDED:
                text = variable.attributes[attribute]
                if sweep.solve and attribute == "long_name":
                    text = text.replace(sweep.solve, _SOLVED)
                yield attribute, text, place(sweep, kind, name)


if __name__ == "__main__":
    write_file(RECORD, extended_record())

"""YAML as plain mappings, lists and text.

YAML's own typing reads 5e-9 as text, 010 as 8 and `no` as false. Here every scalar stays text,
and the parameter that receives it decides what it means.
"""

import re
from collections.abc import Iterator
from itertools import pairwise
from typing import Any

import yaml

from riskcore.errors import InputError

MAX_BYTES = 1_000_000
MAX_DEPTH = 12
MAX_ITEMS = 200_000

_LOADER = getattr(yaml, "CSafeLoader", yaml.SafeLoader)


def parse_document(text: str) -> Any:
    """The one document in `text`, or an InputError that names the line."""
    text = text.replace("\N{NO-BREAK SPACE}", " ").rstrip("\x1a")
    try:
        # A program that writes JSON leaves out spaces and never means a decimal comma.
        is_json = re.match(r'\s*\{\s*"', text) is not None
        return _Reader(yaml.parse(text, Loader=_LOADER), is_json).document()
    except yaml.MarkedYAMLError as error:
        mark = error.problem_mark
        line = mark.line if mark else 0
        on_line = "".join(text.split("\n")[line : line + 1])
        remedy = (
            "indent with spaces, not tabs"
            if "\t" in on_line
            else "check the indentation, colons and brackets there and on the line before"
        )
        raise InputError(f"line {line + 1}: not valid YAML ({error.problem}); {remedy}") from None
    except yaml.YAMLError as error:
        raise InputError(f"not valid YAML: {str(error).splitlines()[0]}") from None


class _Reader:
    """Builds data from the parser's events, so that a limit stops it before the damage is done."""

    def __init__(self, events: Iterator[Any], is_json: bool) -> None:
        self._events = events
        self._is_json = is_json
        self._anchors: dict[str, tuple[Any, int]] = {}
        self._items = 0

    def document(self) -> Any:
        documents = []
        for event in self._events:
            if isinstance(event, yaml.NodeEvent):
                documents.append(self._node(event, (), 0))
        documents = [document for document in documents if document != ""]
        if len(documents) != 1:
            raise InputError(
                "the file holds several documents; remove the '---' between them"
                if documents
                else "the file is empty"
            )
        return documents[0]

    def _node(self, event: Any, path: tuple[str, ...], depth: int) -> Any:
        if depth > MAX_DEPTH:
            raise _fault(event, (), f"nested more than {MAX_DEPTH} levels deep")
        if isinstance(event, yaml.AliasEvent):
            if event.anchor not in self._anchors:
                raise _fault(event, path, f"*{event.anchor} is used before it is defined")
            data, items = self._anchors[event.anchor]
            self._count(event, items)
            return data
        if event.tag is not None:
            raise _fault(event, path, "YAML tags such as !!float are not supported; remove it")
        items_before = self._items
        self._count(event, 1)
        if isinstance(event, yaml.SequenceStartEvent):
            data = self._sequence(path, depth + 1)
        elif isinstance(event, yaml.MappingStartEvent):
            data = self._mapping(path, depth + 1)
        else:
            data = event.value.strip()
        if event.anchor:
            self._anchors[event.anchor] = (data, self._items - items_before)
        return data

    def _count(self, event: Any, items: int) -> None:
        self._items += items
        if self._items > MAX_ITEMS:
            raise _fault(event, (), f"more than {MAX_ITEMS:,} items; write long axes as ranges")

    def _children(self) -> Iterator[Any]:
        while not isinstance(event := next(self._events), yaml.CollectionEndEvent):
            yield event

    def _sequence(self, path: tuple[str, ...], depth: int) -> list[Any]:
        children = [(event, self._node(event, path, depth)) for event in self._children()]
        if not self._is_json:
            _refuse_decimal_commas([event for event, _ in children], path)
        return [data for _, data in children]

    def _mapping(self, path: tuple[str, ...], depth: int) -> dict[str, Any]:
        own: dict[str, Any] = {}
        value_event = None
        for event in self._children():
            key = self._node(event, path, depth)
            if not isinstance(key, str):
                raise _fault(event, path, "a key must be plain text")
            if _could_be_one_number(value_event, event):
                raise _comma_fault(value_event, event, path)
            if key in own:
                raise _fault(event, path, f"'{key}' is given twice; keep one")
            value_event = next(self._events)
            own[key] = self._node(value_event, (*path, key), depth)
        merged = own.pop("<<", [])
        for base in merged if isinstance(merged, list) else [merged]:
            if not isinstance(base, dict):
                raise _fault(value_event, path, "'<<' must refer to a mapping")
            own = base | own
        return own


def _could_be_one_number(first: Any, second: Any) -> bool:
    """Whether two scalars are digits with only a comma between them."""
    return (
        all(isinstance(event, yaml.ScalarEvent) and not event.style for event in (first, second))
        and first.end_mark.index + 1 == second.start_mark.index
        and re.fullmatch(r"-?\d+,\d+([eE][+-]?\d+)?", f"{first.value},{second.value}") is not None
    )


def _refuse_decimal_commas(events: list[Any], path: tuple[str, ...]) -> None:
    """Refuse [2,5] and [2,5, 5,5]. A list such as [15,20,30] has only one natural reading."""
    neighbours = list(pairwise(events))
    spaced = any(a.end_mark.index + 1 < b.start_mark.index for a, b in neighbours)
    for first, second in neighbours:
        if not _could_be_one_number(first, second):
            continue
        natural_decimal = first.value == "0" or not second.value.endswith("0")
        if spaced or (len(events) == 2 and natural_decimal):
            raise _comma_fault(first, second, path)


def _comma_fault(first: Any, second: Any, path: tuple[str, ...]) -> InputError:
    a, b = first.value, second.value
    return _fault(
        first,
        path,
        f"{a},{b} is ambiguous. Write {a}.{b} for a decimal number, "
        f"or {a}, {b} with a space after the comma for two values",
    )


def _fault(event: Any, path: tuple[str, ...], message: str) -> InputError:
    if path[:1] == ("sweeps",) and len(path) > 1:
        path = (f"sweep '{path[1]}'", *path[2:])
    return InputError(": ".join([f"line {event.start_mark.line + 1}", *path, message]))

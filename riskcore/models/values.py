"""The values a parameter can take, and their canonical forms."""

import math
import re
from hashlib import sha256
from numbers import Real
from typing import Annotated, Any, TypeAlias

from pydantic import BaseModel, BeforeValidator, ConfigDict, Field, ValidationError

from riskcore.errors import InputError, suggest

_MAX_LABEL = 100
_NUMBER = re.compile(r"[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?", re.IGNORECASE | re.ASCII)
_NOT_FINITE = re.compile(r"[+-]?\.?(nan|inf|infinity)", re.IGNORECASE)


def as_number(raw: object) -> float | None:
    """`raw` as a finite number, or None if it is something else. Doubtful spellings are refused."""
    if isinstance(raw, str):
        text = raw.strip().replace("\N{MINUS SIGN}", "-")
        if re.fullmatch(r"[+-]?0\d+", text):
            raise InputError(f"{text} is ambiguous: YAML reads it as octal. Drop the leading zero")
        if re.fullmatch(r"[+-]?\d+(:\d+)+(\.\d*)?", text):
            raise InputError(f"{text} is ambiguous. Write a decimal number, such as 1.5")
        if re.fullmatch(r"[+-]?\d+,\d+([eE][+-]?\d+)?", text):
            raise InputError(
                f"{text} is ambiguous. Write {text.replace(',', '.')} for a decimal number, "
                f"or [{text.replace(',', ', ')}] for two values"
            )
        if not _NUMBER.fullmatch(text) and not _NOT_FINITE.fullmatch(text):
            return None
        number = float(text) if _NUMBER.fullmatch(text) else math.nan
    elif isinstance(raw, Real) and not isinstance(raw, bool):
        number = float(raw)
    else:
        return None
    if not math.isfinite(number):
        raise InputError(f"{raw} is not a finite number")
    return number + 0.0  # -0.0 and 0.0 are the same point


def as_word(raw: object) -> str | None:
    """`raw` as a lower-case word, with one spelling each for yes, no and none."""
    if not (raw is None or isinstance(raw, str | bool)):
        return None
    word = str(raw).strip().lower()
    return {"true": "yes", "false": "no", "null": "none", "~": "none"}.get(word, word)


def _require_number(raw: object) -> float:
    number = as_number(raw)
    if number is None:
        raise InputError(f"{raw!r} is not a number")
    return number


# A field type for pydantic classes, so that they read text as parameters do.
Number = Annotated[float, BeforeValidator(_require_number)]


class Record(BaseModel):
    """A mapping in a study file: immutable, and strict about its keys."""

    model_config = ConfigDict(frozen=True, extra="forbid", defer_build=True)

    @classmethod
    def read(cls, raw: object) -> Any:
        """Validate `raw`, turning the first fault into a message that names its key."""
        try:
            return cls.model_validate(raw)
        except ValidationError as error:
            # A misspelt key also shows as a missing one; the misspelling is the cause.
            fault = min(error.errors(), key=lambda fault: fault["type"] != "extra_forbidden")
        *parents, key = [str(part) for part in fault["loc"]] or [""]
        if fault["type"] == "extra_forbidden":
            parts = [*parents, f"unknown key '{key}'; {suggest(key, cls._keys(bool(parents)))}"]
        elif fault["type"] == "missing":
            parts = [*parents, f"'{key}' is missing; add it"]
        else:
            parts = [*parents, key, fault["msg"].removeprefix("Value error, ")]
        raise InputError(": ".join(filter(None, parts)))

    @classmethod
    def _keys(cls, nested: bool) -> list[str]:
        schema = cls.model_json_schema()
        records = schema.get("$defs", {}).values() if nested else [schema]
        return [key for record in records for key in record.get("properties", {})]


class Structure(Record):
    """A parameter value with several parts, such as a user's own law."""

    name: str | None = Field(
        default=None, min_length=1, max_length=80, description="Label in tables and on an axis"
    )


Value: TypeAlias = float | str | tuple[float, ...] | Structure


class Case(Structure):
    """A value of the axis `case`. All cases of an axis set the same parameters."""

    settings: tuple[tuple[str, Any], ...]


def plain(value: Value) -> Any:
    """`value` as JSON data that reads back as the same value."""
    if isinstance(value, Case):
        return {name: plain(setting) for name, setting in value.settings}
    if isinstance(value, Structure):
        return value.model_dump(mode="json", exclude_none=True)
    return list(value) if isinstance(value, tuple) else value


def identity(value: Value) -> str:
    """Text that two values share exactly when they are the same input. Names do not count."""
    if isinstance(value, Case):
        return _spell({name: identity(setting) for name, setting in value.settings})
    if isinstance(value, Structure):
        return _spell({key: part for key, part in plain(value).items() if key != "name"})
    return _spell(plain(value))


def label(value: Value) -> str:
    """`value` as users see it, with numbers in their shortest form."""
    if isinstance(value, Structure) and value.name:
        return value.name
    text = identity(value)
    if len(text) > _MAX_LABEL:
        return f"{text[: _MAX_LABEL - 12]}... {sha256(text.encode()).hexdigest()[:8]}"
    return text


def _spell(data: Any) -> str:
    if isinstance(data, dict):
        return "{" + ", ".join(f"{key}: {_spell(part)}" for key, part in data.items()) + "}"
    if isinstance(data, list):
        return "[" + ", ".join(map(_spell, data)) + "]"
    return repr(float(data)).removesuffix(".0") if isinstance(data, float) else str(data)

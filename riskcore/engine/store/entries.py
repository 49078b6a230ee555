"""The files of the point store.

An entry is a factorial box of points: a line of JSON with the box's values, then the raw arrays.
It is named after the SHA-256 of all that. So a damaged entry is recognised, no other file can be
taken for one, and any number of runs can write side by side without a lock.
"""

import json
import math
import re
import uuid
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass
from functools import lru_cache
from hashlib import sha256
from pathlib import Path
from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

from riskcore.engine.blocks import flat_positions
from riskcore.errors import RunError
from riskcore.files import PARTIAL_SUFFIX
from riskcore.fingerprint import digest
from riskcore.models.model import Arrays, Axes
from riskcore.models.points import Indices
from riskcore.models.values import Structure, identity

Mask: TypeAlias = NDArray[np.bool_]
Keys: TypeAlias = dict[str, list[str]]

# Digests are cut short in names, because Windows limits a path to 260 characters.
NAME_DIGITS = 16
ENTRY_NAME = re.compile(rf"[0-9a-f]{{{NAME_DIGITS},}}\.points")

# Every block names much the same values.
_spelt = lru_cache(maxsize=4096, typed=True)(identity)


@dataclass(frozen=True)
class Entry:
    """`arrays` are flat, in C order over `keys`."""

    keys: Keys
    arrays: Arrays

    @classmethod
    def parse(cls, content: bytes, dtypes: Mapping[str, str]) -> "Entry":
        offset = content.index(b"\n") + 1
        keys = json.loads(content[:offset])
        arrays = {}
        for name, dtype in dtypes.items():
            arrays[name] = np.frombuffer(content, dtype, count=size_of(keys), offset=offset)
            offset += arrays[name].nbytes
        return cls(keys, arrays)

    def around(self, wanted: Mask) -> "Entry":
        """The smallest box that holds the `wanted` points."""
        if wanted.all():
            return self
        flat, stride = np.flatnonzero(wanted), wanted.size
        keys, spans = {}, []
        for name, values in self.keys.items():
            stride //= len(values)
            used = np.bincount(flat // stride % len(values)) if len(values) > 1 else np.ones(1)
            spans.append(np.flatnonzero(used))
            keys[name] = [values[index] for index in spans[-1]]
        rows = flat_positions(_shape(self.keys), spans)
        return Entry(keys, {name: array[rows] for name, array in self.arrays.items()})

    def content(self, dtypes: Mapping[str, str]) -> bytes:
        parts = [json.dumps(self.keys).encode() + b"\n"]
        for name, text in dtypes.items():
            dtype = np.dtype(text)
            array = np.asarray(self.arrays[name], dtype.base)
            parts.append(array.reshape(size_of(self.keys), *dtype.shape).tobytes())
        return b"".join(parts)


def write_entry(folder: Path, content: bytes) -> Path:
    """Unlike a result it is not flushed to disk: after a power cut its name shows any damage."""
    path = folder / f"{sha256(content).hexdigest()[:NAME_DIGITS]}.points"
    try:
        try:
            _write_aside_and_rename(path, content)
        except FileNotFoundError:  # another process has just tidied the folder
            _write_aside_and_rename(path, content)
    except OSError as error:
        if intact_content(path) is None:  # else another run wrote it, and holds it open
            raise RunError(
                f"cannot write to the store in {folder.parent}: {error.strerror or error}. "
                "Earlier results are unchanged."
            ) from error
    return path


def intact_content(path: Path, remove_if_damaged: bool = False) -> bytes | None:
    """The file's content, if that is what its name says."""
    with suppress(OSError):
        content = path.read_bytes()
        if sha256(content).hexdigest().startswith(path.stem):
            return content
        if remove_if_damaged:
            path.unlink()
    return None


def keys_of(axes: Axes) -> Keys:
    """Structures can be long, so they are known by a digest."""
    return {
        name: [digest(identity(v)) if isinstance(v, Structure) else _spelt(v) for v in values]
        for name, values in axes.items()
    }


def size_of(keys: Keys) -> int:
    return math.prod(_shape(keys))


def common_points(first: Keys, second: Keys) -> tuple[Indices, Indices]:
    """Where the points that two boxes over the same parameters share lie in each."""
    here, there = [], []
    for name, values in first.items():
        position = {value: index for index, value in enumerate(second[name])}
        here.append([index for index, value in enumerate(values) if value in position])
        there.append([position[value] for value in values if value in position])
    return flat_positions(_shape(first), here), flat_positions(_shape(second), there)


def _shape(keys: Keys) -> list[int]:
    return [len(values) for values in keys.values()]


def _write_aside_and_rename(path: Path, content: bytes) -> None:
    partial = path.with_name(f".{uuid.uuid4().hex[:12]}{PARTIAL_SUFFIX}")
    path.parent.mkdir(parents=True, exist_ok=True)
    try:
        partial.write_bytes(content)
        partial.replace(path)
    finally:
        partial.unlink(missing_ok=True)

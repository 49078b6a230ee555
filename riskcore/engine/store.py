"""Finished points, found by content.

A folder holds the points of one version of one computation. Each file in it is a factorial box
of them: a line of JSON with the box's values, then the raw arrays. Its name is the SHA-256 of
all that, so a damaged file is recognised, removed and computed again.
"""

import json
from collections import defaultdict
from collections.abc import Iterator, Mapping
from contextlib import suppress
from functools import reduce
from hashlib import sha256
from operator import or_
from pathlib import Path
from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

from riskcore.files import write_file
from riskcore.fingerprint import digest
from riskcore.models.model import Arrays, Axes
from riskcore.models.values import Structure, identity

Mask: TypeAlias = NDArray[np.bool_]
Keys: TypeAlias = dict[str, list[str]]


class PointStore:
    """`dtypes` gives the variables kept for each point. With no `folder`, nothing is kept.

    Parameters come in their model's order; boxes in another order never match.
    """

    def __init__(self, folder: Path | None, dtypes: Mapping[str, str]) -> None:
        self._folder = folder
        self._dtypes = dtypes
        self._entries: list[Path] = []
        # For each parameter and value, one bit per entry that has it.
        self._holders: dict[tuple[int, str, str], int] = defaultdict(int)
        for path in sorted(folder.glob("*.points")) if folder else []:
            # An unreadable header leaves its points to be computed again.
            with suppress(OSError, ValueError, TypeError, AttributeError), path.open("rb") as file:
                self._index(path, json.loads(file.readline()))

    def fetch(self, axes: Axes) -> tuple[Arrays, Mask]:
        """Flat arrays over the grid of `axes`, and which of their points are still missing."""
        keys = _keys(axes)
        shape = _shape(keys)
        arrays = {name: np.zeros(shape, dtype) for name, dtype in self._dtypes.items()}
        missing = np.ones(shape, dtype=bool)
        for path in self._overlapping(keys):
            if not missing.any():
                break
            if entry := self._read(path):
                stored_keys, stored = entry
                here, there = _common_points(keys, stored_keys)
                for name, array in arrays.items():
                    array[here] = stored[name][there]
                missing[here] = False
        return {name: array.ravel() for name, array in arrays.items()}, missing.ravel()

    def keep(self, axes: Axes, arrays: Arrays, new: Mask) -> None:
        """Store the smallest box that holds the `new` points of complete, flat `arrays`."""
        if self._folder is None:
            return
        keys = _keys(axes)
        shape = _shape(keys)
        spans = [np.unique(index) for index in np.nonzero(new.reshape(shape))]
        box = {name: [keys[name][i] for i in span] for name, span in zip(keys, spans, strict=True)}
        content = json.dumps(box).encode() + b"\n"
        for name, dtype in self._dtypes.items():
            content += arrays[name].reshape(shape)[np.ix_(*spans)].astype(dtype).tobytes()
        path = self._folder / f"{sha256(content).hexdigest()}.points"
        write_file(path, content)
        self._index(path, box)

    def _index(self, path: Path, keys: Keys) -> None:
        bit = 1 << len(self._entries)
        self._entries.append(path)
        for place, (name, values) in enumerate(keys.items()):
            for value in values:
                self._holders[place, name, value] |= bit

    def _overlapping(self, keys: Keys) -> Iterator[Path]:
        bits = (1 << len(self._entries)) - 1
        for place, (name, values) in enumerate(keys.items()):
            bits &= reduce(or_, (self._holders.get((place, name, value), 0) for value in values))
        while bits:
            position = bits.bit_length() - 1
            bits ^= 1 << position
            yield self._entries[position]

    def _read(self, path: Path) -> tuple[Keys, Arrays] | None:
        try:
            content = path.read_bytes()
        except OSError:
            return None
        if sha256(content).hexdigest() != path.stem:
            with suppress(OSError):
                path.unlink()
            return None
        offset = content.index(b"\n") + 1
        keys = json.loads(content[:offset])
        shape = _shape(keys)
        arrays = {}
        for name, dtype in self._dtypes.items():
            array = np.frombuffer(content, dtype, count=int(np.prod(shape)), offset=offset)
            arrays[name] = array.reshape(shape)
            offset += array.nbytes
        return keys, arrays


def _keys(axes: Axes) -> Keys:
    """Structures can be long, so they are known by a digest."""
    return {
        name: [digest(identity(v)) if isinstance(v, Structure) else identity(v) for v in values]
        for name, values in axes.items()
    }


def _shape(keys: Keys) -> tuple[int, ...]:
    return tuple(map(len, keys.values()))


def _common_points(wanted: Keys, stored: Keys) -> tuple[tuple[NDArray[np.intp], ...], ...]:
    """Indices into each of two boxes of the points that both have."""
    here, there = [], []
    for name, values in wanted.items():
        position = {value: index for index, value in enumerate(stored[name])}
        here.append([index for index, value in enumerate(values) if value in position])
        there.append([position[value] for value in values if value in position])
    return np.ix_(*here), np.ix_(*there)

"""Finished points, found by content. A folder holds those of one version of one computation."""

import json
import math
import os
import time
from collections import defaultdict
from collections.abc import Iterator, Mapping
from contextlib import suppress
from functools import reduce
from operator import or_
from pathlib import Path

import numpy as np

from riskcore.engine.store.entries import (
    ENTRY_NAME,
    Entry,
    Keys,
    Mask,
    common_points,
    intact_content,
    keys_of,
    size_of,
    write_entry,
)
from riskcore.models.model import Arrays, Axes

# Looking for other runs' entries happens at most this often, and takes at most this share of time.
_LOOK_SECONDS = 1.0
_LOOK_SHARE = 0.01


class PointStore:
    """`dtypes` gives the variables kept for each point. With no `folder`, nothing is kept.

    Parameters come in their model's order; boxes in another order never match. An object serves
    one thread, and any number of them may share a folder. Without `reuse` it ignores what others
    have kept there.
    """

    def __init__(self, folder: Path | None, dtypes: Mapping[str, str], reuse: bool = True) -> None:
        self._folder = folder
        self._dtypes = dtypes
        self._entries: list[Path] = []
        self._seen: set[str] = set()
        # For each list of parameters, and each value of one of them, a bit per entry that has it.
        self._holders: dict[tuple[str, ...], dict[tuple[str, str], int]] = defaultdict(dict)
        self._next_look = 0.0 if reuse else math.inf
        self.catch_up()

    def catch_up(self) -> bool:
        """Learn of the entries that others have written meanwhile, and say if there were any."""
        started = time.monotonic()
        if self._folder is None or started < self._next_look:
            return False
        known = len(self._entries)
        unseen = []
        with suppress(OSError), os.scandir(self._folder) as files:
            for file in files:
                if file.name not in self._seen and ENTRY_NAME.fullmatch(file.name):
                    with suppress(OSError):
                        unseen.append((file.stat().st_mtime_ns, file.name))
        for _, name in sorted(unseen):
            self._index_file(self._folder / name)
        spent = time.monotonic() - started
        self._next_look = started + max(_LOOK_SECONDS, spent / _LOOK_SHARE)
        return len(self._entries) > known

    def fetch(self, axes: Axes) -> tuple[Arrays, Mask]:
        """Flat arrays over the grid of `axes`, and which of their points are still missing.

        A point that was computed twice, as by a forced run, comes from the later entry.
        """
        size = size_of(keys := keys_of(axes))
        arrays = {name: np.zeros(size, dtype) for name, dtype in self._dtypes.items()}
        missing = np.ones(size, dtype=bool)
        for path in self._overlapping(keys):
            if not missing.any():
                break
            if entry := self._read(path):
                here, there = common_points(keys, entry.keys)
                here, there = here[missing[here]], there[missing[here]]
                for name, array in arrays.items():
                    array[here] = entry.arrays[name][there]
                missing[here] = False
        return arrays, missing

    def keep(self, axes: Axes, arrays: Arrays, new: Mask) -> None:
        """Store the smallest box that holds the `new` points of complete, flat `arrays`."""
        if self._folder is not None:
            entry = Entry(keys_of(axes), arrays).around(new)
            self._index(write_entry(self._folder, entry.content(self._dtypes)), entry.keys)

    def _index_file(self, path: Path) -> None:
        try:
            with path.open("rb") as file:
                self._index(path, json.loads(file.readline()))
        except (OSError, ValueError, TypeError, AttributeError):
            self._seen.add(path.name)
            intact_content(path, remove_if_damaged=True)

    def _index(self, path: Path, keys: Keys) -> None:
        bit = 1 << len(self._entries)
        self._entries.append(path)
        self._seen.add(path.name)
        holders = self._holders[tuple(keys)]
        for name, values in keys.items():
            for value in values:
                holders[name, value] = holders.get((name, value), 0) | bit

    def _overlapping(self, keys: Keys) -> Iterator[Path]:
        holders = self._holders[tuple(keys)]
        bits = (1 << len(self._entries)) - 1
        for name, values in keys.items():
            bits &= reduce(or_, (holders.get((name, value), 0) for value in values))
        while bits:
            position = bits.bit_length() - 1
            bits ^= 1 << position
            yield self._entries[position]

    def _read(self, path: Path) -> Entry | None:
        content = intact_content(path, remove_if_damaged=True)
        if content is None:
            return None
        return Entry.parse(content, self._dtypes)

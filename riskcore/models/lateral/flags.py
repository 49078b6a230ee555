"""Recording why a point cannot exist, from code that sees only part of a batch."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

from riskcore.models.points import Indices

Mask: TypeAlias = NDArray[np.bool_]


@dataclass(frozen=True)
class Flags:
    """A view, at `index`, of a batch's `reason` codes. A point keeps the first reason it gets."""

    words: tuple[str, ...]
    codes: NDArray[np.int8]
    index: Indices

    @classmethod
    def clear(cls, reasons: Mapping[str, str], size: int) -> "Flags":
        return cls(tuple(reasons), np.zeros(size, dtype=np.int8), np.arange(size))

    def take(self, index: Indices) -> "Flags":
        return replace(self, index=self.index[index])

    def mark(self, word: str, where: Mask) -> None:
        index = self.index[where]
        self.codes[index[self.codes[index] == 0]] = self.words.index(word) + 1

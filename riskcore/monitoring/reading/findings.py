"""What was left out of a file or deserves a second look, by line number."""

from dataclasses import dataclass, field
from pathlib import Path

import numpy as np
from numpy.typing import ArrayLike


@dataclass
class Findings:
    """One file's line numbers under each finding, and notes on the file as a whole."""

    path: Path
    lines: dict[str, list[int]] = field(default_factory=dict)
    notes: list[str] = field(default_factory=list)

    def add(self, finding: str, lines: ArrayLike) -> None:
        if np.size(lines):
            self.lines[finding] = np.unique(lines).tolist()


def printable(text: object) -> str:
    """A user's text on one line, with control characters spelt out so that they do nothing."""
    if (plain := str(text)).isprintable():
        return plain
    return "".join(c if c.isprintable() else ascii(c)[1:-1] for c in plain)

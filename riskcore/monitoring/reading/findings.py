"""How each file was read, and what was left out of it or deserves a second look."""

from dataclasses import dataclass, field

import numpy as np
from numpy.typing import ArrayLike

# A row is known by one number: its file's place in the ledger times this, plus its line.
_ROWS_PER_FILE = 2**32


@dataclass
class Findings:
    """One table's line numbers under each finding, and notes on it as a whole.

    `path` also names the sheet or the member of an archive. `columns` has the heading that was
    read as each column of `layout`.
    """

    path: str
    layout: str | None = None
    columns: dict[str, str] = field(default_factory=dict)
    lines: dict[str, list[int]] = field(default_factory=dict)
    notes: list[str] = field(default_factory=list)


@dataclass
class Ledger:
    """The findings of files that are read as one, and the cautions that reading them raised.

    `unusable` holds the rows that may hide a fault, which verdicts must allow for.
    `copied_estimates` counts those that hide only a speed error.
    """

    files: list[Findings] = field(default_factory=list)
    cautions: list[str] = field(default_factory=list)
    unusable: set[int] = field(default_factory=set)
    copied_estimates: int = 0

    def open(self, findings: Findings) -> int:
        """Add a file. The number returned, plus a line of that file, names the row."""
        self.files.append(findings)
        return (len(self.files) - 1) * _ROWS_PER_FILE

    def add(self, finding: str, rows: ArrayLike, unusable: bool = False) -> None:
        rows = np.unique(np.asarray(rows, dtype=np.int64))
        if unusable:
            self.unusable.update(rows.tolist())
        for index in np.unique(file_of(rows)):
            listed = self.files[index].lines
            lines = line_of(rows[file_of(rows) == index]).tolist()
            listed[finding] = sorted({*listed.get(finding, ()), *lines})


def file_of(rows: ArrayLike) -> np.ndarray:
    return np.asarray(rows, dtype=np.int64) // _ROWS_PER_FILE


def line_of(rows: ArrayLike) -> np.ndarray:
    return np.asarray(rows, dtype=np.int64) % _ROWS_PER_FILE


def printable(text: object) -> str:
    """A user's text on one line, with control characters spelt out so that they do nothing."""
    if (plain := str(text)).isprintable():
        return plain
    return "".join(c if c.isprintable() else ascii(c)[1:-1] for c in plain)

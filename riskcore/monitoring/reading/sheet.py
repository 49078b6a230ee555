"""What every format of file comes down to: rows of text that keep their line numbers."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass

import numpy as np
import pyarrow as pa

from riskcore.models.points import Indices

HEADER_WITHIN_LINES = 100


@dataclass(frozen=True)
class Row:
    """A row near the top, which may be the header. Text gives one for each likely delimiter."""

    line: int
    cells: Sequence[str]
    delimiter: str = ""


@dataclass(frozen=True)
class Batch:
    """Some columns of some rows. The lines in `too_wide` have more cells than the header."""

    lines: Indices
    columns: list[pa.StringArray]
    too_wide: Sequence[int] = ()


@dataclass(frozen=True)
class Sheet:
    """`read` gives the rows under a header, with the cells at some positions."""

    name: str
    rows: int
    top: Sequence[Row]
    read: Callable[[Row, Sequence[int]], Iterator[Batch]]


def batch_of(
    rows: Iterable[tuple[int, Sequence[str]]], width: int, positions: Sequence[int]
) -> Batch:
    """From numbered rows. Empty ones are passed over, and short ones are filled up."""
    lines, kept, too_wide = [], [], []
    for line, cells in rows:
        if "".join(cells[width:]).strip():
            too_wide.append(line)
        elif "".join(cells).strip():
            lines.append(line)
            kept.append(cells)
    columns = [
        pa.array([cells[at] if at < len(cells) else "" for cells in kept], pa.string())
        for at in positions
    ]
    return Batch(np.array(lines, dtype=np.int64), columns, too_wide)

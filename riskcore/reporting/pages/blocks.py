"""A table cut into blocks of columns, each narrow enough for a printed page."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from itertools import accumulate, pairwise

from riskcore.reporting.tables.printed import Cell, Printed

# In characters, with a cell's padding counted as three.
_PAGE_WIDTH, _PADDING = 130, 3
_LONGEST_UNBROKEN = 20


@dataclass(frozen=True)
class Block:
    """`header` has (text, span) by level; a row has its labels and its cells."""

    header: list[list[tuple[str, int]]]
    rows: list[tuple[Sequence[str], Sequence[Cell]]]


def blocks(table: Printed) -> list[Block]:
    return [
        Block(
            table.merged_headings(columns),
            [(labels, row[columns]) for labels, row in zip(table.labels, table.cells, strict=True)],
        )
        for columns in _column_runs(table)
    ]


def _column_runs(table: Printed) -> list[slice]:
    """Even runs, each of whole groups under one heading where those fit."""
    count, levels = len(table.columns), table.merged_headings()
    stubs = zip(table.row_headings, *table.labels, strict=True)
    room = _PAGE_WIDTH - sum(_width(heading, labels) for heading, *labels in stubs)
    texts = zip(*([cell.text for cell in row] for row in table.cells), strict=True)
    widths = [_width(path[-1], below) for path, below in zip(table.columns, texts, strict=True)]
    for spans in [*([span for _, span in level] for level in levels), [1] * count]:
        edges = [0, *accumulate(spans)]
        for run_count in range(1, len(spans) + 1):
            starts = edges[: -1 : math.ceil(len(spans) / run_count)]
            runs = [slice(*ends) for ends in pairwise([*starts, count])]
            if all(sum(widths[run]) <= room for run in runs):
                return runs
    return runs


def _width(heading: str, texts: Iterable[str]) -> int:
    """A heading wraps at its spaces, and a long text anywhere."""
    return min(max(map(len, [*heading.split(), *texts])), _LONGEST_UNBROKEN) + _PADDING

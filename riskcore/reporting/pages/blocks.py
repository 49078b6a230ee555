"""A table cut into blocks of columns, each narrow enough for a printed page."""

import itertools
from dataclasses import dataclass

import numpy as np

from riskcore.reporting import wording
from riskcore.reporting.tables.table import Table

# In characters, with a cell's padding counted as three.
_PAGE_WIDTH, _PADDING = 130, 3
_LONGEST_WORD = 20


@dataclass(frozen=True)
class Block:
    """`header` has (text, span) by level; a row has its labels and (text, CSS class) cells."""

    header: list[list[tuple[str, int]]]
    rows: list[tuple[list[str], list[tuple[str, str]]]]


def blocks(table: Table) -> list[Block]:
    labels = [[entry.label for entry in row] for row in table.rows]
    fails = table.above_tls | np.isnan(table.cells["value"])
    classes = np.where(fails, "fails", "").tolist()
    cells = [list(zip(*pair, strict=True)) for pair in zip(table.texts, classes, strict=True)]
    return [
        Block(
            _header(table, columns),
            [(stub, row[columns]) for stub, row in zip(labels, cells, strict=True)],
        )
        for columns in _column_runs(table, labels)
    ]


def _column_runs(table: Table, labels: list[list[str]]) -> list[slice]:
    """Even runs, of whole groups of the inner axes where those fit."""
    view, count = table.view, len(table.columns)
    stubs = zip(table.row_headings, *labels, strict=True)
    room = _PAGE_WIDTH - sum(_width(list(column)) for column in stubs)
    last_level = [text for text, _ in _header(table, slice(None))[-1]]
    fitting = max(1, room // _width([*last_level, *itertools.chain(*table.texts)]))
    sizes = (view.count(view.across[i:]) for i in range(len(view.across) + 1))
    group = next(size for size in sizes if size <= fitting)
    runs = -(-count // (fitting - fitting % group))
    length = group * -(-count // (group * runs))
    return [slice(start, start + length) for start in range(0, count, length)]


def _width(texts: list[str]) -> int:
    """Long text wraps at its spaces."""
    longest = max((len(word) for text in set(texts) for word in text.split()), default=0)
    return min(longest, _LONGEST_WORD) + _PADDING


def _header(table: Table, columns: slice) -> list[list[tuple[str, int]]]:
    view, shown = table.view, table.columns[columns]
    top = wording.capital(wording.across_text(view)) or wording.quantity_heading(view)
    levels = [[(top, len(shown))]]
    for depth, name in enumerate(view.across, 1):
        runs = itertools.groupby(column[:depth] for column in shown)
        levels.append(
            [(wording.entry_text(view.sweep, name, key[-1]), len(list(run))) for key, run in runs]
        )
    return levels

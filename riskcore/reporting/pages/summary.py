"""The few lines that end a run."""

import re
import textwrap
from collections.abc import Sequence
from itertools import zip_longest
from pathlib import Path

from riskcore.reporting import wording
from riskcore.reporting.tables.files import MAX_CELLS, introduction, opening_tables, text_rows
from riskcore.reporting.tables.table import Table, read_table
from riskcore.reporting.text import aligned_lines, one_line
from riskcore.study.study import Study

_WIDTH = 100
_MAX_LINES = 40
_MAX_ROWS = 24
_MIN_ROWS = 6


def summary_text(study: Study, out: Path, agreement_lines: Sequence[str]) -> str:
    """The first key table, or else the first sweep's, with as many rows as there is room for."""
    stem, title, view = opening_tables(study, sweeps=1)[0]
    file = f"{stem}.md"
    ending = ["", *_wrapped(agreement_lines)] if agreement_lines else []
    table = read_table(title, view, out, _MAX_ROWS, MAX_CELLS)
    lines = _table_lines(table, file)
    if (excess := len(lines) + len(ending) - _MAX_LINES) > 0:
        rows = max(_MIN_ROWS, len(table.rows) - excess - 1)
        lines = _table_lines(read_table(title, view, out, rows, MAX_CELLS), file)
    return "\n".join([*lines, *ending, ""])


def _table_lines(table: Table, file: str) -> list[str]:
    header, rows = text_rows(table)
    stubs = len(table.view.down)
    # Units go on a line of their own, which leaves room for more columns.
    split = [
        re.split(r" (?=\(\S+\)$)", text) if i < stubs else [text] for i, text in enumerate(header)
    ]
    heads = [list(line) for line in zip_longest(*split, fillvalue="")]
    for count in range(len(header), stubs, -1):
        grid = aligned_lines([row[:count] for row in (*heads, *rows)])
        if len(grid[0]) <= _WIDTH:
            break
    parts = [
        f"{shown:,} of {total:,} {kind}"
        for kind, shown, total in (
            ("rows", len(rows), table.all_rows),
            ("columns", count - stubs, len(table.columns)),
        )
        if shown < total
    ]
    notes = [f"The first {' and '.join(parts)}; see {file}."] if parts else []
    notes += [*table.marks, wording.held_fixed(table.view)]
    return [*_wrapped([table.title, introduction(table)]), "", *grid, "", *_wrapped(notes)]


def _wrapped(texts: Sequence[str]) -> list[str]:
    return [
        line
        for text in texts
        for line in textwrap.wrap(one_line(text), _WIDTH, subsequent_indent="  ")
    ]

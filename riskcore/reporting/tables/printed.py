"""A table as a reader sees it, in plain data. Markdown, HTML and the workbook all show this."""

import itertools
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple


class Cell(NamedTuple):
    """`number` is what a spreadsheet holds behind the text. `fails` must not pass for safe."""

    text: str
    number: float | None = None
    fails: bool = False


@dataclass(frozen=True)
class Printed:
    """`columns` has each column's headings, outermost first; `flat_columns` has them on one line.

    `labels` and `cells` are by row. `notice` says what is left out, if anything is.
    """

    title: str
    introduction: Sequence[str]
    row_headings: Sequence[str]
    columns: Sequence[Sequence[str]]
    flat_columns: Sequence[str]
    labels: Sequence[Sequence[str]]
    cells: Sequence[Sequence[Cell]]
    all_rows: int
    notice: str
    notes: Sequence[str]
    cautions: Sequence[str]

    def merged_headings(self, columns: slice = slice(None)) -> list[list[tuple[str, int]]]:
        """By level, each heading with the number of columns that it spans."""
        shown = self.columns[columns]
        return [
            [
                (path[-1], len(list(run)))
                for path, run in itertools.groupby(column[:depth] for column in shown)
            ]
            for depth in range(1, len(shown[0]) + 1)
        ]

    def text_rows(self) -> tuple[list[str], list[list[str]]]:
        """The header and the rows, for a format that has one line of headings."""
        pairs = zip(self.labels, self.cells, strict=True)
        rows = [[*labels, *(cell.text for cell in cells)] for labels, cells in pairs]
        return [*self.row_headings, *self.flat_columns], rows


def cut_notice(shown: int, all_rows: int, file: str) -> str:
    if shown == all_rows:
        return ""
    return f"Only the first {shown:,} of {all_rows:,} rows are shown. Every value is in {file}."

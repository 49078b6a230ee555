"""The tables in some files: each one's header is found, and the columns of its layout are read."""

import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import NDArray

from riskcore.errors import InputError
from riskcore.models.points import Indices
from riskcore.monitoring.reading.columns import Cells, Piece, joined, piece_of
from riskcore.monitoring.reading.findings import Findings, Ledger, line_of, printable
from riskcore.monitoring.reading.formats import naming_damage, sheets_in
from riskcore.monitoring.reading.layouts import Layout, heading
from riskcore.monitoring.reading.sheet import Row, Sheet

# A line above the header with this many cells, or one for each column, is data and not a title.
_CELLS_OF_A_ROW = 6
# SUM, MAX and the like in capitals could be an operator's designator.
_TOTAL = (
    r"^\s*((?i:(grand |sub-?)?totals?|average|mean|median|count|m(ax|in)imum)( .*)?"
    r"|[Ss]um|[Aa]vg|[Mm](ax|in)|\d[\d.,]* ?(%|(th )?(?i:percentile)))[.:]?\s*$"
)


@dataclass(frozen=True)
class Options:
    """How files are to be read. `renamed` has the heading of each column that `--column` names."""

    date_order: str | None = None
    renamed: Mapping[str, str] = field(default_factory=dict)
    fixes: Sequence[Path] = ()
    within_nm: float = 5.0


@dataclass(frozen=True)
class Table:
    """`rows` numbers the rows as the ledger does."""

    layout: Layout
    columns: Mapping[str, Cells]
    rows: Indices
    findings: Findings
    ledger: Ledger

    def example(self, name: str, rows: NDArray[np.bool_]) -> str:
        """Where the first of `rows` is and what it reads in this column, for a message."""
        row = int(np.argmax(rows))
        text = printable(self.columns[name].text(row)[:60])
        return f"{self.findings.path}, line {line_of(self.rows[row])}: {name} '{text}'"

    def usable(
        self, readable: Mapping[str, NDArray[np.bool_]], by_line: bool = True
    ) -> NDArray[np.bool_]:
        """The rows that are readable in all these columns. The rest are listed, or only counted."""
        usable = np.ones(self.rows.size, dtype=bool)
        for name, rows in readable.items():
            lost = usable & ~rows
            if not (usable & rows).any():
                raise InputError(
                    f"{self.example(name, usable)} cannot be read, and no row is usable; "
                    "fill the column in a form that `riskcore monitor --help` lists"
                )
            cause = f"{name} is missing, unreadable or out of range"
            if by_line:
                self.ledger.add(f"row left out: {cause}", self.rows[lost], unusable=True)
            elif lost.any():
                first = line_of(self.rows[np.argmax(lost)])
                self.findings.notes.append(
                    f"{lost.sum():,} rows left out from line {first}: {cause}."
                )
            usable &= rows
        return usable


class _NoTableError(InputError):
    """A sheet that is no attempt at a table, such as the notes in a workbook."""


def read_tables(
    paths: Sequence[Path], layouts: Sequence[Layout], options: Options, ledger: Ledger
) -> Iterator[Table]:
    """Every table of every file, each in the first of `layouts` that fits it."""
    seen = set()
    for path in paths:
        if path.resolve() in seen:
            ledger.cautions.append(f"{printable(path)} is given twice, and is read once.")
            continue
        seen.add(path.resolve())
        found, refusals = False, []
        for sheet in sheets_in(path):
            try:
                with naming_damage(sheet.name):
                    table = _read(sheet, layouts, options.renamed, ledger)
            except _NoTableError as error:
                refusals.append(str(error))
            else:
                found = True
                yield table
                del table  # before the next is read
        if not found:
            raise InputError(refusals[0] if refusals else f"{printable(path)} holds no table")
        ledger.cautions += [f"Not read: {refusal.rpartition('; ')[0]}." for refusal in refusals]


def check_renamings(options: Options, files: Sequence[Findings]) -> None:
    """A mistyped `--column` would otherwise leave another column in use, or none."""
    for name, header in options.renamed.items():
        if not any(heading(f.columns.get(name, "")) == heading(header) for f in files):
            raise InputError(
                f"--column {name}={printable(header)}: no file has that heading in a layout "
                f"with the column {name}; check both, or leave the option out"
            )


def _read(
    sheet: Sheet, layouts: Sequence[Layout], renamed: Mapping[str, str], ledger: Ledger
) -> Table:
    layout, header, positions = _find_header(sheet, layouts, renamed)
    if sheet.rows - header.line > layout.most_rows:
        raise InputError(
            f"{sheet.name} has {sheet.rows:,} rows, past the limit of {layout.most_rows:,} for "
            f"{layout.name}; give a shorter period"
        )
    headings = [heading(cell) for cell in header.cells]
    for name, at in positions.items():
        if headings.count(headings[at]) > 1:
            raise InputError(
                f"{sheet.name}, line {header.line}: two columns are '{name}'; remove one"
            )
    lines, columns, too_wide, headers, totals = _read_rows(sheet, header, positions, layout)
    if len(too_wide) > lines.size:
        raise InputError(
            f"{sheet.name}, line {too_wide[0]}: most rows have more cells than the header; name "
            "every column, and with decimal commas separate the columns by semicolons"
        )
    if not lines.size:
        raise _NoTableError(f"{sheet.name} has a header but no rows; export the data again")

    read_as = {name: header.cells[at].strip() for name, at in positions.items()}
    findings = Findings(sheet.name, layout.name, read_as)
    if header.cells in layout.bare:
        findings.notes.append("There is no header, so the columns are taken in Doc 9869's order.")
    if unused := [
        h for i, h in enumerate(header.cells) if h.strip() and i not in positions.values()
    ]:
        findings.notes.append(f"Columns not used: {printable(', '.join(unused)[:200])}.")
    # Sorting a sheet can leave data above its header.
    above = [
        row.line
        for row in sheet.top
        if row.line < header.line and row.delimiter == header.delimiter
        if sum(bool(cell.strip()) for cell in row.cells) >= min(len(positions), _CELLS_OF_A_ROW)
    ]
    first = ledger.open(findings)
    for cause, left_out, unusable in (
        ("above the header", above, True),
        ("more cells than the header has", too_wide, True),
        ("repeats the header", headers, False),
        ("a total or an average", totals, False),
    ):
        ledger.add(f"row left out: {cause}", [first + line for line in left_out], unusable)
    lines += first
    return Table(layout, columns, lines, findings, ledger)


def _read_rows(
    sheet: Sheet, header: Row, positions: Mapping[str, int], layout: Layout
) -> tuple[Indices, dict[str, Cells], list[int], list[int], list[int]]:
    """The lines and columns of the rows, then the lines that are too wide, headers or totals."""
    lines, headers, totals = [], [], []
    too_wide: list[int] = []
    pieces: dict[str, list[Piece]] = {}
    # A total's label is often in the first column, which may be of no other use.
    first = [next(at for at, cell in enumerate(header.cells) if cell.strip())] * layout.has_totals
    for batch in sheet.read(header, [*positions.values(), *first]):
        texts = dict(zip(positions, batch.columns, strict=False))
        # Files that were joined end to end keep their headers.
        is_header = np.all(
            [pc.equal(texts[name], header.cells[at]) for name, at in positions.items()], axis=0
        )
        is_total = np.zeros_like(is_header)
        if layout.has_totals:
            is_total = np.any([pc.match_substring_regex(c, _TOTAL) for c in batch.columns], axis=0)
        is_data = ~(is_header | is_total)
        lines.append(batch.lines[is_data])
        totals += batch.lines[is_total & ~is_header].tolist()
        headers += batch.lines[is_header].tolist()
        too_wide += batch.too_wide
        if (position := texts.pop("position", None)) is not None:  # "52.1,-20.3"
            texts["latitude"] = pc.replace_substring_regex(position, ",[^,]*$", "")
            texts["longitude"] = pc.replace_substring_regex(position, "^[^,]*(, *|$)", "")
        for name, column in texts.items():
            pieces.setdefault(name, []).append(piece_of(name, column.filter(is_data)))
    columns = {name: joined(pieces.pop(name)) for name in list(pieces)}
    pa.default_memory_pool().release_unused()
    return np.concatenate([np.empty(0, np.int64), *lines]), columns, too_wide, headers, totals


def _find_header(
    sheet: Sheet, layouts: Sequence[Layout], renamed: Mapping[str, str]
) -> tuple[Layout, Row, dict[str, int]]:
    nearest: tuple[float, Row, Layout, list[str]] | None = None
    for row in _candidates(sheet, layouts):
        for layout in layouts:
            positions, missing = layout.match(row.cells, renamed)
            if not missing:
                return layout, row, positions
            share = 1 - len(missing) / len(layout.required)
            if share > (nearest[0] if nearest else 0):
                nearest = share, row, layout, missing
    if nearest is None:
        names = ", ".join(group[0] for group in layouts[0].required)
        raise _NoTableError(
            f"{sheet.name} has no header with a known column; name the columns {names}, "
            "or say which is which with --column NAME=HEADER"
        )
    share, row, layout, missing = nearest
    there = printable(", ".join(filter(None, row.cells))[:200])
    raise (InputError if share >= 0.5 else _NoTableError)(
        f"{sheet.name}, line {row.line}: no column {', '.join(missing)} among {there}; add it, "
        f"or give its heading as --column {missing[0]}=HEADER"
    )


def _candidates(sheet: Sheet, layouts: Sequence[Layout]) -> Iterator[Row]:
    yield from sheet.top
    # Doc 9869's records come with no header, and have the date as their fifth field.
    for row in sheet.top:
        for names in (names for layout in layouts for names in layout.bare):
            if len(row.cells) == len(names) and re.fullmatch(r"20\d{6}", row.cells[4].strip()):
                yield Row(0, names, row.delimiter)

"""A delimited file as people save it, read into columns of text that keep their line numbers."""

import csv
import re
import unicodedata
from array import array
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from riskcore.errors import InputError
from riskcore.files import read_text
from riskcore.models.points import Floats, Indices
from riskcore.monitoring.reading.findings import Findings, printable

_DELIMITERS = ",;\t|"
_HEADER_WITHIN_LINES = 100
_INVISIBLE = re.compile("\x1b\\[[0-9;]*m|[\u200b-\u200f\u2060\ufeff\x1a]")
_EMPTY = frozenset({"", "-", "na", "n/a", "nan", "nat", "null", "none"})


@dataclass(frozen=True)
class Cells:
    """A column in which row i reads `texts[codes[i]]`, so that each spelling is parsed once."""

    texts: list[str]
    codes: Indices

    def parse(self, read: Callable[[str], float]) -> Floats:
        return np.array([read(text) for text in self.texts], dtype=float)[self.codes]

    @property
    def filled(self) -> NDArray[np.bool_]:
        return self.parse(lambda text: text.lower() not in _EMPTY) > 0


@dataclass(frozen=True)
class Table:
    columns: Mapping[str, Cells]
    lines: Indices
    findings: Findings

    def example(self, name: str, rows: NDArray[np.bool_]) -> str:
        """Where the first of `rows` is and what it reads in this column, for a message."""
        row, cells = np.argmax(rows), self.columns[name]
        text = printable(cells.texts[cells.codes[row]][:60])
        return f"{printable(self.findings.path)}, line {self.lines[row]}: {name} '{text}'"

    def usable(self, readable: Mapping[str, NDArray[np.bool_]]) -> NDArray[np.bool_]:
        """The rows that are readable in all these columns. The rest become findings."""
        usable = np.ones(self.lines.size, dtype=bool)
        for name, rows in readable.items():
            if not (usable & rows).any():
                raise InputError(
                    f"{self.example(name, usable)} cannot be read, and no row is usable; "
                    "fill the column in a form that `riskcore monitor --help` lists"
                )
            finding = f"row left out: {name} is missing, unreadable or out of range"
            self.findings.add(finding, self.lines[usable & ~rows])
            usable &= rows
        return usable


def read_table(
    findings: Findings, spellings: Mapping[str, Sequence[str]], required: Sequence[str]
) -> Table:
    """The file's columns that `spellings` names, each with the other headings it may have."""
    name = printable(findings.path)
    lines = read_text(findings.path).split("\n")
    start, delimiter, header = _find_header(lines, spellings, required, name)
    positions = _positions(header, spellings)
    headings = [_heading(cell) for cell in header]
    for column, position in positions.items():
        if headings.count(headings[position]) > 1:
            raise InputError(f"{name}, line {start + 1}: two columns are '{column}'; remove one")
    if unused := [h for i, h in enumerate(header) if h.strip() and i not in positions.values()]:
        findings.notes.append(f"Columns not used: {printable(', '.join(unused)[:200])}.")

    above = [
        n for n, text in enumerate(lines[:start], 1) if _could_be_row(text, delimiter, required)
    ]
    findings.add("row left out: above the header", above)

    width = max(i for i, cell in enumerate(header) if cell.strip()) + 1
    numbers, too_wide = array("q"), []
    stores: list[Any] = [(position, {}, array("q")) for position in positions.values()]
    for number, row in _records(lines, start + 1, delimiter, width, name):
        if len(row) > len(header) and "".join(row[len(header) :]).strip():
            too_wide.append(number)
            continue
        row += [""] * (width - len(row))
        numbers.append(number)
        for position, known, codes in stores:
            codes.append(known.setdefault(row[position], len(known)))
    if len(too_wide) > len(numbers):
        raise InputError(
            f"{name}, line {too_wide[0]}: most rows have more cells than the header; name every "
            "column, and with decimal commas separate the columns by semicolons"
        )
    if not numbers:
        raise InputError(f"{name} has a header but no rows; export the data again")
    findings.add("row left out: more cells than the header has", too_wide)
    columns = {
        column: Cells([_clean(text) for text in known], np.asarray(codes))
        for column, (_, known, codes) in zip(positions, stores, strict=True)
    }
    return Table(columns, np.asarray(numbers), findings)


def _could_be_row(line: str, delimiter: str, required: Sequence[str]) -> bool:
    """A title is passed over quietly, but sorting a sheet can leave data above its header."""
    return sum(bool(cell.strip()) for cell in line.split(delimiter)) >= len(required)


def _records(
    lines: list[str], start: int, delimiter: str, width: int, name: str
) -> Iterator[tuple[int, list[str]]]:
    """Each row that is not empty, with the number of its first line."""
    reader = csv.reader(lines[start:], delimiter=delimiter, skipinitialspace=True)
    number = start + 1
    try:
        for row in reader:
            following = start + reader.line_num + 1
            # A cell may hold a line break, but one that holds a whole row has swallowed it.
            if following > number + 1 and any(c.count(delimiter) >= width - 1 for c in row):
                raise csv.Error
            if "".join(row).strip():
                yield number, row
            number = following
    except csv.Error:
        raise InputError(
            f"{name}, line {number}: a quotation mark is not closed; close or remove it"
        ) from None


def _find_header(
    lines: list[str], spellings: Mapping[str, Sequence[str]], required: Sequence[str], name: str
) -> tuple[int, str, list[str]]:
    fewest, nearest = list(required), 0
    for index, line in enumerate(lines[:_HEADER_WITHIN_LINES]):
        for delimiter in _DELIMITERS:
            header = next(csv.reader([line[:20_000]], delimiter=delimiter, skipinitialspace=True))
            found = _positions(header, spellings)
            missing = [column for column in required if column not in found]
            if not missing:
                return index, delimiter, header
            if len(missing) < len(fewest):
                fewest, nearest = missing, index
    remedy = f"save a CSV file whose header names {', '.join(required)}"
    if len(fewest) == len(required):
        raise InputError(f"{name} has no header; {remedy}")
    raise InputError(f"{name}, line {nearest + 1}: no column {', '.join(fewest)}; {remedy}")


def _positions(header: list[str], spellings: Mapping[str, Sequence[str]]) -> dict[str, int]:
    """Where each column is. Its own name wins over another spelling."""
    headings = [_heading(cell) for cell in header]
    positions = {}
    for column, others in spellings.items():
        if found := [h for h in map(_heading, (column, *others)) if h in headings]:
            positions[column] = headings.index(found[0])
    return positions


def _heading(cell: str) -> str:
    """`Flight Level`, `flight_level` and `FlightLevel (FL)` are one heading."""
    return re.sub(r"\(.*\)|\[.*\]|[ _](utc|deg)$|[\W_]", "", _clean(cell).lower())


def _clean(text: str) -> str:
    if not (text.isascii() and text.isprintable()):
        text = unicodedata.normalize("NFKC", _INVISIBLE.sub("", text).replace("º", "°"))
        text = re.sub("[\u2010-\u2013\u2212]", "-", text)
    # Spreadsheets keep a cell as text with a leading apostrophe.
    return text.strip().removeprefix("'")

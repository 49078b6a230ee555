"""Delimited text, a block at a time: by Arrow where it is regular, else by the csv module."""

import csv
import io
import itertools
from collections.abc import Callable, Iterator, Sequence
from contextlib import AbstractContextManager
from functools import partial, reduce
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.csv

from riskcore.errors import InputError
from riskcore.files import decode_text
from riskcore.monitoring.reading.sheet import HEADER_WITHIN_LINES, Batch, Row, Sheet, batch_of

Opener = Callable[[], AbstractContextManager[Any]]  # gives a binary file, from its start

_DELIMITERS = ",;\t|"
_BLOCK_BYTES = 4_000_000
_LONGEST_HEADER = 20_000


def text_sheet(name: str, opener: Opener, rows: int) -> Sheet:
    """The text must be in UTF-8 or a code page, in which a line feed is one byte."""
    lines = next(_blocks(name, opener), "").split("\n", HEADER_WITHIN_LINES)[:HEADER_WITHIN_LINES]
    top = [
        Row(number, next(_reader([line[:_LONGEST_HEADER]], delimiter)), delimiter)
        for number, line in enumerate(lines, 1)
        for delimiter in _DELIMITERS
    ]
    return Sheet(name, rows, top, partial(_batches, name, opener))


def _reader(lines: Sequence[str], delimiter: str) -> Any:
    return csv.reader(lines, delimiter=delimiter, skipinitialspace=True)


def _blocks(name: str, opener: Opener) -> Iterator[str]:
    """Whole lines. A block ends outside a quoted cell if it can."""
    with opener() as file:
        rest = b""
        while len(more := file.read(_BLOCK_BYTES)) == _BLOCK_BYTES:
            block = rest + more
            mark = b"\n" if b"\n" in more else b"\r"
            if mark not in more:
                raise InputError(
                    f"{name} has a line of over {_BLOCK_BYTES:,} bytes; is it a table?"
                )
            ends = list(itertools.islice(_line_ends(block, mark), 50))
            end = next((end for end in ends if block.count(b'"', 0, end) % 2 == 0), ends[0])
            yield decode_text(block[:end], name)
            rest = block[end:]
        yield decode_text(rest + more, name)


def _line_ends(block: bytes, mark: bytes) -> Iterator[int]:
    """From the last backwards."""
    end = len(block)
    while (end := block.rfind(mark, 0, end)) >= 0:
        yield end + 1


def _batches(name: str, opener: Opener, header: Row, positions: Sequence[int]) -> Iterator[Batch]:
    first = header.line + 1
    for index, text in enumerate(_blocks(name, opener)):
        if index == 0:
            text = "".join(text.split("\n", header.line)[header.line :])
        lines = np.arange(first, first + text.count("\n") + (not text.endswith("\n")))
        if columns := _regular_columns(text, lines.size, header, positions):
            yield Batch(lines, columns)
        else:
            yield batch_of(_records(text, first, header, name), len(header.cells), positions)
        first += lines.size


def _regular_columns(
    text: str, lines: int, header: Row, positions: Sequence[int]
) -> list[pa.StringArray] | None:
    """None unless each line is one row, as wide as the header and not empty."""
    if ' "' in text or "\ufeff" in text:
        return None
    names = [str(at) for at in range(len(header.cells))]
    try:
        table = pyarrow.csv.read_csv(
            io.BytesIO(text.encode() + b"\n" * (not text.endswith("\n"))),
            pyarrow.csv.ReadOptions(
                column_names=names, use_threads=False, block_size=8 * _BLOCK_BYTES
            ),
            pyarrow.csv.ParseOptions(delimiter=header.delimiter, newlines_in_values=True),
            pyarrow.csv.ConvertOptions(
                column_types=dict.fromkeys(names, pa.string()),
                include_columns=[names[at] for at in set(positions)],
            ),
        )
    except pa.ArrowInvalid:
        return None
    columns = [table[names[at]].combine_chunks() for at in positions]
    blank = reduce(pc.and_, (pc.equal(pc.utf8_trim_whitespace(c), "") for c in columns))
    return columns if len(table) == lines and not pc.any(blank).as_py() else None


def _records(text: str, first: int, header: Row, name: str) -> Iterator[tuple[int, list[str]]]:
    """Each row with the number of its first line."""
    csv.field_size_limit(max(csv.field_size_limit(), len(text)))
    width = max(at for at, cell in enumerate(header.cells) if cell.strip()) + 1
    reader = _reader(text.split("\n"), header.delimiter)
    number = first
    for row in reader:
        following = first + reader.line_num
        # A cell may hold a line break, but one that holds a whole row has swallowed it.
        if following > number + 1 and any(c.count(header.delimiter) >= width - 1 for c in row):
            raise InputError(
                f"{name}, line {number}: a quotation mark is not closed; close or remove it"
            )
        yield number, row
        number = following

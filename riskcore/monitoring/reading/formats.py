"""The tables in a file, whatever its name: text, a workbook or Parquet, plain or in gzip or zip."""

import datetime
import gzip
import io
import re
import zipfile
import zlib
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from functools import partial
from pathlib import Path, PurePosixPath

import numpy as np
import pyarrow as pa
import pyarrow.parquet
from python_calamine import CalamineError, CalamineWorkbook

from riskcore.errors import InputError
from riskcore.files import decode_text
from riskcore.monitoring.reading.delimited import Opener, text_sheet
from riskcore.monitoring.reading.findings import printable
from riskcore.monitoring.reading.sheet import HEADER_WITHIN_LINES, Batch, Row, Sheet, batch_of

MOST_BYTES = 3_000_000_000
# For what is held in memory whole: a workbook, UTF-16 text and a pipe.
MOST_BYTES_WHOLE = 500_000_000
_MOST_CELLS = 100_000_000
_DEEPEST_PACKING = 2
_WORKBOOK_PARTS = {"xl/workbook.xml", "xl/workbook.bin", "content.xml"}
_UNREAD_FORMATS = {
    rb"BZh\d1AY": "a bzip2 archive; unpack it",
    rb"\xfd7zXZ": "an xz archive; unpack it",
    rb"7z\xbc\xaf": "a 7-Zip archive; unpack it",
    rb"Rar!\x1a": "a RAR archive; unpack it",
    rb"\x28\xb5\x2f\xfd": "a Zstandard archive; unpack it",
    rb"(?s).{257}ustar[\0 ]": "a tar archive; unpack it",
    rb"%PDF-": "a PDF document; export the table as CSV",
    rb'\s*(\[\s*)?\{\s*"': "JSON; export the table as CSV or Parquet",
}


def sheets_in(path: Path) -> Iterator[Sheet]:
    name = printable(path)
    with naming_damage(name):
        opener: Opener = partial(path.open, "rb")
        if path.is_file():
            _check_size(name, path.stat().st_size, MOST_BYTES)
        else:  # a pipe can be read only once
            opener = partial(io.BytesIO, _whole(name, opener))
        yield from _sheets(name, opener, packings=0)


@contextmanager
def naming_damage(name: str) -> Iterator[None]:
    """Turn what the libraries raise on a bad file into a message."""
    try:
        yield
    except (EOFError, zlib.error, gzip.BadGzipFile, zipfile.BadZipFile) as error:
        raise InputError(f"{name} is damaged or cut short ({error}); copy it again") from None
    except (CalamineError, pa.ArrowException, NotImplementedError, OSError) as error:
        cause = printable(getattr(error, "strerror", None) or error)
        raise InputError(f"cannot read {name}: {cause}") from None


def _sheets(name: str, opener: Opener, packings: int) -> Iterator[Sheet]:
    if packings > _DEEPEST_PACKING:
        raise InputError(f"{name} is packed more than {_DEEPEST_PACKING} times over; unpack it")
    with opener() as file:
        head = file.read(512)
    for mark, what in _UNREAD_FORMATS.items():
        if re.match(mark, head):
            raise InputError(f"{name} is {what}")
    if head.startswith(b"\x1f\x8b"):
        yield from _sheets(name, partial(_unzipped, opener), packings + 1)
    elif head.startswith((b"PK\x03\x04", b"PK\x05\x06")):
        yield from _zip_sheets(name, _seekable(name, opener, packings), packings)
    elif head.startswith(b"\xd0\xcf\x11\xe0"):
        yield from _workbook_sheets(name, opener)
    elif head.startswith(b"PAR1"):
        yield _parquet_sheet(name, _seekable(name, opener, packings))
    else:
        if b"\0" in head:  # UTF-16 or UTF-32, or no text at all
            opener = partial(io.BytesIO, decode_text(_whole(name, opener), name).encode())
        yield text_sheet(name, opener, _count_lines(name, opener))


@contextmanager
def _unzipped(opener: Opener) -> Iterator[gzip.GzipFile]:
    with opener() as packed, gzip.GzipFile(fileobj=packed, mode="rb") as file:
        yield file


def _check_size(name: str, size: int, most: int) -> None:
    if size > most:
        raise InputError(
            f"{name} holds more than the limit of {most / 1e6:,.0f} MB; split it into several files"
        )


def _whole(name: str, opener: Opener) -> bytes:
    with opener() as file:
        content = file.read(MOST_BYTES_WHOLE + 1)
    _check_size(name, len(content), MOST_BYTES_WHOLE)
    return content


def _seekable(name: str, opener: Opener, packings: int) -> Opener:
    return partial(io.BytesIO, _whole(name, opener)) if packings else opener


def _count_lines(name: str, opener: Opener) -> int:
    """Before anything is parsed, since gzip does not state a size that can be trusted."""
    size = lines = 0
    with opener() as file:
        while block := file.read(2**20):
            size += len(block)
            feeds = np.count_nonzero(np.frombuffer(block, np.uint8) == ord("\n"))
            lines += int(feeds) or block.count(b"\r")
            _check_size(name, size, MOST_BYTES)
    return lines


def _zip_sheets(name: str, opener: Opener, packings: int) -> Iterator[Sheet]:
    with opener() as file, zipfile.ZipFile(file) as archive:
        members = [member for member in archive.infolist() if not member.is_dir()]
        size = sum(member.file_size for member in members)
        if any(member.flag_bits & 1 for member in members):
            raise InputError(f"{name} has a password; unpack it")
        if _WORKBOOK_PARTS & set(archive.namelist()):
            _check_size(name, size, MOST_BYTES_WHOLE)
            _check_extent(name, archive)
            yield from _workbook_sheets(name, opener)
            return
        _check_size(name, size, MOST_BYTES)
        for member in members:
            if PurePosixPath(member.filename).name.startswith("."):  # macOS adds such files
                continue
            inner = f"{name}/{printable(member.filename)}"
            with naming_damage(inner):
                yield from _sheets(inner, partial(archive.open, member), packings + 1)


def _check_extent(name: str, archive: zipfile.ZipFile) -> None:
    """A sheet is loaded as a full rectangle, which one stray cell can make enormous."""
    for part in archive.namelist():
        with archive.open(part) as file:
            corner = re.search(rb'<dimension ref="\w+:([A-Z]+)(\d+)"', file.read(4096))
        if corner:
            columns = sum(26**i * (letter - 64) for i, letter in enumerate(corner[1][::-1]))
            if columns * int(corner[2]) > _MOST_CELLS:
                raise InputError(
                    f"{name} reaches to cell {(corner[1] + corner[2]).decode()}, past the limit of "
                    f"{_MOST_CELLS:,} cells; delete the unused rows and columns, or save it as CSV"
                )


def _workbook_sheets(name: str, opener: Opener) -> Iterator[Sheet]:
    try:
        workbook = CalamineWorkbook.from_filelike(io.BytesIO(_whole(name, opener)))
    except CalamineError:  # which says "cannot detect file format", whatever the cause
        raise InputError(
            f"cannot read {name} as a workbook: it is another kind of document, is damaged, has a "
            "password or has a stray cell far from the table; save the table as CSV"
        ) from None
    for title in workbook.sheet_names:
        values = workbook.get_sheet_by_name(title).to_python(skip_empty_area=False)
        rows = [(line, list(map(_cell_text, row))) for line, row in enumerate(values, 1)]
        if rows:
            label = f"{name}[{printable(title)}]" if len(workbook.sheet_names) > 1 else name
            top = [Row(*row) for row in rows[:HEADER_WITHIN_LINES]]
            yield Sheet(label, len(rows), top, partial(_workbook_batches, rows))


def _workbook_batches(
    rows: list[tuple[int, list[str]]], header: Row, positions: Sequence[int]
) -> Iterator[Batch]:
    yield batch_of(rows[header.line :], len(header.cells), positions)


def _cell_text(value: object) -> str:
    if isinstance(value, float) and value.is_integer():
        return str(int(value))
    if isinstance(value, datetime.timedelta):
        value = datetime.datetime(1900, 1, 1) + value
    if isinstance(value, datetime.datetime):
        # A count of days with a few decimals misses the second that was typed.
        return str((value + datetime.timedelta(milliseconds=500)).replace(microsecond=0))
    if isinstance(value, datetime.date):  # which is also how midnight comes
        return f"{value} 00:00:00"
    return str(value)


def _parquet_sheet(name: str, opener: Opener) -> Sheet:
    with opener() as file:
        parquet = pyarrow.parquet.ParquetFile(file)
        header = Row(0, parquet.schema_arrow.names)
        return Sheet(name, parquet.metadata.num_rows, [header], partial(_parquet_batches, opener))


def _parquet_batches(opener: Opener, header: Row, positions: Sequence[int]) -> Iterator[Batch]:
    names, first = [header.cells[at] for at in positions], 1
    with opener() as file:
        parquet = pyarrow.parquet.ParquetFile(file)
        for batch in parquet.iter_batches(columns=list(set(names)), use_threads=False):
            columns = [_column_text(batch[name]) for name in names]
            yield Batch(np.arange(first, first + len(batch)), columns)
            first += len(batch)


def _column_text(column: pa.Array) -> pa.StringArray:
    if pa.types.is_timestamp(column.type):  # stored in UTC, whatever its zone
        column = column.cast(pa.timestamp(column.type.unit))
    elif pa.types.is_duration(column.type):  # in seconds, not in its own ticks
        column = pa.array(column.to_numpy(False) / np.timedelta64(1, "s"), from_pandas=True)
    return column.cast(pa.string()).fill_null("")

"""tables.xlsx: every table on a sheet of its own, then the assumptions and the provenance.

Writing the cells is most of the work, so each table's sheet is written with its sweep, and kept as
XML. The workbook is then made with stand-ins for those sheets, which are swapped in its archive.
"""

import io
import re
from collections.abc import Iterable, Iterator, Mapping
from datetime import datetime
from pathlib import Path
from zipfile import ZipFile

import xlsxwriter

from riskcore import __version__
from riskcore.reporting.parts import Sheet, SweepParts, TablePart, read_sweep_parts
from riskcore.reporting.tables.printed import Printed
from riskcore.reporting.tables.sheets import Book
from riskcore.reporting.wording import study_title
from riskcore.study.study import Study

_CONTENTS, _ASSUMPTIONS = "Contents", "Assumptions"
_MAX_NAME = 31
_LEAD = (
    f"Computed by riskcore {__version__}. The results hold under the assumptions on the last sheet "
    "and the cautions above each table. The published minima govern operations."
)
# A cell names its style, and its text, by a number that holds only within one workbook.
_STYLE = re.compile(r'(<c r="\w+" s=")(\d+)')
_SHARED_TEXT = re.compile(r't="s"><v>(\d+)</v>')


def table_sheet(table: Printed) -> Sheet:
    buffer = io.BytesIO()
    with xlsxwriter.Workbook(buffer, {"in_memory": True}) as workbook:
        workbook.add_worksheet()  # the first sheet is marked as the selected one
        book = Book(workbook)
        heading_rows = book.add_table("table", table)
    with ZipFile(buffer) as archive:
        texts = re.findall("<si>(.*?)</si>", archive.read("xl/sharedStrings.xml").decode())
        xml = archive.read(_member(2)).decode()
    xml = _SHARED_TEXT.sub(lambda cell: f't="inlineStr"><is>{texts[int(cell[1])]}</is>', xml)
    styles = {str(style.xf_index): key for key, style in book.formats.items()}
    return Sheet(xml, styles, heading_rows)


def workbook_files(study: Study, out: Path) -> Iterator[tuple[str, bytes]]:
    sweeps = {name: read_sweep_parts(out, name) for name in study.sweeps}
    wishes, parts = zip(*_tables(study, sweeps), strict=True)
    tables: dict[str, TablePart] = dict(zip(_sheet_names(wishes), parts, strict=True))
    titles = {name: part.head.title for name, part in tables.items()}
    titles[_ASSUMPTIONS] = "Assumptions and provenance of every sweep"

    buffer = io.BytesIO()
    with xlsxwriter.Workbook(buffer, {"in_memory": True}) as workbook:
        # A fixed date, so that the same results give the same file.
        workbook.set_properties({"created": datetime(2000, 1, 1)})
        book = Book(workbook)
        book.add_contents(_CONTENTS, study_title(study), _LEAD, titles)
        for name, part in tables.items():
            stand_in = workbook.add_worksheet(name)
            stand_in.repeat_rows(*part.sheet.heading_rows)
            for row, key in enumerate(part.sheet.styles.values()):  # unused styles are dropped
                stand_in.write_blank(row, 0, None, book.format(*key))
        book.add_lists(_ASSUMPTIONS, [26, 26, 44, 18, 24, 70], _assumed(sweeps), _sources(sweeps))
    sheets = {_member(n): _restyled(part.sheet, book) for n, part in enumerate(tables.values(), 2)}
    yield "tables.xlsx", _swapped(buffer, sheets)


def _tables(study: Study, sweeps: Mapping[str, SweepParts]) -> Iterator[tuple[str, TablePart]]:
    for name, layout in study.tables.items():
        yield name, sweeps[layout.sweep].key_tables[name]
    for name, parts in sweeps.items():
        yield name + " all" * (name.lower() in map(str.lower, study.tables)), parts.table
        for kind, part in parts.uncertainty.items():
            yield f"{name} {kind}", part


def _sheet_names(wishes: Iterable[str]) -> list[str]:
    """Short enough, and distinct whatever their case. Excel keeps "History" for itself."""
    names, taken = [], {"history", _CONTENTS.lower(), _ASSUMPTIONS.lower()}
    for wish in wishes:
        name, number = wish[:_MAX_NAME], 1
        while name.lower() in taken:
            number += 1
            name = f"{wish[: _MAX_NAME - 6]} ({number})"
        taken.add(name.lower())
        names.append(name)
    return names


def _assumed(sweeps: Mapping[str, SweepParts]) -> list[list[str]]:
    return [["Sweep", "Assumption", "Value", "Default", "Key", "Meaning"]] + [
        [name, row.heading, row.value, row.default, row.key, row.meaning]
        for name, parts in sweeps.items()
        for row in parts.assumptions
    ]


def _sources(sweeps: Mapping[str, SweepParts]) -> list[list[str]]:
    return [["File", "Model", "Code fingerprint", "Written (UTC)", "riskcore", "Computed with"]] + [
        [row.file, row.model, row.fingerprint, row.written, row.version, row.libraries]
        for parts in sweeps.values()
        for row in parts.sources
    ]


def _member(sheet_number: int) -> str:
    return f"xl/worksheets/sheet{sheet_number}.xml"


def _restyled(sheet: Sheet, book: Book) -> str:
    numbers = {old: str(book.format(*key).xf_index) for old, key in sheet.styles.items()}
    pieces = _STYLE.split(sheet.xml)
    pieces[2::3] = [numbers[old] for old in pieces[2::3]]
    return "".join(pieces)


def _swapped(workbook: io.BytesIO, members: Mapping[str, str]) -> bytes:
    buffer = io.BytesIO()
    with ZipFile(workbook) as old, ZipFile(buffer, "w") as new:
        for info in old.infolist():
            new.writestr(info, members.get(info.filename) or old.read(info), compresslevel=3)
    return buffer.getvalue()

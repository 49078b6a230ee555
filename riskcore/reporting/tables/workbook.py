"""tables.xlsx: every table on a sheet of its own, then the assumptions and the provenance."""

import io
import math
import re
import sys
from collections.abc import Iterable, Iterator, Sequence
from datetime import datetime
from functools import cache
from pathlib import Path
from typing import Any

import xlsxwriter

from riskcore import __version__
from riskcore.reporting.numbers import exact_text
from riskcore.reporting.parts import SweepParts, read_sweep_parts
from riskcore.reporting.tables.printed import Printed
from riskcore.reporting.text import NUMBER, one_line
from riskcore.study.study import Study

_CONTENTS, _ASSUMPTIONS = "Contents", "Assumptions"
_MAX_NAME = 31
# Widths are in characters, and heights in points.
_MIN_COLUMN, _MAX_COLUMN, _TEXT_WIDTH, _LINE_HEIGHT = 10, 28, 100, 15
_SHAPE = re.compile(r"([≥≤] )?-?0+(\.0+)?(e-?0+)?(.*)")
_DIGITS_TO_ZERO = str.maketrans("123456789", "0" * 9)
_LOOKS: dict[str, dict[str, Any]] = {
    "title": {"bold": True, "font_size": 13, "text_wrap": True, "valign": "top"},
    "text": {"text_wrap": True, "valign": "top", "align": "left"},
    "caution": {"text_wrap": True, "valign": "top", "bg_color": "#FDF0DC"},
    "heading": {"bold": True, "text_wrap": True, "align": "center", "valign": "vcenter",
                "border": 1, "bg_color": "#E8EEF3"},
    "label": {"align": "right", "text_wrap": True, "bg_color": "#F5F7F9"},
    "value": {"align": "right"},
    "fails": {"align": "right", "bg_color": "#FDEEE3", "font_color": "#8A3400"},
}  # fmt: skip


def workbook_files(study: Study, out: Path) -> Iterator[tuple[str, bytes]]:
    sweeps = {name: read_sweep_parts(out, name) for name in study.sweeps}
    key_tables = [(name, sweeps[t.sweep].key_tables[name]) for name, t in study.tables.items()]
    tables = [(name, table.printed) for name, table in key_tables]
    for name, parts in sweeps.items():
        suffix = " all" if name.lower() in map(str.lower, study.tables) else ""
        tables.append((name + suffix, parts.table.printed))
        tables += [(f"{name} {kind}", table.printed) for kind, table in parts.uncertainty.items()]
    names = _sheet_names(name for name, _ in tables)

    buffer = io.BytesIO()
    with xlsxwriter.Workbook(buffer, {"in_memory": True}) as workbook:
        # A fixed date, so that the same results give the same file.
        workbook.set_properties({"created": datetime(2000, 1, 1)})
        book = _Book(workbook)
        book.add_contents(study, dict(zip(names, (t.title for _, t in tables), strict=True)))
        for name, (_, table) in zip(names, tables, strict=True):
            book.add_table(name, table)
        book.add_assumptions(sweeps)
    yield "tables.xlsx", buffer.getvalue()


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


@cache
def _number_format(shape: str) -> str:
    """The format that shows a number in this shape, such as "≥ 00" or "0.00e-0†"."""
    match = _SHAPE.fullmatch(shape)
    assert match is not None
    before, decimals, exponent, after = match.groups("")
    digits = "0" + decimals + ("E+00" if exponent else "")
    return (before and f'"{before}"') + digits + (after and f'"{after}"')


class _Book:
    """Text only ever goes through `write_string`, so none of it can become a formula or a link."""

    def __init__(self, workbook: xlsxwriter.Workbook) -> None:
        self._workbook = workbook
        self._look = cache(
            lambda look, shape="": workbook.add_format(
                _LOOKS[look] | ({"num_format": _number_format(shape)} if shape else {})
            )
        )

    def add_contents(self, study: Study, titles: dict[str, str]) -> None:
        sheet = self._add_sheet(_CONTENTS, [_MAX_NAME + 2, _TEXT_WIDTH])
        lead = (
            f"Computed by riskcore {__version__}. The results hold under the assumptions on the "
            "last sheet, and the cautions above each table. The published minima govern operations."
        )
        lines = [("title", study.title or "Collision risk study"), ("text", lead)]
        top = self._write_paragraphs(sheet, 0, [_MAX_NAME + 2, _TEXT_WIDTH], lines) + 1
        entries = titles | {_ASSUMPTIONS: "Assumptions and provenance of every sweep"}
        for row, (name, title) in enumerate(entries.items(), top):
            sheet.write_url(row, 0, f"internal:'{name}'!A1", string=name)
            sheet.write_string(row, 1, one_line(title), self._look("text"))

    def add_table(self, name: str, table: Printed) -> None:
        widths = _column_widths(table)
        sheet = self._add_sheet(name, widths)
        above = [
            ("title", table.title),
            *(("text", text) for text in table.introduction),
            *(("caution", f"Caution: {text.replace('`', '')}") for text in table.cautions),
            *([("caution", table.notice)] if table.notice else []),
        ]
        top = self._write_paragraphs(sheet, 0, widths, above) + 1
        first = self._write_headings(sheet, top, table, widths)
        sheet.repeat_rows(top, first - 1)
        for row, (labels, cells) in enumerate(zip(table.labels, table.cells, strict=True), first):
            for column, label in enumerate(labels):
                self._write_label(sheet, row, column, label, "label")
            for column, (text, number, fails) in enumerate(cells, len(labels)):
                look = "fails" if fails else "value"
                if number is None:
                    sheet.write_string(row, column, text, self._look(look))
                else:  # spreadsheets know no subnormal numbers
                    number = number if abs(number) >= sys.float_info.min else 0
                    shape = text.translate(_DIGITS_TO_ZERO)
                    sheet.write_number(row, column, number, self._look(look, shape))
        notes = [("text", text) for text in table.notes]
        self._write_paragraphs(sheet, first + len(table.cells) + 1, widths, notes)

    def add_assumptions(self, sweeps: dict[str, SweepParts]) -> None:
        widths = [26, 26, 44, 18, 24, 70]
        sheet = self._add_sheet(_ASSUMPTIONS, widths)
        assumed = [
            [name, row.heading, row.value, row.default, row.key, row.meaning]
            for name, parts in sweeps.items()
            for row in parts.assumptions
        ]
        sources = [
            [s.file, s.model, s.fingerprint, s.written, s.version, s.libraries]
            for parts in sweeps.values()
            for s in parts.sources
        ]
        row = 0
        for headings, rows in (
            (["Sweep", "Assumption", "Value", "Default", "Key", "Meaning"], assumed),
            (["File", "Model", "Code fingerprint", "Written (UTC)", "riskcore", "With"], sources),
        ):
            for texts in (headings, *rows):
                look = "heading" if texts is headings else "text"
                for column, text in enumerate(texts):
                    self._write_label(sheet, row, column, text, look)
                line_count = max(map(_line_count, texts, widths))
                sheet.set_row(row, _LINE_HEIGHT * line_count)
                row += 1
            row += 1

    def _add_sheet(self, name: str, widths: Sequence[int]) -> Any:
        sheet = self._workbook.add_worksheet(name)
        sheet.set_landscape()
        sheet.fit_to_pages(1, 0)
        for column, width in enumerate(widths):
            sheet.set_column(column, column, width)
        return sheet

    def _write_paragraphs(
        self, sheet: Any, row: int, widths: Sequence[int], lines: Sequence[tuple[str, str]]
    ) -> int:
        """Each line is a look and a text. Returns the next free row."""
        padded = [*widths, *[_MIN_COLUMN - 1] * (_TEXT_WIDTH // (_MIN_COLUMN - 1) + 1)]
        span = next(n for n in range(2, len(padded)) if sum(padded[:n]) >= _TEXT_WIDTH)
        for look, text in lines:
            self._write_merged(sheet, (row, 0, row, span - 1), text, look)
            size = 1.3 if look == "title" else 1
            count = _line_count(text, sum(padded[:span]) / size)
            sheet.set_row(row, size * _LINE_HEIGHT * count)
            row += 1
        return row

    def _write_headings(self, sheet: Any, top: int, table: Printed, widths: Sequence[int]) -> int:
        """Returns the next free row."""
        levels = table.merged_headings()
        for column, text in enumerate(table.row_headings):
            self._write_merged(sheet, (top, column, top + len(levels) - 1, column), text, "heading")
        for row, level in enumerate(levels, top):
            column, line_count = len(table.row_headings), 1 if len(levels) > 1 else 2
            for text, span in level:
                self._write_merged(sheet, (row, column, row, column + span - 1), text, "heading")
                room = sum(widths[column : column + span])
                line_count = max(line_count, _line_count(text, room / 1.2))
                column += span
            sheet.set_row(row, _LINE_HEIGHT * line_count + 2)
        return top + len(levels)

    def _write_merged(self, sheet: Any, box: tuple[int, ...], text: str, look: str) -> None:
        if box[:2] != box[2:]:
            sheet.merge_range(*box, "", self._look(look))
        sheet.write_string(*box[:2], one_line(text), self._look(look))

    def _write_label(self, sheet: Any, row: int, column: int, text: str, look: str) -> None:
        """As a number if it reads as one does, unlike a case that is named 007."""
        if NUMBER.fullmatch(text) and text == exact_text(float(text)):
            shape = text.translate(_DIGITS_TO_ZERO) if "e-" in text else ""
            sheet.write_number(row, column, float(text), self._look(look, shape))
        else:
            sheet.write_string(row, column, one_line(text), self._look(look))


def _line_count(text: str, width: float) -> int:
    """Spreadsheets do not fit a row's height to merged cells, and some fit it to none."""
    return max(1, math.ceil(len(text) / width))


def _column_widths(table: Printed) -> list[int]:
    """Room for the longest cell, and for a heading on two lines."""
    headings = [*table.row_headings, *(column[-1] for column in table.columns)]
    columns = zip(*table.text_rows()[1], strict=True)
    return [
        min(_MAX_COLUMN, 2 + max(_MIN_COLUMN - 2, len(heading) * 2 // 3, *map(len, texts)))
        for heading, texts in zip(headings, columns, strict=True)
    ]

"""The look of the workbook's sheets. Numbers are numbers, shown as the other tables print them."""

import math
import re
import sys
from collections.abc import Mapping, Sequence
from functools import cache
from typing import Any

import xlsxwriter

from riskcore.reporting.numbers import exact_text
from riskcore.reporting.tables.printed import Printed
from riskcore.reporting.text import NUMBER, one_line

# Widths are in characters, and heights in points.
_MIN_COLUMN, _MAX_COLUMN, _TEXT_WIDTH, _LINE_HEIGHT = 10, 28, 100, 15
_PRINTED_NUMBER = re.compile(r"([≥≤] )?-?\d+\.?(\d*)(e[-+]?\d+)?(.*)")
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


def _number_format(text: str) -> str:
    """The format that shows a number as this text does, such as "≥ 30" or "5.004e-9†"."""
    match = _PRINTED_NUMBER.fullmatch(text)
    assert match is not None
    before, decimals, exponent, after = match.groups("")
    digits = f"{0:.{len(decimals)}f}" + (exponent and "E+00")
    return (before and f'"{before}"') + digits + (after and f'"{after}"')


class Book:
    """Text only ever goes through `write_string`, so none of it can become a formula or a link."""

    def __init__(self, workbook: xlsxwriter.Workbook) -> None:
        self._workbook = workbook
        self.formats: dict[tuple[str, str], Any] = {}

    def format(self, look: str, number_format: str = "General") -> Any:
        key = look, number_format
        if key not in self.formats:
            self.formats[key] = self._workbook.add_format(_LOOKS[look] | {"num_format": key[1]})
        return self.formats[key]

    def add_contents(self, name: str, title: str, lead: str, titles: Mapping[str, str]) -> None:
        """`titles` are by the name of their sheet."""
        widths = [2 + max(map(len, titles)), _TEXT_WIDTH]
        sheet = self._add_sheet(name, widths)
        top = self._write_paragraphs(sheet, 0, widths, [("title", title), ("text", lead)]) + 1
        for row, (target, text) in enumerate(titles.items(), top):
            sheet.write_url(row, 0, f"internal:'{target}'!A1", string=target)
            self._write_text(sheet, row, 1, text, "text")

    def add_table(self, name: str, table: Printed) -> tuple[int, int]:
        """Returns the first and last rows of its headings."""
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
        for row, (labels, cells) in enumerate(zip(table.labels, table.cells, strict=True), first):
            for column, label in enumerate(labels):
                self._write_label(sheet, row, column, label, "label")
            for column, (text, number, fails) in enumerate(cells, len(labels)):
                look = "fails" if fails else "value"
                if number is None:
                    sheet.write_string(row, column, text, self.format(look))
                else:  # spreadsheets know no subnormal numbers
                    number = number if abs(number) >= sys.float_info.min else 0
                    sheet.write_number(row, column, number, self.format(look, _number_format(text)))
        notes = [("text", text) for text in table.notes]
        self._write_paragraphs(sheet, first + len(table.cells) + 1, widths, notes)
        return top, first - 1

    def add_lists(self, name: str, widths: Sequence[int], *lists: Sequence[Sequence[str]]) -> None:
        """Lists of text, one below the other. The first row of each has its headings."""
        sheet, row = self._add_sheet(name, widths), 0
        for rows in lists:
            for number, texts in enumerate(rows):
                for column, text in enumerate(texts):
                    self._write_label(sheet, row, column, text, "text" if number else "heading")
                sheet.set_row(row, _LINE_HEIGHT * max(map(_line_count, texts, widths)))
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
            sheet.merge_range(*box, "", self.format(look))
        self._write_text(sheet, box[0], box[1], text, look)

    def _write_label(self, sheet: Any, row: int, column: int, text: str, look: str) -> None:
        if _is_number(text):
            shown_as = _number_format(text) if "e-" in text else "General"
            sheet.write_number(row, column, float(text), self.format(look, shown_as))
        else:
            self._write_text(sheet, row, column, text, look)

    def _write_text(self, sheet: Any, row: int, column: int, text: str, look: str) -> None:
        # XlsxWriter would take "<r>...</r>" for ready XML.
        text = one_line(text).replace("</r>", "</r> ")
        sheet.write_string(row, column, text, self.format(look))


@cache
def _is_number(label: str) -> bool:
    """A case that is named 007 is not."""
    return bool(NUMBER.fullmatch(label)) and label == exact_text(float(label))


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

"""Rows of text as Markdown, CSV or plain text. Whatever a cell holds, it stays text."""

import csv
import functools
import io
import re
from collections.abc import Iterable, Sequence

Rows = Iterable[Sequence[str]]

# Control characters, and those that reorder text, could restyle a terminal or disguise a number.
_UNPRINTABLE = re.compile(r"[\s\x00-\x1f\x7f-\x9f\u202a-\u202e\u2066-\u2069\ufffe\uffff]+")
# An underscore inside a word is not markup, and parameter names are full of them.
_MARKUP = re.compile(r"[\\`*\[\]|~#$]|(?<![^\W_])_|_(?![^\W_])")
_ENTITIES = str.maketrans({"&": "&amp;", "<": "&lt;", ">": "&gt;"})
# Where the list separator is a semicolon, a spreadsheet starts a new cell after each one.
_FORMULA = re.compile(r'(^|;)(?=[ "]*[-=+@＝＋－＠])')
NUMBER = re.compile(r"[+-]?\d+\.?\d*([eE][+-]?\d+)?", re.ASCII)


def one_line(text: str) -> str:
    return _UNPRINTABLE.sub(" ", text).strip()


def escape_markdown(text: str) -> str:
    """`text` on one line, safe in a heading, a table's cell or a sentence."""
    if NUMBER.fullmatch(text.removesuffix("†")):  # most cells of a long table
        return text
    return escape_markup(one_line(text))


def escape_markup(line: str) -> str:
    return _MARKUP.sub(r"\\\g<0>", line).translate(_ENTITIES)


def split_code(text: str) -> list[tuple[str, bool]]:
    """Each stretch of a message, and whether it is code: a key or a value in backticks."""
    parts = re.split("`([^`]+)`", one_line(text))
    return [(part, i % 2 == 1) for i, part in enumerate(parts)]


def markdown_table(header: Sequence[str], rows: Rows) -> str:
    """Takes plain text, and escapes it."""
    first, *body = _aligned([list(map(escape_markdown, row)) for row in (header, *rows)])
    rule = ["-" * (len(cell) - 1) + ":" for cell in first]
    return "".join(f"| {' | '.join(row)} |\n" for row in (first, rule, *body))


def aligned_lines(rows: Rows) -> list[str]:
    """For a terminal."""
    return ["  ".join(row).rstrip() for row in _aligned([list(map(one_line, row)) for row in rows])]


def csv_table(header: Sequence[str], rows: Rows) -> str:
    """Text that a spreadsheet would take for a formula gets an apostrophe in front."""
    buffer = io.StringIO()
    inert = functools.cache(_inert)  # the cells of a long table mostly repeat
    csv.writer(buffer, lineterminator="\n").writerows(map(inert, row) for row in (header, *rows))
    text = buffer.getvalue()
    # Without the byte-order mark, Excel garbles "≥".
    return text if text.isascii() else "\ufeff" + text


def _inert(cell: str) -> str:
    return cell if NUMBER.fullmatch(cell) else _FORMULA.sub(r"\1'", one_line(cell))


def _aligned(rows: list[list[str]]) -> list[list[str]]:
    widths = [max(3, *map(len, column)) for column in zip(*rows, strict=True)]
    return [[cell.rjust(width) for cell, width in zip(row, widths, strict=True)] for row in rows]

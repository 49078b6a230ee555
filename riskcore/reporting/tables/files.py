"""The Markdown and CSV files of a study's tables."""

from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

from riskcore.reporting import wording
from riskcore.reporting.tables.table import MISSING, NOT_APPLICABLE, Table, read_table
from riskcore.reporting.text import csv_table, escape_markdown, markdown_table
from riskcore.study.study import Study
from riskcore.study.view import View

MAX_ROWS = 50_000
MAX_CELLS = 250_000
_CSV_DIGITS = 6


class Declared(NamedTuple):
    """A table before its cells are read. `stem` is its path without the ending."""

    stem: str
    title: str | None
    view: View


def sweep_table(study: Study, name: str) -> Declared:
    layout = study.layouts[name]
    return Declared(f"{name}/table", layout.title, layout.view(study.sweeps[name]))


def key_tables(study: Study) -> list[Declared]:
    return [
        Declared(f"tables/{name}", layout.title, layout.view(study.sweeps[layout.sweep]))
        for name, layout in study.tables.items()
    ]


def opening_tables(study: Study, sweeps: int) -> list[Declared]:
    """The key tables, or else those of the first so many sweeps."""
    return key_tables(study) or [sweep_table(study, name) for name in list(study.sweeps)[:sweeps]]


def sweep_table_files(study: Study, out: Path, name: str) -> Iterator[tuple[str, str]]:
    yield from _files(sweep_table(study, name), out)


def key_table_files(study: Study, out: Path, name: str = "") -> Iterator[tuple[str, str]]:
    for declared in key_tables(study):
        if not name or declared.stem == f"tables/{name}":
            yield from _files(declared, out)


def text_rows(table: Table) -> tuple[list[str], list[list[str]]]:
    """The header and the rows, for a format that has one line of headings."""
    pairs = zip(table.rows, table.texts, strict=True)
    rows = [[*(entry.label for entry in entries), *texts] for entries, texts in pairs]
    return [*table.row_headings, *table.column_headings], rows


def introduction(table: Table) -> str:
    columns = f" Columns: {wording.across_text(table.view)}." if table.view.across else ""
    return wording.description(table.view) + columns


def _files(declared: Declared, out: Path) -> Iterator[tuple[str, str]]:
    stem, title, view = declared
    table = read_table(title, view, out, MAX_ROWS, MAX_CELLS)
    yield f"{stem}.md", _markdown(table)
    yield f"{stem}.csv", _csv(table)


def _markdown(table: Table) -> str:
    above = filter(None, [introduction(table), wording.held_fixed(table.view), table.cut_notice])
    below = [*table.legend, *wording.background(table.view)]
    parts = [
        f"# {escape_markdown(table.title)}\n",
        *(f"{escape_markdown(text)}\n" for text in above),
        markdown_table(*text_rows(table)),
        "".join(f"- {escape_markdown(line)}\n" for line in below),
    ]
    return "\n".join(parts)


def _csv(table: Table) -> str:
    """One header row of parameter names. Reasons go in a last column, to keep numbers numeric."""
    view = table.view
    places = [
        [f"{name}={entry.label}" for name, entry in zip(view.across, column, strict=True)]
        for column in table.columns
    ]
    header = [*view.held, *view.down, *(" ".join([view.measured, *place]) for place in places)]
    held = [entry.label for entry in view.held.values()]
    # A spreadsheet would turn a bare "5-45" into a date, and take an empty cell for a risk of 0.
    prefixes = ["band " * (name in view.banded) for name in view.down]
    rows = [
        held
        + [prefix + entry.label for prefix, entry in zip(prefixes, entries, strict=True)]
        + ["NaN" if value in (MISSING, NOT_APPLICABLE) else value for value in values]
        for entries, values in zip(table.rows, table.values(_CSV_DIGITS), strict=True)
    ]
    flags = ["", *view.sweep.model.reasons]
    notes = [
        [" ".join([flags[code], *place]) for code, place in zip(row, places, strict=True) if code]
        for row in table.cells["reason"].tolist()
    ]
    if table.cut_notice:
        notes[-1].append(table.cut_notice)
    if any(notes):
        header.append("notes")
        for row, note in zip(rows, notes, strict=True):
            row.append(" | ".join(note))
    return csv_table(header, rows)

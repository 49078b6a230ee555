"""The Markdown and CSV files of a study's tables."""

from collections.abc import Iterator, Sequence
from pathlib import Path

from riskcore.reporting import assumptions
from riskcore.reporting.tables.printed import Printed
from riskcore.reporting.tables.table import MISSING, NOT_APPLICABLE, Table, read_table
from riskcore.reporting.tables.uncertainty import uncertainty_tables
from riskcore.reporting.text import (
    csv_table,
    escape_markdown,
    escape_markup,
    markdown_table,
    split_code,
)
from riskcore.study.study import Study

MAX_ROWS = 50_000
MAX_CELLS = 250_000
_CSV_DIGITS = 6


def sweep_table_files(study: Study, out: Path, name: str) -> Iterator[tuple[str, str]]:
    sweep, layout = study.sweeps[name], study.layouts[name]
    table = read_table(layout.title, layout.view(sweep), out, MAX_ROWS, MAX_CELLS)
    sections, said = [_markdown(table)], list(table.cautions)
    for kind, printed in uncertainty_tables(sweep, out, MAX_ROWS).items():
        new = [text for text in printed.cautions if text not in said]
        sections.append(_section("##", printed, new, printed.notes))
        said += new
        yield f"{name}/uncertainty-{kind}.csv", _uncertainty_csv(printed)
    yield f"{name}/table.md", "\n".join(sections)
    yield f"{name}/table.csv", _csv(table)


def key_table_files(study: Study, out: Path, name: str) -> Iterator[tuple[str, str]]:
    layout = study.tables[name]
    view = layout.view(study.sweeps[layout.sweep])
    table = read_table(layout.title, view, out, MAX_ROWS, MAX_CELLS)
    yield f"tables/{name}.md", _markdown(table)
    yield f"tables/{name}.csv", _csv(table)


def _markdown(table: Table) -> str:
    """It travels alone, so it carries all its assumptions."""
    printed, view = table.printed(), table.view
    notes = [*printed.notes, *assumptions.definitions(view), *assumptions.background(view)]
    return _section("#", printed, printed.cautions, notes)


def _section(level: str, table: Printed, cautions: Sequence[str], notes: Sequence[str]) -> str:
    below = [
        *(f"**Caution:** {_with_code(text)}" for text in cautions),
        *map(escape_markdown, notes),
    ]
    parts = [
        f"{level} {escape_markdown(table.title)}\n",
        *(f"{escape_markdown(text)}\n" for text in (*table.introduction, table.notice) if text),
        markdown_table(*table.text_rows()),
        "".join(f"- {line}\n" for line in below),
    ]
    return "\n".join(parts)


def _with_code(text: str) -> str:
    return "".join(
        f"`{part}`" if is_code else escape_markup(part) for part, is_code in split_code(text)
    )


def _csv(table: Table) -> str:
    """One header row of parameter names. Reasons and cautions go in a last column."""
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
    return _csv_with_notes(header, rows, notes, table.cautions, table.cut_notice)


def _uncertainty_csv(table: Printed) -> str:
    rows = [
        [
            *labels,
            *(
                text if number is None or text[0] in "≥≤" else repr(number)
                for text, number, _ in cells
            ),
        ]
        for labels, cells in zip(table.labels, table.cells, strict=True)
    ]
    notes: list[list[str]] = [[] for _ in rows]
    return _csv_with_notes(table.text_rows()[0], rows, notes, table.cautions, table.notice)


def _csv_with_notes(
    header: list[str],
    rows: list[list[str]],
    notes: list[list[str]],
    cautions: Sequence[str],
    notice: str,
) -> str:
    """`notes` are by row. The cautions join those of the first, and the notice the last."""
    notes[0] += [f"Caution: {text}" for text in cautions]
    notes[-1] += [notice] if notice else []
    if not any(notes):
        return csv_table(header, rows)
    noted = ([*row, " | ".join(note)] for row, note in zip(rows, notes, strict=True))
    return csv_table([*header, "notes"], noted)

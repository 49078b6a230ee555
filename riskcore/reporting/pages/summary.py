"""The few lines that end a run."""

import re
import textwrap
from collections.abc import Iterable, Mapping, Sequence
from itertools import zip_longest

from riskcore.reporting.parts import SweepParts
from riskcore.reporting.tables.printed import Printed
from riskcore.reporting.text import aligned_lines, one_line

_WIDTH = 100
# A table that is too long to show whole gives only its first rows.
MAX_SUMMARY_ROWS, _FIRST_ROWS = 24, 12
# With more cautions than this elsewhere in the study, each of them gives only its first sentence.
_MAX_WHOLE_CAUTIONS = 4
_MAX_NAMED_SWEEPS = 2


def summary_text(
    sweep: str,
    stem: str,
    table: Printed,
    sweeps: Mapping[str, SweepParts],
    agreement_lines: Sequence[str],
) -> str:
    """The leading table with its uncertainty, and every caution of the study."""
    sampled = [part.head for part in sweeps[sweep].uncertainty.values()][:1]
    elsewhere = [
        f"The uncertainty of {name} is in {name}/table.md."
        for name, parts in sweeps.items()
        if parts.uncertainty and name != sweep
    ]
    paragraphs = [
        _table_lines(table, f"{stem}.md"),
        *(_table_lines(other, f"{sweep}/table.md", said=table.notes) for other in sampled),
        _wrapped(_caution_lines(table.cautions, sweeps)),
        _wrapped([*elsewhere, *agreement_lines]),
    ]
    return "\n\n".join("\n".join(lines).rstrip() for lines in paragraphs if lines) + "\n"


def _caution_lines(leading: Sequence[str], sweeps: Mapping[str, SweepParts]) -> list[str]:
    """Those of the leading table, then the others with the sweeps that they concern."""
    others: dict[str, list[str]] = {}
    for name, parts in sweeps.items():
        for text in parts.cautions:
            others.setdefault(text, []).append(name)
    lines = [f"Caution: {text}" for text in leading]
    others = {text: names for text, names in others.items() if text not in leading}
    is_brief = len(others) > _MAX_WHOLE_CAUTIONS
    for text, names in others.items():
        where = ", ".join(names[:_MAX_NAMED_SWEEPS])
        if more := len(names[_MAX_NAMED_SWEEPS:]):
            where += f" and {more} more"
        said = re.split(r"(?<=\.) (?=[A-Z`])", text)[0] if is_brief else text
        lines.append(f"Caution ({where}): {said}")
    return lines + ["report.html says what to do about each."] * is_brief


def _table_lines(table: Printed, file: str, said: Sequence[str] = ()) -> list[str]:
    header, rows = table.text_rows()
    rows = rows if table.all_rows <= MAX_SUMMARY_ROWS else rows[:_FIRST_ROWS]
    stubs = len(table.row_headings)
    # Units go on a line of their own, which leaves room for more columns.
    split = [
        re.split(r" (?=\(\S+\)$)", text) if i < stubs else [text] for i, text in enumerate(header)
    ]
    if len(aligned_lines([*_by_line(split), *rows])[0]) > _WIDTH:  # and then so does each axis
        split[stubs:] = [re.split(r"(?<= /) ", text) for text in header[stubs:]]
    heads = _by_line(split)
    for count in range(len(header), stubs, -1):
        grid = aligned_lines([row[:count] for row in (*heads, *rows)])
        if len(grid[0]) <= _WIDTH:
            break
    parts = [
        f"{shown:,} of {total:,} {kind}"
        for kind, shown, total in (
            ("rows", len(rows), table.all_rows),
            ("columns", count - stubs, len(table.columns)),
        )
        if shown < total
    ]
    notes = [f"The first {' and '.join(parts)}; see {file}."] if parts else []
    notes += [note for note in table.notes if note not in said]
    return [*_wrapped([table.title, *table.introduction]), "", *grid, "", *_wrapped(notes)]


def _by_line(headings: Sequence[Sequence[str]]) -> list[list[str]]:
    return [list(line) for line in zip_longest(*headings, fillvalue="")]


def _wrapped(texts: Iterable[str]) -> list[str]:
    return [
        line
        for text in texts
        for line in textwrap.wrap(one_line(text), _WIDTH, subsequent_indent="  ")
    ]

"""The pieces that are made for each sweep, from which the study-wide files are assembled.

An edit to one sweep then renders only that sweep again. This module names and reads the pieces.
"""

import json
from dataclasses import dataclass
from pathlib import Path
from typing import Any, NamedTuple

from riskcore.reporting.assumptions import Assumption
from riskcore.reporting.tables.printed import Cell, Printed

FOLDER = ".riskcore/parts"
SCATTER_LIST = f"{FOLDER}/scatter.json"
AGREEMENT = f"{FOLDER}/agreement.json"


class Sheet(NamedTuple):
    """A worksheet. `styles` gives the look and the number format of each style in `xml`."""

    xml: str
    styles: dict[str, tuple[str, str]]
    heading_rows: tuple[int, int]


class TablePart(NamedTuple):
    """`head` has only the first rows. `html` has `html_cells` cells, and no title or cautions."""

    head: Printed
    html: str
    html_cells: int
    sheet: Sheet


class Source(NamedTuple):
    """What a NetCDF file records of its making."""

    file: str
    model: str
    points: int
    written: str
    version: str
    fingerprint: str
    libraries: str


@dataclass(frozen=True)
class SweepParts:
    """`opening_html` is the first rows of `table`, for a report with no key table to open with."""

    table: TablePart
    opening_html: str
    key_tables: dict[str, TablePart]
    uncertainty: dict[str, TablePart]
    cautions: list[str]
    assumptions: list[Assumption]
    sources: list[Source]
    explorer: dict[str, Any]


def figure_list(sweep: str) -> str:
    return f"{FOLDER}/{sweep}/figures.json"


def sweep_parts_file(sweep: str) -> str:
    return f"{FOLDER}/{sweep}/parts.json"


def figure_file(name: str) -> str:
    return f"figures/{name}.svg"


def read_part(out: Path, name: str) -> Any:
    return json.loads((out / name).read_bytes())


def read_sweep_parts(out: Path, sweep: str) -> SweepParts:
    data = read_part(out, sweep_parts_file(sweep))
    data["table"] = _table_part(*data["table"])
    for key in ("key_tables", "uncertainty"):
        data[key] = {name: _table_part(*part) for name, part in data[key].items()}
    data["assumptions"] = [Assumption(*row) for row in data["assumptions"]]
    data["sources"] = [Source(*row) for row in data["sources"]]
    return SweepParts(**data)


def read_agreement(out: Path) -> dict[str, Any]:
    """The comparison with the publications, which is empty if no published cell is covered."""
    found = read_part(out, AGREEMENT) if (out / AGREEMENT).exists() else {}
    return {"summary": [], "sections": [], "scatter": []} | found


def _table_part(head: dict[str, Any], html: str, html_cells: int, sheet: list[Any]) -> TablePart:
    head["cells"] = [[Cell(*cell) for cell in row] for row in head["cells"]]
    return TablePart(Printed(**head), html, html_cells, Sheet(*sheet))

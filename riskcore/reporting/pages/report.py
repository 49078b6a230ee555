"""report.html, with its figures as files and the summary of the run."""

import base64
import json
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import jinja2

from riskcore import __version__
from riskcore.engine.archive import LIMITS_FILE, RISK_FILE
from riskcore.engine.netcdf import open_result
from riskcore.reporting import wording
from riskcore.reporting.figures.automatic import automatic_figures
from riskcore.reporting.figures.canvas import Picture
from riskcore.reporting.figures.curves import curves_picture
from riskcore.reporting.figures.scatter import scatter_picture
from riskcore.reporting.numbers import exact_text
from riskcore.reporting.pages.blocks import blocks
from riskcore.reporting.pages.summary import summary_text
from riskcore.reporting.tables.files import opening_tables, sweep_table
from riskcore.reporting.tables.table import Table, read_table
from riskcore.study.describe import describe_values
from riskcore.study.study import Study
from riskcore.study.sweep import Sweep

# The bounds that keep the page quick. The cells are shared between the sweeps.
MAX_PAGE_ROWS = 2_000
MAX_PAGE_CELLS = 400_000
_MAX_TABLE_CELLS = 20_000
# Where a study declares nothing, this much of its first sweeps opens the report.
_OPENING_SWEEPS = 3
_OPENING_ROWS = 60


@dataclass(frozen=True)
class _SweepPart:
    """`files` holds the global attributes of each result file."""

    sweep: Sweep
    table: Table
    pictures: list[Picture]
    files: dict[str, dict[str, Any]]


def report_files(study: Study, out: Path) -> Iterator[tuple[str, str | bytes]]:
    agreement = _read_agreement(out)
    parts = [_sweep_part(study, out, sweep) for sweep in study.sweeps.values()]
    declared = [
        curves_picture(name, layout.title, layout.view(study.sweeps[layout.sweep]), out)
        for name, layout in study.figures.items()
    ]
    scatters = [scatter_picture(scatter) for scatter in agreement["scatter"]]
    for picture in (*declared, *scatters, *(p for part in parts for p in part.pictures)):
        yield picture.file, picture.svg
    page = _template().render(
        study=study,
        key_tables=_key_tables(study, out),
        declared=declared,
        open_sweeps=0 if declared else _OPENING_SWEEPS,
        parts=parts,
        agreement=agreement,
        scatters=scatters,
    )
    yield "report.html", page
    yield "summary.txt", summary_text(study, out, agreement["summary"])


def _read_agreement(out: Path) -> dict[str, Any]:
    """There is no such file if the study covers no published cell."""
    path = out / "agreement.json"
    nothing: dict[str, Any] = {"summary": [], "sections": [], "scatter": []}
    return nothing | json.loads(path.read_bytes()) if path.exists() else nothing


def _key_tables(study: Study, out: Path) -> list[Table]:
    rows = MAX_PAGE_ROWS if study.tables else _OPENING_ROWS
    chosen = opening_tables(study, _OPENING_SWEEPS)
    return [read_table(title, view, out, rows, _MAX_TABLE_CELLS) for _, title, view in chosen]


def _sweep_part(study: Study, out: Path, sweep: Sweep) -> _SweepPart:
    _, title, view = sweep_table(study, sweep.name)
    cells = min(_MAX_TABLE_CELLS, MAX_PAGE_CELLS // len(study.sweeps))
    table = read_table(title, view, out, MAX_PAGE_ROWS, cells)
    pictures = [
        curves_picture(name, None, figure.view(sweep), out)
        for name, figure in automatic_figures(sweep).items()
    ]
    files = {}
    for name in (RISK_FILE, LIMITS_FILE) if sweep.solve else (RISK_FILE,):
        with open_result(out / sweep.name / name) as dataset:
            files[f"{sweep.name}/{name}"] = dict(dataset.__dict__)
    return _SweepPart(sweep, table, pictures, files)


def _template() -> jinja2.Template:
    environment = jinja2.Environment(
        loader=jinja2.PackageLoader("riskcore.reporting.pages"),
        autoescape=True,
        extensions=["jinja2.ext.do"],
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.globals |= {
        "version": __version__,
        "wording": wording,
        "blocks": blocks,
        "describe_values": describe_values,
    }
    environment.filters |= {
        "base64": lambda data: base64.b64encode(data).decode(),
        "exact": exact_text,
        "from_json": json.loads,
        "thousands": "{:,}".format,
    }
    return environment.get_template("report.html")

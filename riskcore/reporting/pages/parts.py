"""One sweep's share of the report, the explorer and the workbook."""

import json
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

from riskcore.engine.archive import LIMITS_FILE, RISK_FILE, UNCERTAINTY_FILE
from riskcore.engine.results.netcdf import open_result
from riskcore.reporting.assumptions import assumptions, definitions
from riskcore.reporting.pages.blocks import blocks
from riskcore.reporting.pages.explorer_data import explorer_data
from riskcore.reporting.pages.page import templates
from riskcore.reporting.pages.summary import MAX_SUMMARY_ROWS
from riskcore.reporting.parts import Source, SweepParts, TablePart, sweep_parts_file
from riskcore.reporting.tables.files import MAX_CELLS, MAX_ROWS
from riskcore.reporting.tables.printed import Printed
from riskcore.reporting.tables.table import Table, read_table
from riskcore.reporting.tables.uncertainty import uncertainty_tables
from riskcore.reporting.tables.workbook import table_sheet
from riskcore.study.study import Study
from riskcore.study.sweep import Sweep

# The bounds that keep the report quick.
_MAX_PAGE_ROWS = 2_000
_MAX_PAGE_CELLS = 20_000
_OPENING_ROWS = 40
_MAX_DEFINITIONS = 8


def sweep_part_files(study: Study, out: Path, name: str) -> Iterator[tuple[str, str]]:
    sweep, layout = study.sweeps[name], study.layouts[name]
    own = read_table(layout.title, layout.view(sweep), out, MAX_ROWS, MAX_CELLS)
    keys = {
        key: read_table(table.title, table.view(sweep), out, MAX_ROWS, MAX_CELLS)
        for key, table in study.tables.items()
        if table.sweep == name
    }
    sampled = uncertainty_tables(sweep, out, _MAX_PAGE_ROWS)
    cautions = [*sweep.cautions(), *sweep.uncertainty_cautions()]
    cautions += [text for table in (own, *keys.values()) for text in table.cautions]
    parts = SweepParts(
        table=_part(_standing_alone(own), _on_page(own).printed(with_sweep=False)),
        opening_html=_html(_standing_alone(own.first(_OPENING_ROWS, _MAX_PAGE_CELLS))),
        key_tables={
            key: _part(_standing_alone(table), _standing_alone(_on_page(table)))
            for key, table in keys.items()
        },
        uncertainty={kind: _part(table, table) for kind, table in sampled.items()},
        cautions=list(dict.fromkeys(cautions)),
        assumptions=assumptions(sweep),
        sources=_sources(sweep, out),
        explorer=explorer_data(sweep, out, [table.whole for table in keys.values()]),
    )
    yield sweep_parts_file(name), json.dumps(parts, default=vars, allow_nan=False)


def _on_page(table: Table) -> Table:
    return table.first(_MAX_PAGE_ROWS, _MAX_PAGE_CELLS)


def _standing_alone(table: Table) -> Printed:
    """Away from its sweep's assumptions, a table says what it holds fixed and what names mean."""
    printed = table.printed()
    return replace(printed, notes=[*printed.notes, *definitions(table.view)[:_MAX_DEFINITIONS]])


def _part(whole: Printed, on_page: Printed) -> TablePart:
    head = replace(
        whole, labels=whole.labels[:MAX_SUMMARY_ROWS], cells=whole.cells[:MAX_SUMMARY_ROWS]
    )
    return TablePart(
        head, _html(on_page), len(on_page.cells) * len(on_page.columns), table_sheet(whole)
    )


def _html(table: Printed) -> str:
    return templates().get_template("table.html").render(table=table, blocks=blocks(table))


def _sources(sweep: Sweep, out: Path) -> list[Source]:
    present = {RISK_FILE: True, LIMITS_FILE: sweep.solve, UNCERTAINTY_FILE: sweep.uncertain}
    sources = []
    for file in (f"{sweep.name}/{name}" for name, is_there in present.items() if is_there):
        with open_result(out / file) as dataset:
            record = dict(dataset.__dict__)
        versions = json.loads(record["library_versions"])
        sources.append(
            Source(
                file,
                record["model"],
                int(record["points_computed"] + record["points_reused"]),
                record["date_created"][:16].replace("T", " "),
                record["riskcore_version"],
                record["code_fingerprint"][:16],
                ", ".join(f"{library} {version}" for library, version in versions.items()),
            )
        )
    return sources

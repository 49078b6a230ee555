"""Everything that a study produces, each with a digest of the code and the settings behind it.

Snakemake does not notice an edit to an imported module, and does notice a reordered key, so
staleness is decided from these digests. The files that a product reads are named by its rule.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from riskcore import __version__
from riskcore.engine.archive import Archive, limits_archive, risk_archive, uncertainty_archive
from riskcore.engine.code import ENGINE
from riskcore.fingerprint import code_fingerprint, digest
from riskcore.reporting import parts
from riskcore.study.study import Study
from riskcore.study.sweep import Sweep

# The modules through which every file other than NetCDF is made.
RENDERING_CODE = ("riskcore.pipeline.steps", "riskcore.pipeline.maker")


@dataclass(frozen=True)
class Product:
    """What one job makes. It is known by `file`, its rule's first output, within the folder."""

    file: str
    stage: str
    digest: str
    sweep: str | None = None
    archive: Archive | None = None


def plan(study: Study, out: Path) -> dict[str, Product]:
    """By file. A product comes after those that it reads."""
    archives = [product for sweep in study.sweeps.values() for product in _archives(sweep, out)]
    return {product.file: product for product in (*archives, *_renderings(study, archives))}


def made_with(file: str) -> str:
    """The product whose job writes this file of a sweep, a table, a figure or the agreement."""
    folder, _, name = file.rpartition("/")
    stem = name.partition(".")[0]
    if not folder:
        return parts.AGREEMENT if stem == "agreement" else "report.html"
    if folder == "tables":
        return f"tables/{stem}.md"
    if folder != "figures":
        return f"{folder}/table.md"
    if name.startswith("computed.printed."):
        return parts.SCATTER_LIST
    return file if name == f"{stem}.svg" else parts.figure_list(stem)


def _archives(sweep: Sweep, out: Path) -> Iterator[Product]:
    code = __version__, code_fingerprint(ENGINE)

    def product(stage: str, archive: Archive, definition: dict[str, Any]) -> Product:
        file = f"{sweep.name}/{archive.path.name}"
        made_from = digest(code, file, archive.work.key, definition)
        return Product(file, stage, made_from, sweep.name, archive)

    yield product("risk", risk_archive(sweep, out / sweep.name), sweep.grid_definition())
    if sweep.solve:
        yield product("solve", limits_archive(sweep, out / sweep.name), sweep.definition())
    if sweep.uncertain:
        archive = uncertainty_archive(sweep, out / sweep.name)
        yield product("uncertainty", archive, sweep.definition())


def _renderings(study: Study, archives: list[Product]) -> Iterator[Product]:
    code = __version__, code_fingerprint(*RENDERING_CODE)
    results = {name: [digest(sweep.definition())] for name, sweep in study.sweeps.items()}
    for archive in archives:
        results[str(archive.sweep)].append(archive.digest)
    tables = {name: table.model_dump_json() for name, table in study.tables.items()}

    def product(stage: str, file: str, sweep: str | None, *settings: Any) -> Product:
        made_from = digest(code, file, sweep and results[sweep], settings)
        return Product(file, stage, made_from, sweep)

    for name in study.sweeps:
        layout = study.layouts[name].model_dump_json()
        own_tables = {key: tables[key] for key in tables if study.tables[key].sweep == name}
        yield product("tables", f"{name}/table.md", name, layout)
        yield product("compare", f"{name}/agreement.json", name)
        yield product("figures", parts.figure_list(name), name, own_tables)
        yield product("report", parts.sweep_parts_file(name), name, layout, own_tables)
    for name, table in study.tables.items():
        yield product("tables", f"tables/{name}.md", table.sweep, tables[name])
    for name, figure in study.figures.items():
        yield product("figures", parts.figure_file(name), figure.sweep, figure.model_dump_json())
    models = {name: sweep.model.name for name, sweep in study.sweeps.items()}
    yield product("compare", parts.AGREEMENT, None, models)
    yield product("figures", parts.SCATTER_LIST, None)
    yield product("report", "report.html", None, results, study.text)
    yield product("report", "explore.html", None, results, study.title, tables)
    yield product("tables", "tables.xlsx", None, results, study.title, tables)

"""Everything that a study produces, each with a digest of all that it depends on.

Snakemake does not notice an edit to an imported module, and does notice a reordered key, so
staleness is decided here.
"""

from collections.abc import Iterable
from dataclasses import dataclass
from importlib import import_module
from pathlib import Path
from typing import TypeAlias

from riskcore.engine.archive import Archive, limits_archive, risk_archive
from riskcore.engine.provenance import FORMAT_VERSION
from riskcore.fingerprint import code_fingerprint, digest
from riskcore.study.study import Study

Files: TypeAlias = Iterable[tuple[str, str | bytes]]


@dataclass(frozen=True)
class Rendering:
    """A function in `riskcore.reporting`, named so that it is imported only if it has to run.

    `optional_files` feed a later stage, so any that it does not make are removed, recorded or not.
    """

    module: str
    function: str
    arguments: tuple[str, ...] = ()
    optional_files: tuple[str, ...] = ()

    def files(self, study: Study, out: Path) -> Files:
        function = getattr(import_module(f"riskcore.reporting.{self.module}"), self.function)
        return function(study, out, *self.arguments)


@dataclass(frozen=True)
class Product:
    """Files that are made together."""

    stage: str
    name: str
    digest: str
    source: Archive | Rendering


def plan(study: Study, out: Path) -> list[Product]:
    renderer = code_fingerprint("riskcore.reporting.pages.report", "riskcore.reporting.agreement")
    products, results = [], {}
    for name, sweep in study.sweeps.items():
        risk = risk_archive(sweep, out / name)
        result = digest(FORMAT_VERSION, risk.work.key, sweep.grid_definition())
        products.append(Product("risk", f"{name}.risk", result, risk))
        if sweep.solve:
            limits = limits_archive(sweep, out / name)
            result = digest(result, limits.work.key)
            products.append(Product("solve", f"{name}.limits", result, limits))
        results[name] = digest(result, sweep.tls, renderer)
        table = digest(results[name], study.layouts[name].model_dump_json())
        rendering = Rendering("tables.files", "sweep_table_files", (name,))
        products.append(Product("tables", f"{name}.table", table, rendering))

    key_tables = [(n, results[t.sweep], t.model_dump_json()) for n, t in study.tables.items()]
    agreement = Rendering("agreement", "agreement_files", optional_files=("agreement.json",))
    return [
        *products,
        Product(
            "tables", "tables", digest(key_tables), Rendering("tables.files", "key_table_files")
        ),
        Product("compare", "agreement", digest(results), agreement),
        Product(
            "report",
            "report",
            digest(results, study.text),
            Rendering("pages.report", "report_files"),
        ),
    ]

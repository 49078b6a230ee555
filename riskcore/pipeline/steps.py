"""One function for each rule that renders. Each returns its files as (name, content).

Each imports what it calls only when it runs: matplotlib alone takes as long as a small edit.
"""

from collections.abc import Callable, Iterable
from pathlib import Path
from typing import TypeAlias

from riskcore.reporting import parts
from riskcore.study.study import Study

Files: TypeAlias = Iterable[tuple[str, str | bytes]]
Step: TypeAlias = Callable[..., Files]


def sweep_table(study: Study, out: Path, sweep: str) -> Files:
    from riskcore.reporting.tables.files import sweep_table_files

    return sweep_table_files(study, out, sweep)


def key_table(study: Study, out: Path, table: str) -> Files:
    from riskcore.reporting.tables.files import key_table_files

    return key_table_files(study, out, table)


def workbook(study: Study, out: Path) -> Files:
    from riskcore.reporting.tables.workbook import workbook_files

    return workbook_files(study, out)


def sweep_agreement(study: Study, out: Path, sweep: str) -> Files:
    from riskcore.reporting.agreement import sweep_agreement_files

    return sweep_agreement_files(study, out, sweep)


def agreement(study: Study, out: Path) -> Files:
    """The pages read a copy, which is there even if the study covers no published cell."""
    from riskcore.reporting.agreement import agreement_files

    files = dict(agreement_files(study, out))
    return [*files.items(), (parts.AGREEMENT, files.get("agreement.json", "{}"))]


def sweep_figures(study: Study, out: Path, sweep: str) -> Files:
    from riskcore.reporting.figures.files import sweep_figure_files

    return sweep_figure_files(study, out, sweep)


def declared_figure(study: Study, out: Path, figure: str) -> Files:
    from riskcore.reporting.figures.files import declared_figure_files

    return declared_figure_files(study, out, figure)


def scatter_figures(study: Study, out: Path) -> Files:
    from riskcore.reporting.figures.files import scatter_figure_files

    return scatter_figure_files(study, out)


def sweep_parts(study: Study, out: Path, sweep: str) -> Files:
    from riskcore.reporting.pages.parts import sweep_part_files

    return sweep_part_files(study, out, sweep)


def report_page(study: Study, out: Path) -> Files:
    from riskcore.reporting.pages.report import report_files

    return report_files(study, out)


def explorer(study: Study, out: Path) -> Files:
    from riskcore.reporting.pages.explorer import explorer_files

    return explorer_files(study, out)

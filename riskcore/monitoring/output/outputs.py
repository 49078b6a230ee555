"""The files that an assessment leaves in its folder."""

from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path

from riskcore.monitoring.analysis.assessment import Assessment
from riskcore.monitoring.output import wording
from riskcore.monitoring.output.figures import PLOTS, draw_figures
from riskcore.monitoring.output.folder import is_taken, replace_files
from riskcore.monitoring.output.local_study import LocalStudy
from riskcore.monitoring.output.summary import group_data
from riskcore.monitoring.reading.findings import printable
from riskcore.reporting.pages.page import templates
from riskcore.reporting.text import csv_table

STUDY = "study.yaml"
_FINDINGS, _BELOW_MINIMUM, _GROUPS = "findings.csv", "below_minimum.csv", "latency_groups.csv"
FILE_NAMES = (STUDY, _FINDINGS, _BELOW_MINIMUM, _GROUPS, *PLOTS)
_ROWS_IN_REPORT = 50


def write_outputs(assessment: Assessment, study: LocalStudy, folder: Path) -> Path:
    """Returns the report's path, which gives way to another report, such as `riskcore run`'s."""
    report = "monitoring.html" if is_taken(folder / "report.html") else "report.html"
    found = (
        (findings.path, line, finding)
        for findings in assessment.findings
        for finding, lines in findings.lines.items()
        for line in lines
    )
    losses = assessment.losses.astype(object).fillna("")
    groups = list(map(group_data, assessment.latency_groups))
    figures = draw_figures(assessment)
    files = {
        STUDY: study.text.encode() if study.text else None,
        report: _report(assessment, study, figures).encode(),
        _FINDINGS: _csv(("file", "line", "finding"), found),
        _BELOW_MINIMUM: _csv(losses.columns, losses.itertuples(index=False)),
        _GROUPS: _csv(list(groups[0]), (group.values() for group in groups)) if groups else None,
        **figures,
    }
    replace_files(folder, files)
    return folder / report


def _report(assessment: Assessment, study: LocalStudy, figures: Mapping[str, bytes]) -> str:
    return (
        templates(__package__)
        .get_template("monitoring.html")
        .render(
            title=f"Monitoring at {assessment.minimum}",
            assessment=assessment,
            study=study,
            figures=figures,
            wording=wording,
            most_rows=_ROWS_IN_REPORT,
        )
    )


def _csv(header: Sequence[str], rows: Iterable[Iterable[object]]) -> bytes:
    texts = (["" if value is None else printable(value) for value in row] for row in rows)
    return csv_table(header, texts).encode()

"""The files that an assessment leaves in its folder."""

from collections.abc import Iterable, Sequence
from pathlib import Path

from riskcore.monitoring.analysis.assessment import Assessment
from riskcore.monitoring.output.figures import PLOTS, draw_figures
from riskcore.monitoring.output.folder import replace_files
from riskcore.monitoring.output.local_study import study_text
from riskcore.monitoring.reading.findings import printable
from riskcore.reporting.text import csv_table

_STUDY, _FINDINGS, _BELOW_MINIMUM = "study.yaml", "findings.csv", "below_minimum.csv"
FILE_NAMES = (_STUDY, _FINDINGS, _BELOW_MINIMUM, *PLOTS)


def write_outputs(assessment: Assessment, rnp_nm: float, folder: Path) -> Path | None:
    """Write the plots, the lists and, if there is a fit, the study, whose path is returned."""
    found = (
        (str(findings.path), line, finding)
        for findings in assessment.findings
        for finding, lines in findings.lines.items()
        for line in lines
    )
    below = assessment.below_minimum()
    study = study_text(assessment, rnp_nm)
    files = {
        _STUDY: study.encode() if study else None,
        _FINDINGS: _csv(("file", "line", "finding"), found),
        _BELOW_MINIMUM: _csv(below.columns, below.itertuples(index=False)),
        **draw_figures(assessment),
    }
    replace_files(folder, files)
    return folder / _STUDY if study else None


def _csv(header: Sequence[str], rows: Iterable[Sequence[object]]) -> bytes:
    return csv_table(header, ([printable(value) for value in row] for row in rows)).encode()

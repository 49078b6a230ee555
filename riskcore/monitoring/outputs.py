"""The files that an assessment leaves in its folder."""

import csv
import io
from collections.abc import Iterable, Sequence
from pathlib import Path

from riskcore.errors import InputError, RunError
from riskcore.files import read_text, write_file
from riskcore.monitoring.assessment import Assessment
from riskcore.monitoring.figures import draw_figures
from riskcore.monitoring.findings import printable
from riskcore.monitoring.local_study import FIRST_LINE, study_text

STUDY_NAME = "study.yaml"


def check_folder(folder: Path) -> None:
    """Refuse a folder where writing would fail or would cost the user a study of their own."""
    study = folder / STUDY_NAME
    if folder.exists() and not folder.is_dir():
        raise InputError(f"{printable(folder)} is a file; give --out a folder")
    if study.exists() and not read_text(study).startswith(FIRST_LINE):
        raise InputError(
            f"{printable(study)} was not written by this command; move it, or give another --out"
        )


def write_outputs(assessment: Assessment, rnp_nm: float, folder: Path) -> Path | None:
    """Write the plots, the lists and, if there is a fit, the study, whose path is returned."""
    for name, content in draw_figures(assessment).items():
        write_file(folder / name, content)
    found = (
        (str(findings.path), line, finding)
        for findings in assessment.findings
        for finding, lines in findings.lines.items()
        for line in lines
    )
    write_file(folder / "findings.csv", _csv(("file", "line", "finding"), found))
    below = assessment.below_minimum()
    write_file(folder / "below_minimum.csv", _csv(below.columns, below.itertuples(index=False)))

    study, near = folder / STUDY_NAME, assessment.profile.near
    if near:
        write_file(study, study_text(assessment, near, rnp_nm))
        return study
    try:
        study.unlink(missing_ok=True)
    except OSError as error:
        raise RunError(f"cannot remove the outdated {study}: {error.strerror}") from error
    return None


def _csv(header: Sequence[str], rows: Iterable[Sequence[object]]) -> str:
    text = io.StringIO()
    writer = csv.writer(text, lineterminator="\n")
    writer.writerow(header)
    writer.writerows([_cell(value) for value in row] for row in rows)
    return text.getvalue()


def _cell(value: object) -> object:
    """Text that a spreadsheet would run as a formula gets the apostrophe that keeps it text."""
    if not isinstance(value, str):
        return value
    text = value if value.isprintable() else printable(value)
    return f"'{text}" if text.lstrip().startswith(tuple("=+-@")) else text

"""The report of a run, its figures and its summary."""

import html
import json
from collections.abc import Iterator
from pathlib import Path

from riskcore.reporting.summary import summary_text
from riskcore.study.study import Study


def report_files(study: Study, out: Path) -> Iterator[tuple[str, str | bytes]]:
    path = out / "agreement.json"
    summary = summary_text(
        study, out, json.loads(path.read_bytes())["summary"] if path.exists() else []
    )
    yield "summary.txt", summary
    yield "report.html", f'<!doctype html><meta charset="utf-8"><pre>{html.escape(summary)}</pre>'

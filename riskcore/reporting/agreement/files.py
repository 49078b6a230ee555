"""The comparison of a study's results with the published values, as files."""

import json
import math
from collections.abc import Iterator, Sequence
from functools import cache
from pathlib import Path

from riskcore.models.values import Value, label
from riskcore.published.comparison import Comparison, Coverage, covered, merge
from riskcore.published.family import DASH, Family
from riskcore.published.lookup import Answer
from riskcore.reporting.agreement import findings, scores
from riskcore.reporting.agreement.page import Found, Section, count_text
from riskcore.reporting.text import csv_table, escape_markdown, markdown_table
from riskcore.study.study import Study
from riskcore.study.sweep import Sweep

_SWEEP_FILE = "agreement.json"
_CSV_HEADER = (
    "publication", "table", "inputs", "quantity", "reading", "sweep", "printed", "computed",
    "difference", "difference_unit", "status", "outcome", "less_safe", "reason",
)  # fmt: skip


def sweep_agreement_files(study: Study, out: Path, name: str) -> Iterator[tuple[str, str | bytes]]:
    """One sweep's answers to the published cells, each as [number, value, refusal]."""
    parts = [
        {
            "family": family,
            "reading": reading,
            "answers": [
                [number, None if math.isnan(answer.value) else answer.value, answer.refusal]
                for number, answer in sorted(answers.items())
            ],
        }
        for (family, reading), answers in covered(study.sweeps[name], out / name).items()
    ]
    yield f"{name}/{_SWEEP_FILE}", json.dumps({"covered": parts}, allow_nan=False)


def _coverage(sweep: Sweep, folder: Path) -> Coverage:
    """From the sweep's own file. Where there is none, as in an older folder, from its results."""
    if not (folder / _SWEEP_FILE).exists():
        return covered(sweep, folder)
    return {
        (part["family"], part["reading"]): {
            number: Answer(sweep, math.nan if value is None else value, refusal)
            for number, value, refusal in part["answers"]
        }
        for part in json.loads((folder / _SWEEP_FILE).read_bytes())["covered"]
    }


def agreement_files(study: Study, out: Path) -> Iterator[tuple[str, str | bytes]]:
    """The sweeps' own files, merged. Nothing, where the study covers no published cell."""
    comparisons = merge(_coverage(sweep, out / name) for name, sweep in study.sweeps.items())
    if not comparisons:
        return
    found: dict[Family, list[Comparison]] = {}
    for comparison in comparisons:
        found.setdefault(comparison.family, []).append(comparison)
    sections = _sections(found)
    summary = [*scores.score_lines(found), *findings.less_safe_lines(found)]
    page = {
        "summary": summary or [f"Compared with {count_text(len(comparisons), 'published cell')}."],
        "sections": sections,
        "scatter": scores.scatter_plots(found),
    }
    yield "agreement.md", _markdown(sections)
    yield "agreement.csv", csv_table(_CSV_HEADER, _csv_rows(comparisons))
    yield "agreement.json", json.dumps(page, default=vars, allow_nan=False)


def _sections(found: Found) -> list[Section]:
    others = (
        findings.less_safe_section(found),
        findings.minima_section(found),
        findings.short_tables_section(found),
        scores.outlier_section(found),
        scores.unscored_section(found),
        scores.inferred_section(found),
    )
    return [scores.score_section(found), *(section for section in others if section.tables)]


def _markdown(sections: Sequence[Section]) -> str:
    blocks = []
    for number, section in enumerate(sections):
        blocks.append(f"{'##' if number else '#'} {escape_markdown(section.title)}")
        blocks += map(escape_markdown, section.paragraphs)
        for table in section.tables:
            blocks.append(f"### {escape_markdown(table.caption)}")
            blocks.append(markdown_table(table.header, table.rows).rstrip("\n"))
    return "\n\n".join(blocks) + "\n"


def _csv_rows(comparisons: Sequence[Comparison]) -> Iterator[list[str]]:
    """One row for each cell and reading."""
    for found in comparisons:
        cell, family = found.cell, found.family
        inputs = ", ".join(map(_input_text, cell.inputs.items()))
        less_safe = bool(found.excess_min or found.failed_targets)
        for reading in found.readings:
            answer, difference = found.answers[reading.name], found.difference(reading)
            yield [
                family.publication,
                cell.table,
                inputs,
                cell.quantity,
                reading.name,
                answer.sweep.name,
                "dash" if cell.printed == DASH else cell.printed,
                _number(answer.value),
                _number(difference if family.ceiling_min else 100 * difference),
                "min" if family.ceiling_min else "percent",
                cell.status,
                found.outcome(reading),
                ("yes" if less_safe else "no") if reading.sound else "",
                found.reason(reading),
            ]


@cache
def _input_text(entry: tuple[str, Value]) -> str:
    return f"{entry[0]}={label(entry[1])}"


def _number(value: float) -> str:
    return "" if math.isnan(value) else f"{value:.6g}"

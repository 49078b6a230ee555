"""An assessment as sentences and rows of text, which the summary and the report share."""

import math

from riskcore.monitoring.analysis.assessment import Assessment
from riskcore.monitoring.analysis.criteria import Criterion, GroupCriterion, Verdict
from riskcore.monitoring.reading.findings import Findings, printable

Rows = list[list[str]]

_SHOWN_LINES, _SHOWN_FILES = 10, 12
_CRITERIA_HEADER = ["Criterion", "Required", "Observed (bounds)", "Samples", "Verdict"]


def counts(assessment: Assessment) -> str:
    return (
        f"{len(assessment.reports):,} reports make {len(assessment.legs):,} legs and "
        f"{len(assessment.pairs):,} pairs. The minimum is {assessment.minimum}."
    )


def tally(assessment: Assessment) -> str:
    verdicts = [criterion.verdict for criterion in assessment.criteria]
    return f"Criteria {'; '.join(f'{verdict}: {verdicts.count(verdict)}' for verdict in Verdict)}."


def fit_rows(assessment: Assessment) -> Rows:
    """With a header, like all the rows here, or nothing at all."""
    observed, net = assessment.observed, assessment.net
    fits = [("Near the minimum", observed.near), ("All pairs", observed.overall)]
    fits += [(f"  {s.from_min:.1f} to {s.to_min:.1f} min apart", s.fit) for s in observed.slices]
    if net:
        fits += [("Net of planned, near", net.near), ("Net of planned, all", net.overall)]
    rows = [
        [
            name,
            f"{f.scale_kt:.2f} kt",
            f"{f.low_kt:.2f} to {f.upper_kt:.2f}",
            f"{f.closing_pairs:,}",
        ]
        for name, f in fits
        if f
    ]
    return _headed(["Speed scale", "Fit", "95% interval", "Closing pairs"], rows)


def criteria_rows(assessment: Assessment) -> Rows:
    return _headed(_CRITERIA_HEADER, list(map(_criterion, assessment.criteria)))


def group_rows(groups: list[GroupCriterion]) -> Rows:
    rows = [[g.by.replace("_", " "), printable(g.group), *_criterion(g.criterion)] for g in groups]
    return _headed(["By", "Group", *_CRITERIA_HEADER], rows)


def loss_rows(assessment: Assessment, most: int) -> Rows:
    rows = [
        [
            f"{pair.separation_min if assessment.minimum.is_time else pair.separation_nm:.2f} "
            + assessment.minimum.unit,
            printable(f"{pair.follower} behind {pair.leader}"),
            printable(f"{pair.waypoint}, FL{pair.flight_level}"),
            pair.seen,
            pair.time,
            f"{pair.follower_line} and {pair.leader_line}",
        ]
        for pair in assessment.losses.head(most).itertuples()
    ]
    return _headed(["Apart", "Flights", "Waypoint", "Seen", "Time", "Lines"], rows)


def files(assessment: Assessment) -> list[tuple[str, list[str]]]:
    """How the files were read and what was found. Those with the same to say are named together."""
    names: dict[tuple[str, ...], list[str]] = {}
    for findings in assessment.findings:
        names.setdefault(tuple(_remarks(findings)), []).append(findings.path)
    listed = [
        (first + f" and {len(rest):,} more" * bool(rest), list(remarks))
        for remarks, (first, *rest) in names.items()
    ]
    if len(listed) > _SHOWN_FILES:
        listed[_SHOWN_FILES:] = [("the other files", ["See findings.csv, or --json for all."])]
    return listed


def _remarks(findings: Findings) -> list[str]:
    columns = (n if h == n else f"'{printable(h)}' as {n}" for n, h in findings.columns.items())
    listed = [f"Read as {findings.layout}: {', '.join(columns)}.", *findings.notes]
    for finding, lines in findings.lines.items():
        shown = ", ".join(map(str, lines[:_SHOWN_LINES]))
        rest = ", ... (all in findings.csv)" if len(lines) > _SHOWN_LINES else ""
        listed.append(f"{finding} ({len(lines):,}): line{'s' * (len(lines) > 1)} {shown}{rest}")
    return listed


def _headed(header: list[str], rows: Rows) -> Rows:
    return [header, *rows] if rows else []


def _criterion(c: Criterion) -> list[str]:
    verdict = c.verdict.upper() if c.verdict is Verdict.NOT_MET else str(c.verdict)
    return [c.quantity, c.requirement, _observed(c), f"{c.samples:,}", verdict]


def _observed(c: Criterion) -> str:
    """Bounds are rounded outwards, or 99.897% would seem to show 99.9%."""
    if c.observed_percent is None or c.low_percent is None or c.high_percent is None:
        return "-"
    low, high = math.floor(100 * c.low_percent) / 100, math.ceil(100 * c.high_percent) / 100
    return f"{c.observed_percent:.2f}% ({low:.2f}-{high:.2f})"

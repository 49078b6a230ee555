"""An assessment as text for a terminal, and as data for JSON."""

import math
import textwrap
from dataclasses import asdict
from typing import Any

from riskcore.monitoring.analysis.assessment import Assessment
from riskcore.monitoring.analysis.cautions import cautions
from riskcore.monitoring.analysis.criteria import Criterion, Verdict
from riskcore.monitoring.analysis.speed_fit import Fit
from riskcore.monitoring.reading.findings import Findings, printable

_SHOWN_LINES, _SHOWN_PAIRS = 10, 5


def as_data(assessment: Assessment) -> dict[str, Any]:
    """A figure that cannot be had is None."""
    profile, near = assessment.profile, assessment.profile.near
    return {
        "separation_nm": assessment.minimum_nm,
        "reports": assessment.reports,
        "legs": len(assessment.legs),
        "pairs": len(assessment.pairs),
        "speed_scale_kt": round(near.scale_kt, 4) if near else None,
        "speed_scale_interval_kt": _fit_data(near)["interval_kt"] if near else None,
        "overall": _fit_data(profile.overall) if profile.overall else None,
        "slices": [
            {**_rounded({"from_min": part.from_min, "to_min": part.to_min}), **_fit_data(part.fit)}
            for part in profile.slices
        ],
        "curve": _rounded(asdict(profile.curve)) if profile.curve else None,
        "criteria": [_rounded(asdict(criterion)) for criterion in assessment.criteria],
        "below_minimum": assessment.below_minimum().to_dict("records"),
        "cautions": cautions(assessment),
        "findings": [
            {"file": str(findings.path), "lines": findings.lines, "notes": findings.notes}
            for findings in assessment.findings
        ],
    }


def _fit_data(fit: Fit) -> dict[str, Any]:
    return {
        "scale_kt": round(fit.scale_kt, 4),
        "interval_kt": [round(fit.low_kt, 4), round(fit.high_kt, 4)],
        "closing_pairs": fit.closing_pairs,
    }


def _rounded(data: dict[str, Any]) -> dict[str, Any]:
    return {key: round(v, 4) if isinstance(v, float) else v for key, v in data.items()}


def as_text(assessment: Assessment) -> str:
    counts = (
        f"{assessment.reports:,} reports make {len(assessment.legs):,} legs and "
        f"{len(assessment.pairs):,} pairs. The minimum is {assessment.minimum_nm:g} NM."
    )
    sections = [
        [counts],
        _fits(assessment),
        _criteria(assessment),
        [textwrap.fill(f"Caution: {c}", 100, subsequent_indent="  ") for c in cautions(assessment)],
        _below_minimum(assessment),
        *map(_findings, assessment.findings),
    ]
    return "\n\n".join("\n".join(lines) for lines in sections if lines)


def _fits(assessment: Assessment) -> list[str]:
    profile = assessment.profile
    fits = [("Near the minimum", profile.near), ("All pairs", profile.overall)]
    fits += [(f"  {s.from_min:.1f} to {s.to_min:.1f} min apart", s.fit) for s in profile.slices]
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
    return (
        _aligned([["Speed scale", "Fit", "95% interval", "Closing pairs"], *rows]) if rows else []
    )


def _criteria(assessment: Assessment) -> list[str]:
    header = ["Criterion", "Required", "Observed (bounds)", "Samples", "Verdict"]
    rows = [
        [c.quantity, c.requirement, _observed(c), f"{c.samples:,}", _verdict(c.verdict)]
        for c in assessment.criteria
    ]
    verdicts = [criterion.verdict for criterion in assessment.criteria]
    tally = "; ".join(f"{verdict}: {verdicts.count(verdict)}" for verdict in Verdict)
    return [*_aligned([header, *rows]), f"Criteria {tally}."]


def _observed(c: Criterion) -> str:
    """Bounds are rounded outwards, or 99.897% would seem to show 99.9%."""
    if c.observed_percent is None or c.low_percent is None or c.high_percent is None:
        return "-"
    low, high = math.floor(100 * c.low_percent) / 100, math.ceil(100 * c.high_percent) / 100
    return f"{c.observed_percent:.2f}% ({low:.2f}-{high:.2f})"


def _verdict(verdict: Verdict) -> str:
    return verdict.upper() if verdict is Verdict.NOT_MET else verdict


def _below_minimum(assessment: Assessment) -> list[str]:
    below = assessment.below_minimum()
    if below.empty:
        return []
    lines = [f"Pairs already below the minimum: {len(below):,}. The closest:"]
    return lines + [
        printable(
            f"  {pair.separation_nm:.2f} NM: {pair.follower} behind {pair.leader} at "
            f"{pair.waypoint}, FL{pair.flight_level} "
            f"(lines {pair.follower_line} and {pair.leader_line})"
        )
        for pair in below.head(_SHOWN_PAIRS).itertuples()
    ]


def _findings(findings: Findings) -> list[str]:
    listed = list(findings.notes)
    for finding, lines in findings.lines.items():
        shown = ", ".join(map(str, lines[:_SHOWN_LINES]))
        rest = ", ... (all in findings.csv)" if len(lines) > _SHOWN_LINES else ""
        listed.append(f"{finding} ({len(lines):,}): line{'s' * (len(lines) > 1)} {shown}{rest}")
    return [f"In {printable(findings.path)}:", *(f"  {text}" for text in listed)] if listed else []


def _aligned(rows: list[list[str]]) -> list[str]:
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    return ["  ".join(map(str.ljust, row, widths)).rstrip() for row in rows]

"""An assessment as text for a terminal, and as data for JSON."""

import textwrap
from dataclasses import asdict
from typing import Any

from riskcore.monitoring.analysis.assessment import Assessment
from riskcore.monitoring.analysis.criteria import GroupCriterion
from riskcore.monitoring.analysis.speed_fit import Fit
from riskcore.monitoring.analysis.speed_profile import Profile
from riskcore.monitoring.output import wording
from riskcore.monitoring.output.local_study import LocalStudy

_SHOWN_PAIRS, _SHOWN_GROUPS = 5, 10


def as_data(assessment: Assessment, study: LocalStudy) -> dict[str, Any]:
    """A figure that cannot be had is None."""
    minimum, profile, losses = assessment.minimum, assessment.profile, assessment.losses
    return {
        "separation_nm": None if minimum.is_time else minimum.value,
        "separation_min": minimum.value if minimum.is_time else None,
        "reports": len(assessment.reports),
        "legs": len(assessment.legs),
        "pairs": len(assessment.pairs),
        "conclusion": study.conclusion,
        "interval_supported": study.supported,
        "intervals_min": dict(study.intervals_min),
        **_scales(profile),
        "slices": [
            {**_rounded({"from_min": part.from_min, "to_min": part.to_min}), **_fit_data(part.fit)}
            for part in profile.slices
        ],
        "curve": _rounded(asdict(profile.curve)) if profile.curve else None,
        "observed": _scales(assessment.observed),
        "net_of_planned": _scales(assessment.net) if assessment.net else None,
        "tail": asdict(assessment.tail) if assessment.tail else None,
        "criteria": [_rounded(asdict(criterion)) for criterion in assessment.criteria],
        "latency_groups": list(map(group_data, assessment.latency_groups)),
        "below_minimum": losses.astype(object).where(losses.notna(), None).to_dict("records"),
        "cautions": study.cautions,
        "findings": [
            {"file": f.path, "layout": f.layout, "columns": f.columns}
            | {"lines": f.lines, "notes": f.notes}
            for f in assessment.findings
        ],
    }


def group_data(group: GroupCriterion) -> dict[str, Any]:
    return {"by": group.by, "group": group.group, **_rounded(asdict(group.criterion))}


def _scales(profile: Profile) -> dict[str, Any]:
    near = profile.near
    return {
        "speed_scale_kt": round(near.scale_kt, 4) if near else None,
        "speed_scale_interval_kt": _fit_data(near)["interval_kt"] if near else None,
        "overall": _fit_data(profile.overall) if profile.overall else None,
    }


def _fit_data(fit: Fit) -> dict[str, Any]:
    return {
        "scale_kt": round(fit.scale_kt, 4),
        "interval_kt": [round(fit.low_kt, 4), round(fit.high_kt, 4)],
        "closing_pairs": fit.closing_pairs,
    }


def _rounded(data: dict[str, Any]) -> dict[str, Any]:
    return {key: round(v, 4) if isinstance(v, float) else v for key, v in data.items()}


def as_text(assessment: Assessment, study: LocalStudy) -> str:
    losses, groups = len(assessment.losses), assessment.latency_groups
    sections = [
        [textwrap.fill(study.conclusion, 100)],
        [wording.counts(assessment)],
        _aligned(wording.fit_rows(assessment)),
        [*_aligned(wording.criteria_rows(assessment)), wording.tally(assessment)],
        _aligned(
            wording.group_rows(groups[:_SHOWN_GROUPS]),
            "Latencies by group, worst first (all in latency_groups.csv):",
        ),
        [_wrapped(f"Caution: {caution}") for caution in study.other_cautions],
        _aligned(
            wording.loss_rows(assessment, _SHOWN_PAIRS),
            f"Pairs already below the minimum: {losses:,}. The closest:",
        ),
        *(
            [f"In {name}:", *(_wrapped(remark, "  ") for remark in remarks)]
            for name, remarks in wording.files(assessment)
        ),
    ]
    return "\n\n".join("\n".join(lines) for lines in sections if lines)


def _wrapped(text: str, indent: str = "") -> str:
    return textwrap.fill(
        text, 100, initial_indent=indent, subsequent_indent=indent + "  ", break_on_hyphens=False
    )


def _aligned(rows: wording.Rows, *heading: str) -> list[str]:
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    lines = ["  ".join(map(str.ljust, row, widths)).rstrip() for row in rows]
    return [*heading, *lines] if rows else []

"""What a reader must know before trusting an assessment. None of it changes a verdict."""

from collections.abc import Iterator

import numpy as np

from riskcore.monitoring.analysis.assessment import Assessment
from riskcore.monitoring.analysis.criteria import ASSUMED_SCALES_KT, Criterion, Verdict
from riskcore.monitoring.analysis.speed_fit import FEWEST_COUPLES, Fit
from riskcore.monitoring.analysis.speed_profile import SLICE_MIN, Profile
from riskcore.monitoring.reading.findings import printable

# The circular's smallest measured scale is 1.9 kt (section 3.6.8.32).
_SMALLEST_CREDIBLE_KT = 1.0
_NAMED_GROUPS = 5


def cautions(assessment: Assessment) -> list[str]:
    near = assessment.profile.near
    listed = list(_on_losses(assessment))
    if near:
        listed += _on_tail(assessment)
        listed += _on_scale(assessment, near)
        listed += _on_planned_speeds(assessment)
        listed += _on_slices(assessment.profile, near)
    return [*listed, *assessment.reading_cautions, *_on_verdicts(assessment)]


def why_no_study(assessment: Assessment) -> str:
    if assessment.profile.near:
        return "The scale is beyond the model's range, so no study is written. Check the times."
    couples = np.unique(assessment.profile.near_closing["couple"]).size
    if assessment.pairs.empty:
        reason = "no two flights pass the same two waypoints in the same order at the same level"
    elif couples < FEWEST_COUPLES:
        reason = (
            f"it needs {FEWEST_COUPLES} different couples of flights that close on each other, "
            f"and there are {couples}"
        )
    else:
        reason = "no pair closes at a measurable speed; check that the times are actual times"
    return f"No speed scale is fitted and no study is written: {reason}."


def _on_scale(assessment: Assessment, near: Fit) -> Iterator[str]:
    pairs = assessment.profile.near_closing
    mach = assessment.legs["mach"].loc[np.r_[pairs["leader_leg"], pairs["follower_leg"]]]
    case = "Mach assigned" if mach.all() else "no Mach assigned"
    if near.low_kt > ASSUMED_SCALES_KT[case]:
        yield (
            f"The scale is above the {ASSUMED_SCALES_KT[case]:g} kt that the circular assumes with "
            f"{case}, so its published intervals may be too long here."
        )
    if near.high_kt < _SMALLEST_CREDIBLE_KT:
        yield "The scale is too small to be credible. Check that the times are actual, not planned."
    if not near.low_kt:
        yield "Rounding hides the nearest pairs' scale: only its upper end is firm."


def _on_slices(profile: Profile, near: Fit) -> Iterator[str]:
    if not profile.slices:
        yield "Too few pairs are near the minimum, so the fit to all pairs stands in."
        return
    nearest, *further = profile.slices
    if nearest.gap_min > profile.minimum_min + 3 * SLICE_MIN:
        yield (
            f"Few pairs are near the minimum, so pairs {nearest.gap_min:.0f} min apart on average "
            "stand in for them."
        )
    # Risk falls as e^(−S/(λH)), so a slice with a larger λ/S than the nearest can outweigh it.
    worst = max(further, key=lambda part: part.fit.low_kt / part.from_min, default=None)
    if worst and worst.fit.low_kt / worst.from_min > near.high_kt / nearest.from_min:
        yield (
            f"Pairs {worst.from_min:.1f} to {worst.to_min:.1f} min apart have so large a scale "
            "that they may carry more risk than the nearest. To cover them, run the study with "
            f"speed_scale_kt: {worst.fit.upper_kt:g}."
        )


def _on_losses(assessment: Assessment) -> Iterator[str]:
    if count := len(assessment.losses):
        yield (
            f"Separation was below the minimum for {count:,} pair{'s' * (count > 1)}. The model "
            "starts every pair at or above it, so the study does not cover that."
        )


def _on_tail(assessment: Assessment) -> Iterator[str]:
    if (tail := assessment.tail) and tail.fitted:
        yield (
            f"The tail is heavier than one scale allows, by the {' and '.join(tail.rejected_by)}: "
            f"about {100 * tail.fitted.share:.2g}% of flights have a scale of "
            f"{tail.fitted.scale_kt:.1f} kt. To allow for sampling error, the study takes "
            f"{100 * tail.bound.share:.2g}% at {tail.bound.scale_kt:.1f} kt."
        )


def _on_planned_speeds(assessment: Assessment) -> Iterator[str]:
    observed, net = assessment.observed.overall, assessment.net and assessment.net.overall
    if not (observed and net):
        return
    scales = f"{observed.scale_kt:.1f} kt as observed and {net.scale_kt:.1f} kt net of them"
    if net.low_kt > observed.high_kt:
        yield (
            f"The estimates foresee differences of speed that do not occur: the scale is {scales}. "
            "The study takes the larger."
        )
    elif assessment.uses_net:
        yield (
            f"The study leaves out planned differences of speed: the scale is {scales}. It holds "
            "only if controllers add spacing for every difference that they foresee."
        )
    elif observed.low_kt > net.high_kt:
        yield (
            f"Flights plan different speeds: the scale is {scales}. The study takes the larger. "
            "If controllers add spacing for every difference that they foresee, --net-of-planned "
            "takes the smaller."
        )


def _on_verdicts(assessment: Assessment) -> Iterator[str]:
    legs = assessment.legs
    if bare := legs["error_kt"].isna().sum():
        yield (
            "No leg has a usable estimated_time, so speed errors cannot be judged."
            if bare == len(legs)
            else f"Speed errors are judged without {bare:,} of {len(legs):,} legs, which have no "
            "usable estimated_time."
        )
    if unsaid := (legs["error_kt"].notna() & ~legs["mach_known"]).sum():
        yield (
            f"{unsaid:,} of {len(legs):,} legs have no mach_assigned, and are held to the looser "
            "criteria for no Mach. If Mach was assigned, say so in that column."
        )
    if rounded := ((legs["error_slack_kt"] > 0) | (legs["rounded_ends"] > 0)).sum():
        yield (
            f"{rounded:,} of {len(legs):,} legs have times in whole minutes, which blur speeds and "
            "separations. Verdicts and fits allow for that. Give seconds if you can."
        )
    failing = [g for g in assessment.latency_groups if g.criterion.verdict is Verdict.NOT_MET]
    if groups := list(dict.fromkeys(f"{g.by.replace('_', ' ')} {g.group}" for g in failing)):
        listed = printable(", ".join(groups[:_NAMED_GROUPS])) + ", ..." * (
            len(groups) > _NAMED_GROUPS
        )
        yield f"A latency criterion is not met for {listed}."
    if doubtful := [c for c in assessment.criteria if c.in_doubt]:
        yield f"Missed as observed, but not by enough to be sure: {_listed(doubtful)}."
    for cause in dict.fromkeys(c.withheld for c in assessment.criteria if c.withheld):
        withheld = [c for c in assessment.criteria if c.withheld == cause]
        yield f"Not called met, since {cause} could overturn it: {_listed(withheld)}."


def _listed(criteria: list[Criterion]) -> str:
    return "; ".join(f"{c.quantity}, {c.requirement}" for c in criteria)

"""What a reader must know before trusting an assessment. None of it changes a verdict."""

from collections.abc import Iterator

import numpy as np

from riskcore.monitoring.analysis.assessment import Assessment
from riskcore.monitoring.analysis.criteria import ASSUMED_SCALES_KT
from riskcore.monitoring.analysis.shares import effective_size, lower_bound
from riskcore.monitoring.analysis.speed_fit import FEWEST_COUPLES, Fit, closing_side, closing_tail
from riskcore.monitoring.analysis.speed_profile import SLICE_MIN, Profile

# The law puts about one closing pair in 1,500 beyond this many scales.
_FAR_SCALES = 9
# The circular's smallest measured scale is 1.9 kt (section 3.6.8.32).
_SMALLEST_CREDIBLE_KT = 1.0


def cautions(assessment: Assessment) -> list[str]:
    near = assessment.profile.near
    if near is None:
        return [_why_no_fit(assessment), *_on_verdicts(assessment)]
    return [
        *_on_scale(assessment, near),
        *_on_slices(assessment.profile, near),
        *_on_tail(assessment.profile, near),
        *_on_verdicts(assessment),
    ]


def _why_no_fit(assessment: Assessment) -> str:
    couples = closing_side(assessment.pairs)["couple"].nunique()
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
    pairs = assessment.profile.near_pairs
    mach = assessment.legs["mach"].loc[np.r_[pairs["leader_leg"], pairs["follower_leg"]]]
    case = "Mach assigned" if mach.all() else "no Mach assigned"
    if near.low_kt > ASSUMED_SCALES_KT[case]:
        yield (
            f"The scale is above the {ASSUMED_SCALES_KT[case]:g} kt that the circular assumes with "
            f"{case}, so its published intervals may be too long here."
        )
    if near.high_kt < _SMALLEST_CREDIBLE_KT:
        yield "The scale is too small to be credible. Check that the times are actual, not planned."
    if assessment.study_scale_kt is None:
        yield "The scale is beyond the model's range, so no study is written. Check the times."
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


def _on_tail(profile: Profile, near: Fit) -> Iterator[str]:
    closing = closing_side(profile.near_pairs)
    far_kt = _FAR_SCALES * near.high_kt
    beyond = closing["closing_kt"] > far_kt
    expected = closing_tail(far_kt, near.high_kt)
    if lower_bound(beyond.mean(), effective_size(closing["couple"]), 0.99) > expected:
        yield (
            f"The tail is heavier than the fitted law: {beyond.sum():,} pairs close at over "
            f"{far_kt:.0f} kt where it expects {expected * len(closing):.2g}. "
            "The model may understate the risk."
        )


def _on_verdicts(assessment: Assessment) -> Iterator[str]:
    legs = assessment.legs
    if len(legs) and legs["error_kt"].isna().all():
        yield "No leg has an estimated_time, so speed errors cannot be judged."
    if legs["error_slack_kt"].any() or legs["rounded"].any():
        yield (
            "Times are in whole minutes, which blurs speeds and separations. Verdicts allow "
            "for that, and the upper end of each fit includes it. Give seconds if you can."
        )
    if doubtful := [c for c in assessment.criteria if c.in_doubt]:
        listed = "; ".join(f"{c.quantity}, {c.requirement}" for c in doubtful)
        yield f"Missed as observed, but not by enough to be sure: {listed}."

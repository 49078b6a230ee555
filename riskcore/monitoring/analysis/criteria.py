"""The monitoring criteria of Circular 343, section 3.3.1.3, and their verdicts.

A criterion is not met when the days observed show so with 95% confidence. It is met when they show
that it holds on other days too, and neither rounded times nor unusable rows could overturn that.
Anything else is too little data.
"""

from dataclasses import dataclass
from enum import StrEnum

import numpy as np
import pandas as pd

from riskcore.monitoring.analysis import shares
from riskcore.monitoring.analysis.shares import CONFIDENCE
from riskcore.monitoring.reading.latencies import GROUPINGS
from riskcore.monitoring.reading.layouts import MEASURES

# Each limit with the share that may lie beyond it.
_MACH_KT = ((7.4, 0.05), (11.5, 0.01), (17.2, 0.001))
_NO_MACH_KT = ((13.0, 0.05), (22.0, 0.01))
_LATENCY_S = {
    "adsc": ("ADS-C latency (RSP 180)", ((90.0, 0.05), (180.0, 0.001))),
    "actp": ("ACTP (RCP 240)", ((120.0, 0.05), (150.0, 0.001))),
    "acp": ("ACP (RCP 240)", ((180.0, 0.05), (210.0, 0.001))),
    "port": ("Pilot response (PORT)", ((60.0, 0.05),)),
}
# Each distance above the minimum with the share of all pairs that may lie within it.
_BANDS_NM = ((5.0, 0.02), (10.0, 0.04), (15.0, 0.06))
ASSUMED_SCALES_KT = {"Mach assigned": 2.5, "no Mach assigned": 5.5}


class Verdict(StrEnum):
    MET = "met"
    NOT_MET = "not met"
    TOO_LITTLE_DATA = "too little data"


@dataclass(frozen=True)
class Criterion:
    """The share that the requirement speaks of, as observed and with one-sided 95% bounds.

    `in_doubt` marks too little data where the observed share misses, rounding apart. `withheld`
    names what stands in the way where the observations, taken as they read, would meet it.
    """

    quantity: str
    requirement: str
    verdict: Verdict
    samples: int
    observed_percent: float | None = None
    low_percent: float | None = None
    high_percent: float | None = None
    in_doubt: bool = False
    withheld: str | None = None


@dataclass(frozen=True)
class GroupCriterion:
    """A latency criterion for the messages of one operator, aircraft type, station or month."""

    by: str
    group: str
    criterion: Criterion


@dataclass(frozen=True)
class _Sample:
    """Which observations are at fault surely, as they read, and possibly.

    `size` is their worth as independent trials, and `size_in_wind` that on other days. `hidden`
    counts further observations that could not be made, and may all be faults.
    """

    surely: np.ndarray
    observed: np.ndarray
    possibly: np.ndarray
    days: np.ndarray
    size: float
    hidden: int
    size_in_wind: float = np.inf


def speed_error_criteria(
    legs: pd.DataFrame, close_pairs: pd.DataFrame, hidden: int
) -> list[Criterion]:
    """A leg that does not say that Mach was assigned counts as having none."""
    close = legs.index.isin(np.r_[close_pairs["leader_leg"], close_pairs["follower_leg"]])
    criteria = []
    for quantity, chosen, limits in (
        ("Speed error, Mach assigned", legs["mach"], _MACH_KT),
        ("Speed error, no Mach, close pairs", ~legs["mach"] & close, _NO_MACH_KT),
    ):
        sample = legs[chosen & legs["error_kt"].notna()]
        error_kt, slack_kt = (
            sample["error_kt"].abs().to_numpy(),
            sample["error_slack_kt"].to_numpy(),
        )
        days = sample["day"].to_numpy()
        size, day_count = shares.effective_size(sample["journey"]), shares.effective_size(days)
        part = _part_of_wind(sample, limits[-1][0])
        for limit_kt, allowed in limits:
            surely, observed, possibly = (error_kt + k * slack_kt > limit_kt for k in (-1, 0, 1))
            in_wind = size and shares.size_under_shared_error(size, day_count, part, allowed)
            faults = _Sample(surely, observed, possibly, days, size, hidden, in_wind)
            criteria.append(_mostly_within(quantity, f"{limit_kt:g} kt", allowed, faults))
    return criteria


def _part_of_wind(legs: pd.DataFrame, largest_kt: float) -> float:
    """A wrong forecast slows one direction and speeds the other, so each is a group of its own.

    Errors are cut off, or one blunder would drown what the others share.
    """
    errors_kt = legs["error_kt"].clip(-largest_kt, largest_kt)
    by_flight = errors_kt.groupby([4 * legs["day"] + legs["quadrant"], legs["journey"]]).mean()
    return shares.shared_part(by_flight, by_flight.index.get_level_values(0))


def separation_criteria(pairs: pd.DataFrame, hidden: int) -> list[Criterion]:
    """Pairs below the minimum count in every band: being closer still cannot help to meet it."""
    above_nm, slack_nm = (
        (pairs[n] * pairs["nm_per_unit"]).to_numpy() for n in ("counted", "slack")
    )
    size = shares.effective_size(pairs["couple"])
    criteria = []
    for band_nm, allowed in _BANDS_NM:
        surely, observed, possibly = (above_nm - k * slack_nm <= band_nm for k in (-1, 0, 1))
        faults = _Sample(surely, observed, possibly, pairs["day"].to_numpy(), size, hidden)
        quantity = f"Pairs within {band_nm:g} NM of minimum"
        criteria.append(_judge(quantity, f"at most {100 * allowed:g}%", allowed, faults))
    return criteria


def latency_criteria(messages: pd.DataFrame) -> list[Criterion]:
    """A message that is not known to be late or in time is hidden."""
    measure, least_s, most_s, days = messages[["measure", "least_s", "most_s", "day"]].to_numpy().T
    criteria = []
    for name, (quantity, limits) in _LATENCY_S.items():
        own = measure == MEASURES.index(name)
        for limit_s, allowed in limits:
            known = own & ((least_s > limit_s) | (most_s <= limit_s))
            hidden = np.sum((own | np.isnan(measure)) & ~known & (most_s > limit_s))
            late = least_s[known] > limit_s
            faults = _Sample(late, late, late, days[known], late.size, int(hidden))
            criteria.append(_mostly_within(quantity, f"{limit_s:g} s", allowed, faults))
    return criteria


def latency_groups(messages: pd.DataFrame) -> list[GroupCriterion]:
    """Worst first: by verdict, then by the late share as a multiple of the allowed one."""
    allowed = [allowed for _, limits in _LATENCY_S.values() for _, allowed in limits]
    ranked = []
    for by in (by for by in GROUPINGS if messages[by].notna().any()):
        for group, part in messages.groupby(by, observed=True, dropna=False):
            for c, share in zip(latency_criteria(part), allowed, strict=True):
                if c.observed_percent is None or c.high_percent is None:
                    continue
                late = [(100 - percent) / share for percent in (c.high_percent, c.observed_percent)]
                rank = (c.verdict is Verdict.NOT_MET, c.in_doubt)
                name = "(not given)" if pd.isna(group) else str(group)
                ranked.append(((*rank, *late), GroupCriterion(by, name, c)))
    return [group for _, group in sorted(ranked, key=lambda item: item[0], reverse=True)]


def _mostly_within(quantity: str, limit: str, allowed: float, faults: _Sample) -> Criterion:
    requirement = f"{100 - 100 * allowed:g}% within {limit}"
    return _judge(quantity, requirement, allowed, faults, show_faults=False)


def _judge(
    quantity: str, requirement: str, allowed: float, faults: _Sample, show_faults: bool = True
) -> Criterion:
    count, size = faults.observed.size, faults.size
    if not count:
        return Criterion(quantity, requirement, Verdict.TOO_LITTLE_DATA, 0)
    observed, possibly = float(faults.observed.mean()), float(faults.possibly.mean())
    low = shares.lower_bound(faults.surely.sum() / (count + faults.hidden), size, CONFIDENCE)

    # The upper bound, as each doubt in turn is added to those before it.
    at_worst = (possibly * count + faults.hidden) / (count + faults.hidden)
    across_days = min(
        size, faults.size_in_wind, shares.size_across_days(faults.possibly, faults.days)
    )
    highs = {
        doubt: shares.upper_bound(share, worth, CONFIDENCE)
        for doubt, share, worth in (
            (None, observed, size),
            ("times in whole minutes", possibly, size),
            ("unusable rows", at_worst, size),
            ("what a day's samples share", at_worst, across_days),
        )
    }
    high = max(highs.values())
    withheld = next((doubt for doubt, bound in highs.items() if bound > allowed), None)
    verdict = Verdict.MET if high <= allowed else Verdict.TOO_LITTLE_DATA
    if low > allowed:
        verdict = Verdict.NOT_MET
    in_doubt = low <= allowed < float(faults.surely.mean())
    if not show_faults:
        observed, low, high = 1 - observed, 1 - high, 1 - low
    percents = 100 * observed, 100 * low, 100 * high
    return Criterion(quantity, requirement, verdict, count, *percents, in_doubt, withheld)

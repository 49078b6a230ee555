"""The monitoring criteria of Circular 343, section 3.3.1.3, and their verdicts.

A criterion is met, or not met, when the data show so with 95% confidence and rounded times
cannot account for it. Anything else is too little data.
"""

from collections.abc import Mapping
from dataclasses import dataclass
from enum import StrEnum

import numpy as np
import pandas as pd

from riskcore.models.points import Floats
from riskcore.monitoring.analysis.shares import effective_size, lower_bound, upper_bound
from riskcore.monitoring.analysis.speed_fit import CONFIDENCE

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

    `in_doubt` marks too little data where the observed share misses the requirement.
    """

    quantity: str
    requirement: str
    verdict: Verdict
    samples: int
    observed_percent: float | None = None
    low_percent: float | None = None
    high_percent: float | None = None
    in_doubt: bool = False


def speed_error_criteria(legs: pd.DataFrame, close_pairs: pd.DataFrame) -> list[Criterion]:
    """A leg that does not say that Mach was assigned counts as having none."""
    close = legs.index.isin(np.r_[close_pairs["leader_leg"], close_pairs["follower_leg"]])
    criteria = []
    for quantity, chosen, limits in (
        ("Speed error, Mach assigned", legs["mach"], _MACH_KT),
        ("Speed error, no Mach, close pairs", ~legs["mach"] & close, _NO_MACH_KT),
    ):
        sample = legs[chosen & legs["error_kt"].notna()]
        error_kt, slack_kt = sample["error_kt"].abs(), sample["error_slack_kt"]
        size = effective_size(sample["journey"])
        for limit_kt, allowed in limits:
            beyond = [error_kt + sign * slack_kt > limit_kt for sign in (-1, 0, 1)]
            criteria.append(_mostly_within(quantity, f"{limit_kt:g} kt", allowed, beyond, size))
    return criteria


def separation_criteria(pairs: pd.DataFrame, minimum_nm: float) -> list[Criterion]:
    """Pairs below the minimum count in every band: being closer still cannot help to meet it."""
    above_nm, slack_nm = pairs["separation_nm"] - minimum_nm, pairs["step_nm"] / 2
    size = effective_size(pairs["couple"])
    criteria = []
    for band_nm, allowed in _BANDS_NM:
        inside = [above_nm - sign * slack_nm <= band_nm for sign in (-1, 0, 1)]
        quantity = f"Pairs within {band_nm:g} NM of minimum"
        criteria.append(_judge(quantity, f"at most {100 * allowed:g}%", allowed, inside, size))
    return criteria


def latency_criteria(seconds: Mapping[str, Floats]) -> list[Criterion]:
    return [
        _mostly_within(
            quantity, f"{limit_s:g} s", allowed, [seconds[name] > limit_s] * 3, seconds[name].size
        )
        for name, (quantity, limits) in _LATENCY_S.items()
        for limit_s, allowed in limits
    ]


def _mostly_within(
    quantity: str, limit: str, allowed: float, beyond: list, size: float
) -> Criterion:
    requirement = f"{100 - 100 * allowed:g}% within {limit}"
    return _judge(quantity, requirement, allowed, beyond, size, show_faults=False)


def _judge(
    quantity: str,
    requirement: str,
    allowed: float,
    faults: list,
    size: float,
    show_faults: bool = True,
) -> Criterion:
    """`faults` marks the observations that are at fault surely, as they read, and possibly."""
    if not size:
        return Criterion(quantity, requirement, Verdict.TOO_LITTLE_DATA, 0)
    surely, observed, possibly = (float(np.mean(marks)) for marks in faults)
    low, high = lower_bound(surely, size, CONFIDENCE), upper_bound(possibly, size, CONFIDENCE)
    verdict = Verdict.MET if high <= allowed else Verdict.TOO_LITTLE_DATA
    if low > allowed:
        verdict = Verdict.NOT_MET
    in_doubt = low <= allowed < observed
    if not show_faults:
        observed, low, high = 1 - observed, 1 - high, 1 - low
    percents = 100 * observed, 100 * low, 100 * high
    return Criterion(quantity, requirement, verdict, len(faults[0]), *percents, in_doubt)

"""The Laplace scale λ of each aircraft's speed error, from the closing speeds of pairs.

The difference of two such errors has the density e^(−u) (1 + u)/(4λ) with u = |w|/λ (section
3.14). On the closing side, the score of ln λ is u²/(1 + u) − 1.
"""

import math
from dataclasses import dataclass

import numpy as np
import pandas as pd
from scipy import optimize, special

from riskcore.models.points import Floats
from riskcore.monitoring.analysis.shares import CONFIDENCE

FEWEST_COUPLES = 20
# The variance of the score under the law: ∫ (u²/(1 + u))² e^(−u) (1 + u)/2 du − 1.
_INFORMATION = 1 + np.e * special.exp1(1) / 2
_SMALLEST_KT = 1e-3


@dataclass(frozen=True)
class Fit:
    """A scale with its confidence interval, as the closing speeds stand or less their rounding."""

    scale_kt: float
    low_kt: float
    high_kt: float
    log_error: float
    closing_pairs: int

    @property
    def upper_kt(self) -> float:
        """`high_kt` as it is printed and used: rounded up to 0.01 kt."""
        return math.ceil(100 * self.high_kt) / 100


def closing_tail(speed_kt: Floats | float, scale_kt: float) -> Floats:
    """The share of closing pairs that close faster than `speed_kt`: e^(−u) (1 + u/2)."""
    u = np.asarray(speed_kt) / scale_kt
    return np.exp(-u) * (1 + u / 2)


def closing_side(pairs: pd.DataFrame) -> np.ndarray:
    """The closing pairs, as records, which are quick to slice.

    Those with equal speeds belong to both sides, and have half `weight`.
    """
    fields = ["closing_kt", "step_kt", "gap_min", "above", "couple", "day"]
    fields += ["leader", "follower", "leader_leg", "follower_leg"]
    closing = pairs[pairs["closing_kt"] >= 0].filter(fields)
    weight = np.where(closing["closing_kt"] == 0, 0.5, 1.0)
    return np.asarray(closing.assign(weight=weight).to_records(index=False))


def fit_scale(closing: np.ndarray) -> Fit | None:
    """Maximum likelihood on the closing side, or None if too few couples of flights close."""
    speed_kt, weight = closing["closing_kt"].copy(), closing["weight"].copy()
    couples = np.unique(closing["couple"]).size

    def total_score(scale_kt: float) -> float:
        return np.sum(weight * score(speed_kt / scale_kt))

    if couples < FEWEST_COUPLES or total_score(_SMALLEST_KT) <= 0:
        return None
    scale_kt = optimize.brentq(total_score, _SMALLEST_KT, speed_kt.max())
    u = speed_kt / scale_kt
    slope = np.sum(weight * u**2 * (2 + u) / (1 + u) ** 2)
    log_error = float(np.sqrt(_score_variance(closing, weight * score(u))) / slope)
    spread = float(np.exp(special.stdtrit(couples - 1, (1 + CONFIDENCE) / 2) * log_error))
    return Fit(scale_kt, scale_kt / spread, scale_kt * spread, log_error, len(closing))


def score(u: Floats) -> Floats:
    return u**2 / (1 + u) - 1


def _score_variance(closing: np.ndarray, scores: Floats) -> float:
    """The variance of the total score, where pairs that share a flight or a day may be dependent.

    Squared sums by flight hold each such product once, and twice where both flights are shared.
    A small sample often lacks its tail, so neither the dependence nor the spread of one score is
    taken as less than independent draws from the law would have.
    """

    def squared_sums(terms: Floats, groups: np.ndarray) -> float:
        return float(np.sum(np.bincount(np.unique(groups, return_inverse=True)[1], terms) ** 2))

    by_flight = squared_sums(np.tile(scores, 2), np.r_[closing["leader"], closing["follower"]])
    by_couple = squared_sums(scores, closing["couple"])
    by_day = squared_sums(scores, closing["day"])
    alone = max(np.sum(scores**2), 1e-12)
    design_effect = max(alone, by_couple, by_flight - by_couple, by_day) / alone
    return design_effect * max(alone, _INFORMATION * np.sum(closing["weight"] ** 2))

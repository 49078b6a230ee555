"""Confidence bounds on a share, where observations come in groups that may act as one."""

import numpy as np
import pandas as pd
from numpy.polynomial.hermite_e import hermegauss
from numpy.typing import ArrayLike
from scipy import special

CONFIDENCE = 0.95
_WINDS, _WIND_WEIGHTS = hermegauss(80)


def effective_size(groups: ArrayLike) -> float:
    """n²/Σm² for groups of m: the sample's worth if each group's members always agree."""
    sizes = np.unique(groups, return_counts=True)[1].astype(float)
    return float(sizes.sum() ** 2 / np.sum(sizes**2)) if sizes.size else 0.0


def size_across_days(faults: np.ndarray, days: np.ndarray) -> float:
    """The sample's worth, from how much its share of faults varies between days."""
    dated = np.isfinite(days)
    faults, codes = faults[dated], pd.factorize(days[dated])[0]
    if not faults.any() or faults.all() or not codes.any():
        return np.inf
    share, count = faults.mean(), codes.max() + 1
    squares = np.sum(np.bincount(codes, faults - share) ** 2) * count / (count - 1)
    return float(share * (1 - share) * faults.size**2 / max(squares, 1e-12))


def shared_part(errors: pd.Series, groups: pd.Series) -> float:
    """The upper confidence bound on the part of the errors' variance that a group shares.

    Errors have mean 0, so even one group shows its shared error, though not its spread.
    """
    by_group = errors.groupby(groups)
    size, mean = by_group.size(), by_group.mean()
    if len(errors) == len(size):
        return 1.0
    own = np.sum((errors - by_group.transform("mean")) ** 2) / (len(errors) - len(size))
    between = np.sum(size * mean**2) / special.chdtri(len(size), CONFIDENCE)
    shared = max(between - own, 0) / size.mean()
    return float(shared / (shared + own)) if shared else 0.0


def size_under_shared_error(size: float, days: float, part: float, allowed: float) -> float:
    """The worth of `size` samples over `days` days, where a day shares `part` of the variance.

    A sample that is about to fail has the share `allowed` beyond the limit. Its days' shares
    spread as those of normal errors would, which is more than for the Laplace law.
    """
    limit = -special.ndtri(allowed / 2)
    wind, own = np.sqrt(part) * _WINDS, np.sqrt(max(1 - part, 1e-6))
    beyond = special.ndtr((wind - limit) / own) + special.ndtr((-wind - limit) / own)
    variance = np.average((beyond - allowed) ** 2, weights=_WIND_WEIGHTS)
    correlation = min(variance / (allowed * (1 - allowed)), 1)
    return float(size / (1 + max(size / days - 1, 0) * correlation))


def upper_bound(share: float, size: float, confidence: float) -> float:
    """The one-sided Clopper-Pearson bound on a share seen among `size` independent trials."""
    if share >= 1 or size == 0:
        return 1.0
    return float(special.betaincinv(share * size + 1, (1 - share) * size, confidence))


def lower_bound(share: float, size: float, confidence: float) -> float:
    return 1 - upper_bound(1 - share, size, confidence)

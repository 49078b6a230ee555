"""Confidence bounds on a share, where observations come in groups that may act as one."""

import numpy as np
import pandas as pd
from scipy import stats


def effective_size(groups: pd.Series) -> float:
    """n²/Σm² for groups of m: the sample's worth if each group's members always agree."""
    sizes = groups.value_counts().to_numpy(dtype=float)
    return float(sizes.sum() ** 2 / np.sum(sizes**2)) if sizes.size else 0.0


def upper_bound(share: float, size: float, confidence: float) -> float:
    """The one-sided Clopper-Pearson bound on a share seen among `size` independent trials."""
    if share >= 1 or size == 0:
        return 1.0
    return float(stats.beta.ppf(confidence, share * size + 1, (1 - share) * size))


def lower_bound(share: float, size: float, confidence: float) -> float:
    return 1 - upper_bound(1 - share, size, confidence)

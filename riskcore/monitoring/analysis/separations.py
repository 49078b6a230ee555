"""A histogram of initial separations that can stand in for the model's uniform law."""

import numpy as np
import pandas as pd

from riskcore.models.points import Floats
from riskcore.monitoring.analysis.minimum import Minimum
from riskcore.monitoring.analysis.shares import CONFIDENCE, effective_size, upper_bound


def within_span(pairs: pd.DataFrame, minimum: Minimum) -> pd.DataFrame:
    return pairs[pairs["counted"] <= minimum.edges[-1]]


def measured_weights(pairs: pd.DataFrame, minimum: Minimum) -> Floats | None:
    """A weight for each bin of `minimum.edges`, erring on the side of closer pairs.

    Only pairs within the span count, so that distant ones do not dilute the risk; with none, there
    is no histogram. Pairs below the minimum go in the first bin. The share within each edge is
    the upper end of its confidence interval, so that an empty bin does not read as no risk.
    """
    near = within_span(pairs, minimum)
    if near.empty:
        return None
    above = near["counted"] - near["slack"]
    size = effective_size(near["couple"])
    within = [
        upper_bound((above <= edge).mean(), size, (1 + CONFIDENCE) / 2)
        for edge in minimum.edges[1:]
    ]
    millionths = np.ceil(1e6 * np.array([0.0, *within]))
    return np.diff(millionths) / 1e6

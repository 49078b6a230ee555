"""A histogram of initial separations that can stand in for the model's uniform law."""

import numpy as np
import pandas as pd

from riskcore.models.points import Floats
from riskcore.monitoring.analysis.shares import effective_size, upper_bound
from riskcore.monitoring.analysis.speed_fit import CONFIDENCE

SPAN_NM = 250.0
# Risk falls steeply with separation, so the bins are narrowest at the minimum.
EDGES_NM = (0.0, 1.0, 2.0, 5.0, 10.0, 15.0, 20.0, 30.0, 50.0, 100.0, SPAN_NM)


def within_span(pairs: pd.DataFrame, minimum_nm: float) -> pd.DataFrame:
    return pairs[pairs["separation_nm"] <= minimum_nm + SPAN_NM]


def measured_weights(pairs: pd.DataFrame, minimum_nm: float) -> Floats | None:
    """A weight for each bin of `EDGES_NM`, erring on the side of closer pairs.

    Only pairs within the span count, so that distant ones do not dilute the risk; with none, there
    is no histogram. Pairs below the minimum go in the first bin. The share within each edge is
    the upper end of its confidence interval, so that an empty bin does not read as no risk.
    """
    near = within_span(pairs, minimum_nm)
    if near.empty:
        return None
    above_nm = near["separation_nm"] - near["step_nm"] / 2 - minimum_nm
    size = effective_size(near["couple"])
    within = [
        upper_bound((above_nm <= edge_nm).mean(), size, (1 + CONFIDENCE) / 2)
        for edge_nm in EDGES_NM[1:]
    ]
    millionths = np.ceil(1e6 * np.array([0.0, *within]))
    return np.diff(millionths) / 1e6

"""A model with a closed-form limit, which can be made slow or made to fail."""

import os
import time

import numpy as np

from riskcore.models.model import Model, Output
from riskcore.models.parameter import Parameter, Range, Search

GAIN = 1.0
SLOWNESS = float(os.environ.get("TOY_SLOWNESS", "1"))


def evaluate(points):
    gap_nm, traffic = points.numbers("gap_nm"), points.numbers("traffic")
    time.sleep(SLOWNESS * points.numbers("delay_s").sum())
    if np.any(traffic == 666.5):
        raise ZeroDivisionError("unlucky traffic")
    return {"risk": GAIN * traffic * np.exp(-gap_nm)}


MODEL = Model(
    name="toy",
    summary="Risk falls exponentially with the gap.",
    parameters=(
        Parameter("traffic", "Aircraft", default=1.0, numbers=Range(0, 1e6)),
        Parameter(
            "gap_nm", "Gap", "nautical_mile", numbers=Range(0, 1e6), search=Search("high", 0, 40, 1)
        ),
        Parameter("delay_s", "Time that a point takes", "s", 0.0, Range(0, 10)),
    ),
    outputs=(Output("risk", "Risk", "h-1"),),
    evaluate=evaluate,
    # Overstated, so that a few seconds of work are cut into many tasks and start a cluster.
    seconds_per_point=lambda axes: 1e-6 + 9 * SLOWNESS * max(axes["delay_s"]),
)

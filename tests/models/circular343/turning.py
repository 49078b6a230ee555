"""Solving with the TLS just under each peak of a dense curve of risk: the hardest place for it."""

import numpy as np

from riskcore.engine.solving.solver import find_limits
from riskcore.models.evaluation import evaluate, with_defaults
from riskcore.models.points import Points
from riskcore.models.registry import get_model

_LEAST_RISK = 1e-12
_MOST_TARGETS = 6


def solve_under_peaks(model_name, name, given, count, ends=None):
    """How many peaks the curve has, and the places of those that a limit passes over.

    A peak counts if risk later falls well beyond the numerical error. Where the model calls risk
    monotone, every peak is a miss.
    """
    model = get_model(model_name)
    search = model.parameter(name).search
    low, high = ends or (search.low, search.high)
    given = with_defaults(model, given | {name: low})
    row = Points.of_grid({key: [model.parameter(key).read(raw)] for key, raw in given.items()})
    sign = 1 if search.safe_end == "low" else -1
    places = np.linspace(low, high, count).round(3)[::sign]
    curve = row.take(np.zeros(count, dtype=int)).with_numbers(name, places)
    risk = evaluate(model, curve)["risk"]

    margin = 1.005 if given.get("angle_deg") else 1.0001
    highest = np.maximum.accumulate(risk)
    peaks = np.unique(highest[(highest > margin**2 * risk) & (highest > _LEAST_RISK)])
    tls = peaks[peaks > margin * risk[0]] / margin
    tls = tls[:: 1 + tls.size // _MOST_TARGETS]
    first_failure = places[(risk > tls[:, None] * margin**0.5).argmax(axis=1)]
    if np.isinf(model.scan_step(curve, name)).any():
        return peaks.size, places[np.searchsorted(highest, peaks)].tolist()
    if not tls.size:
        return 0, []
    rows = row.take(np.zeros(tls.size, dtype=int))
    limit = find_limits(model, rows, name, [float(low), float(high)], tls)["limit"]
    return tls.size, first_failure[~(sign * limit < sign * first_failure)].tolist()

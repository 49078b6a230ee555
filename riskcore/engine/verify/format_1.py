"""Whether a limit is what the solver of format 1 gave, although today's gives another.

That solver took the first value of the grid that fails, and sought a crossing of the TLS only in
the gap before it. It could pass over a failure between two values that meet the TLS.
"""

import numpy as np
from numpy.typing import NDArray

from riskcore.engine.results.moves import RELATIVE_TOLERANCE, safe_sign
from riskcore.engine.solving.solver import TICKS_PER_UNIT, Status
from riskcore.models.evaluation import evaluate
from riskcore.models.points import Floats, Points
from riskcore.study.sweep import Sweep


def as_once_solved(
    sweep: Sweep, rows: Points, limit: Floats, status: Floats
) -> tuple[NDArray[np.bool_], NDArray[np.int8]]:
    """For each row, whether that solver could give this limit, and the reason that it then gave."""
    name, sign = str(sweep.solve), safe_sign(sweep)
    grid = np.sort(sign * np.array(sweep.values[name]))
    end = sign * limit
    next_tick = (np.floor(np.round(end * TICKS_PER_UNIT, 6)) + 1) / TICKS_PER_UNIT
    asked = np.column_stack([np.tile(grid, (rows.size, 1)), end, next_tick]).clip(grid[0], grid[-1])
    points = rows.take(np.repeat(np.arange(rows.size), asked.shape[1]))
    answer = evaluate(sweep.model, points.with_numbers(name, sign * asked.ravel() + 0.0))
    risk, reason = (answer[key].reshape(asked.shape) for key in ("risk", "reason"))

    may_meet = risk <= sweep.tls * (1 + RELATIVE_TOLERANCE)
    may_fail = ~(risk <= sweep.tls * (1 - RELATIVE_TOLERANCE))
    passed = np.searchsorted(grid, end, side="right")
    grid_meets = np.all(may_meet[:, :-2] | (np.arange(grid.size) >= passed[:, None]), axis=1)
    bracketed = (passed > 0) & (passed < grid.size) & may_fail[np.arange(rows.size), passed]
    solved = (status == Status.SOLVED) & bracketed & may_meet[:, -2] & may_fail[:, -1]
    throughout = (status == Status.MET_THROUGHOUT) & (end == grid[-1])
    return grid_meets & (solved | throughout), reason[:, -1]

"""Where risk reaches the target level of safety (TLS) along one axis.

The limit is the end of the stretch that meets the TLS from the axis's safe end. The grid brackets
it, and the model is then asked at multiples of 0.001 until two neighbours fall on either side.
The result is the safe one of the two, whatever the grid's step.
"""

from collections.abc import Callable, Sequence
from enum import IntEnum

import numpy as np

from riskcore.models.evaluation import evaluate
from riskcore.models.model import Arrays, Model
from riskcore.models.points import Floats, Indices, Points
from riskcore.models.values import Value

TICKS_PER_UNIT = 1000
_SECANT_ROUNDS = 6


class Status(IntEnum):
    SOLVED = 0
    NEVER_MET = 1
    MET_THROUGHOUT = 2


def find_limits(
    model: Model,
    rows: Points,
    name: str,
    grid: Sequence[Value],
    tls: float,
    on_grid: Arrays | None = None,
) -> Arrays:
    """`limit`, `status` and `reason` for each row, along the ascending `grid` of `name`.

    `on_grid` holds `risk` and `reason` by row and grid value, if they are known already. `reason`
    is not 0 where an impossible point, rather than the TLS, ends the safe stretch.
    """

    def ask(index: Indices, numbers: Floats) -> Arrays:
        return evaluate(model, rows.take(index).with_numbers(name, numbers))

    axis = np.array(grid, dtype=float)
    every_row = np.arange(rows.size)
    if on_grid is None:
        on_grid = ask(np.repeat(every_row, axis.size), np.tile(axis, rows.size))

    # Turn the axis so that it always ascends from the safe end.
    search = model.parameter(name).search
    assert search is not None
    sign = 1 if search.safe_end == "low" else -1
    axis = sign * axis[::sign]
    risk, reasons = (on_grid[key].reshape(rows.size, -1)[:, ::sign] for key in ("risk", "reason"))

    meets = risk <= tls  # false for NaN: a missing value is never safe
    first_failure = meets.argmin(axis=1)
    status = np.select(
        [meets.all(axis=1), first_failure == 0],
        [Status.MET_THROUGHOUT, Status.NEVER_MET],
        Status.SOLVED,
    ).astype(np.int8)
    limit = np.where(status == Status.MET_THROUGHOUT, axis[-1], np.nan)
    reason = reasons[every_row, first_failure]

    solved = np.flatnonzero(status == Status.SOLVED)
    bracket = np.stack([first_failure[solved] - 1, first_failure[solved]])
    refined, reason[solved] = _refine(
        lambda index, numbers: ask(solved[index], sign * numbers),
        axis[bracket],
        risk[solved, bracket],
        reason[solved],
        tls,
    )
    limit[solved] = np.maximum(refined, axis[0])
    return {"limit": sign * limit + 0.0, "status": status, "reason": reason}


def _refine(
    ask: Callable[[Indices, Floats], Arrays],
    ends: Floats,
    risks: Floats,
    reason: Indices,
    tls: float,
) -> tuple[Floats, Indices]:
    """Narrow each bracket (safe end, failing end) by secants in log risk, else by halving."""
    safe = np.floor(np.round(ends[0] * TICKS_PER_UNIT, 6))
    failing = np.ceil(np.round(ends[1] * TICKS_PER_UNIT, 6))
    recent_ticks, recent_risks = ends * TICKS_PER_UNIT, risks.copy()
    rounds = 0
    while (open_ := np.flatnonzero(failing - safe > 1)).size:
        low, high = safe[open_], failing[open_]
        (x0, x1), (r0, r1) = recent_ticks[:, open_], recent_risks[:, open_]
        with np.errstate(all="ignore"):
            secant = x1 + (x0 - x1) * np.log(tls / r1) / np.log(r0 / r1)
        trusted = (low <= secant) & (secant <= high) & (rounds < _SECANT_ROUNDS)
        trial = np.clip(np.floor(np.where(trusted, secant, (low + high) / 2)), low + 1, high - 1)

        answer = ask(open_, trial / TICKS_PER_UNIT)
        meets = answer["risk"] <= tls
        safe[open_[meets]] = trial[meets]
        failing[open_[~meets]] = trial[~meets]
        reason[open_[~meets]] = answer["reason"][~meets]
        recent_ticks[:, open_], recent_risks[:, open_] = (x1, trial), (r1, answer["risk"])
        rounds += 1
    return safe / TICKS_PER_UNIT, reason
